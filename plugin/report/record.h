/* The records in which the plugin hands its results to the emm-tau command, one a line.
 *
 * This is no public interface: both ends come from one build. A layout describes each kind of record, and drives the
 * command's JSON too, so there its names are public.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_REPORT_RECORD_H
#define EMM_TAU_REPORT_RECORD_H

#include "basics.h"
#include "spec/caveats.h"

#define FEED_OPTION "emm_tau,records"
#define FEED_OPTION_LIVE FEED_OPTION ",live"
#define FEED_OPTION_FRAMES FEED_OPTION ",frames"
#define FEED_OPTION_BRIEF FEED_OPTION ",brief" /* of events and procedures, only what the verdict counts */

/* The heuristic that claims GTP-U packets. */
#define FEED_SKIP_USER_DATA "emm_tau_skip_gtpu"

/* The same for the layers below S1AP and NGAP. */
#define FEED_SKIP_TRANSPORT "emm_tau_skip_transport"

/* Names a file that takes the place of the saved key table, so that no key shows in the list of processes. */
#define FEED_KEYS_VARIABLE "EMM_TAU_KEY_TABLE"

/* In a merged trace, numbers the device that each pcapng interface came from: "1,1,2". */
#define FEED_DEVICES_VARIABLE "EMM_TAU_DEVICES"

/* Starts each record, which sets it apart from whatever else tshark prints. */
#define RECORD_MARK '\x1e'

#define LIST_SEPARATOR "\x1f"
#define NO_TIME INT64_C(-1)

typedef enum {
    COLUMN_COUNT,  /* uint32_t */
    COLUMN_NUMBER, /* uint32_t; 0 is none */
    COLUMN_TIME,   /* usec_t, or NO_TIME */
    COLUMN_FLAG,   /* bool */
    COLUMN_TEXT,   /* const char *, or NULL */
    COLUMN_LIST,   /* the same, with LIST_SEPARATOR between its items */
    COLUMN_FRAMES  /* such a list, whose items are decimal numbers */
} column_type_t;

typedef struct {
    const char *name;
    column_type_t type;
    size_t offset;
} column_t;

typedef struct {
    const char *name; /* of a list of such records */
    char letter;      /* marks their lines; 0 for a record that only the command has */
    size_t size;
    const column_t *columns; /* up to one with no name */
} layout_t;

#define COLUMN_VALUE(type, record, column) (*(type *)((char *)(record) + (column)->offset))

static inline bool
column_is_text(const column_t *column)
{
    return column->type == COLUMN_TEXT || column->type == COLUMN_LIST || column->type == COLUMN_FRAMES;
}

/* What each record starts with. The command fills it in. */
typedef struct {
    uint32_t capture; /* counts from 1 */
    const char *file;
} source_t;

/* clang-format off */
#define COLUMN(record, member, type) {#member, COLUMN_##type, offsetof(record, member)}
#define LAYOUT(name, letter, record, ...) {name, letter, sizeof(record), (const column_t[]){ \
    {"capture", COLUMN_NUMBER, offsetof(source_t, capture)}, {"file", COLUMN_TEXT, offsetof(source_t, file)}, \
    __VA_ARGS__, {0}}}
/* clang-format on */

/* The first record. It proves that the plugin runs. */
typedef struct {
    source_t source;
    const char *version;
    const char *muted;
    bool strict;
} hello_record_t;

/* One for each result. */
typedef struct {
    source_t source;
    usec_t time;
    const char *name;
    const char *system;
    const char *direction;
    const char *interface;
    const char *cause_name;
    const char *usual_reason;
    const char *esm_cause_name;
    const char *esm_usual_reason;
    const char *apn;
    const char *root_cause;
    const char *actions;
    const char *rejected_slices;
    const char *state;
    const char *update_status;
    const char *timers;
    const char *imsi;
    const char *guti;
    const char *tai;
    const char *modem_state;
    const char *signal;
    const char *unreadable;
    const char *resolves;
    const char *caveat;
    const char *findings; /* their rules */
    const char *problem;  /* the kind that this frame shows */
    uint32_t frame;
    uint32_t ue;
    uint32_t same_as;
    uint32_t copy_of;
    uint32_t message; /* nas_type_t, on a NAS message that counts. In 5GS, that of its counterpart in EPS */
    uint32_t cause;
    uint32_t esm_cause;
    bool resent;
} event_record_t;

