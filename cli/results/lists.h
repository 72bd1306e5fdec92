/* The lists of which a report consists, and the record of each.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_CLI_LISTS_H
#define EMM_TAU_CLI_LISTS_H

#include "report/record.h"

/* Goes up only when a key of the JSON report disappears or changes its meaning. */
#define JSON_FORMAT 1

#define STATUS_CHECKED "checked"
#define STATUS_CUT_SHORT "cut short"
#define STATUS_FAILED "failed"

/* The names of captures that are no files. */
#define NAME_OF_MERGE "merged trace"
#define NAME_OF_STANDARD_INPUT "standard input"

typedef struct {
    source_t source;
    const char *status;
    const char *problem; /* the cause and the cure */
    const char *merged;  /* the files of a merged trace */
    const char *muted;
    const char *profile; /* NULL unless there was a choice */
    bool strict;
    bool diagnosed; /* its problems are in the report, which is not so in one of release 0.1.0 */
    uint32_t nas_messages;
    uint32_t core_messages;
    uint32_t tau_requests;
    uint32_t tau_accepts;
    uint32_t tau_accepts_resent;
    uint32_t tau_completes;
    uint32_t tau_rejects;
} capture_record_t;

typedef struct {
    source_t source;
    const char *imsi;
    const char *guti; /* the last */
    uint32_t ue;
    uint32_t merged_into; /* the UE that this turned out to be */
    bool has_ladder;      /* it has a reject, a finding or a problem */
} ue_record_t;

/* How often a kind of message had a cause. */
typedef struct {
    source_t source;
    const char *message;
    const char *cause_name;
    const char *usual_reason;
    uint32_t cause;
    uint32_t count;
} cause_record_t;

/* How many messages were unreadable for a reason, or how often a caveat arose. */
typedef struct {
    source_t source;
    const char *reason;
    uint32_t count;
} reason_record_t;

typedef enum {
    LIST_CAPTURES,
    LIST_FINDINGS,
    LIST_PROBLEMS,
    LIST_OUTAGES,
    LIST_CAUSES,
    LIST_UNCHECKED,
    LIST_CAVEATS,
    LIST_SKIPPED,
    LIST_PROCEDURES, /* attaches, TAUs and service requests */
    LIST_OTHER_PROCEDURES,
    LIST_UES,
    LIST_EVENTS, /* of the UEs that have a ladder */
    LIST_COUNT
} list_t;

typedef uint64_t list_set_t; /* BIT(list_t) */

/* These grow with the traffic, so they are spooled. The others have a few records for each capture. */
#define LONG_LISTS                                                                                                     \
    (BIT(LIST_FINDINGS) | BIT(LIST_PROBLEMS) | BIT(LIST_OUTAGES) | BIT(LIST_PROCEDURES) | BIT(LIST_OTHER_PROCEDURES) | \
     BIT(LIST_UES) | BIT(LIST_EVENTS))
#define ALL_LISTS (BIT(LIST_COUNT) - 1)

extern const layout_t *const list_layouts[LIST_COUNT];

/* A copy of the text in the pool, as valid UTF-8. Equal texts share one copy. */
const char *text_keep(GStringChunk *pool, const char *text);

/* Points the record's texts at such copies. */
void record_keep_texts(GStringChunk *pool, list_t list, void *record);

/* Takes the first frame off a list of frames, which may be NULL. Returns 0 at its end. */
uint32_t frames_next(const char **list);

/* For sorting. */
static inline int
most_first(uint64_t a, uint64_t b)
{
    return (a < b) - (a > b);
}

static inline const char *
or_blank(const char *text)
{
    return text ? text : "";
}

static inline bool
text_is(const char *text, const char *other)
{
    return g_strcmp0(text, other) == 0;
}

#endif
