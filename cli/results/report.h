/* All results of a run, as flat lists of records. Adding up two reports is joining their lists.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_CLI_REPORT_H
#define EMM_TAU_CLI_REPORT_H

#include "report/record.h"

/* Goes up only when a key of the JSON report disappears or changes its meaning. */
#define JSON_FORMAT 1

#define STATUS_CHECKED "checked"
#define STATUS_CUT_SHORT "cut short"
#define STATUS_FAILED "failed"

typedef struct {
    source_t source;
    const char *status;
    const char *problem; /* the cause and the cure */
    const char *merged;  /* the files of a merged trace */
    const char *muted;
    bool strict;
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
    bool has_ladder;      /* it has a reject or a finding */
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
    LIST_CAUSES,
    LIST_UNCHECKED,
    LIST_CAVEATS,
    LIST_PROCEDURES,
    LIST_UES,
    LIST_EVENTS, /* of the UEs that have a ladder */
    LIST_COUNT
} list_t;

extern const layout_t *const list_layouts[LIST_COUNT];

typedef struct {
    GArray *lists[LIST_COUNT];
    GStringChunk *texts;
} report_t;

#define FOR_EACH(type, record, array)                                                                                  \
    for (type *record = (type *)(void *)(array)->data, *record##_end = record ? record + (array)->len : NULL;          \
         record != record##_end; record++)

report_t *report_new(void);
void report_free(report_t *report);

/* The report's own copy of the text. Equal texts share one, so their pointers can be compared. */
const char *report_text(report_t *report, const char *text);

/* Makes the record's texts the report's own. */
void report_adopt(report_t *report, list_t list, void *record);

/* Appends a copy of the record. The pointer holds until the list grows again. */
void *report_add(report_t *report, list_t list, const void *record);

void *report_record(const report_t *report, list_t list, unsigned index);

/* Adds a capture that could not be checked. */
void report_add_failure(report_t *report, const char *path, const char *problem);

/* Moves all of `part`, whose captures count from 1, to the end of the report, and frees it. */
void report_absorb(report_t *report, report_t *part);

static inline bool
column_is_text(const column_t *column)
{
    return column->type == COLUMN_TEXT || column->type == COLUMN_LIST;
}

static inline bool
text_is(const char *text, const char *other)
{
    return g_strcmp0(text, other) == 0;
}

#endif