/* Follows its event. */
typedef struct {
    source_t source;
    usec_t time;
    const char *rule;
    const char *level;
    const char *side;
    const char *system;
    const char *clause;
    const char *summary;
    const char *text;
    const char *evidence;
    const char *ruled_out;
    const char *unless;
    const char *imsi;
    const char *guti;
    const char *tai;
    uint32_t frame;
    uint32_t ue;
    uint32_t evidence_frame;
} finding_record_t;

/* Replaces any earlier one with the same number. Attaches, TAUs and service requests are one list, and all other
 * procedures another. */
typedef struct {
    source_t source;
    usec_t time;
    usec_t response_time;
    usec_t fallback_time;
    const char *procedure;
    const char *system;
    const char *update_type;
    const char *trigger;
    const char *outcome;
    const char *cause_name;
    const char *esm_cause_name;
    const char *apn;
    const char *root_cause;
    const char *imsi;
    const char *guti;
    const char *tai;
    uint32_t number;
    uint32_t frame;
    uint32_t ue;
    uint32_t answer_frame;
    uint32_t cause;
    uint32_t esm_cause;
} procedure_record_t;

#define CERTAINTY_SHOWN "shown"
#define CERTAINTY_LIKELY "likely"

/* One for each UE and kind of trouble, at the end of the capture. Its sentences name no UE, and lack the full stop. */
typedef struct {
    source_t source;
    usec_t time;
    usec_t last_time;
    const char *kind;
    const char *imsi;
    const char *procedure;
    const char *system;
    const char *apn;
    const char *tai;
    const char *cell;
    const char *text;      /* what happened */
    const char *reason;    /* why */
    const char *certainty; /* of the reason */
    const char *check;     /* what to look at next */
    const char *evidence_frames;
    const char *frames; /* its first occurrences */
    const char *signal;
    uint32_t ue;
    uint32_t first_frame;
    uint32_t last_frame;
    uint32_t count;
    uint32_t cause;
    uint32_t esm_cause;
} problem_record_t;

/* From a UE's first failed request to its next Accept that takes effect. */
typedef struct {
    source_t source;
    usec_t time;
    usec_t duration; /* NO_TIME if it outlasts the capture */
    const char *imsi;
    uint32_t ue;
    uint32_t first_frame;
    uint32_t last_frame;
} outage_record_t;

/* With FEED_OPTION_FRAMES, for each frame of signalling. One frame may have several, which add up. */
typedef struct {
    source_t source;
    const char *needs; /* the frames that hold its other fragments */
    uint32_t frame;
    uint32_t link;  /* the same for all frames between two addresses */
    bool is_common; /* it concerns every UE on its link */
} frame_record_t;

/* The kinds of what can be skipped. The plugin tells of the last two. */
#define SKIP_FILE "file"
#define SKIP_FOLDER "folder"
#define SKIP_GAP "gap"
#define SKIP_LINK "link"
#define SKIP_LAYER "layer"

/* Something that was not checked. Its count adds to that of any earlier one with the same words. */
typedef struct {
    source_t source;
    const char *kind;
    const char *what;   /* a plural: "ESP packets" */
    const char *reason; /* the cause and the cure, in sentences */
    uint32_t frame;     /* the first */
    uint32_t count;
} skip_record_t;

extern const layout_t hello_layout, event_layout, finding_layout, procedure_layout, other_procedure_layout,
    problem_layout, outage_layout, frame_layout, skip_layout;

/* Appends the record's line. */
void record_write(GString *out, const layout_t *layout, const void *record);

/* Whether the line is a whole record of this layout. If so, the record's texts point into it. */
bool record_read(char *line, const layout_t *layout, void *record);

#endif
