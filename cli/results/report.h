/* All results of a run, as flat lists of records. Adding up two reports is joining their lists.
 *
 * Of the long lists a report keeps only those that it was asked to. The rest is counted and dropped.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_CLI_REPORT_H
#define EMM_TAU_CLI_REPORT_H

#include "cli/results/spool.h"

/* TAU attempts by their outcome: all, or those of one update type or tracking area. */
typedef struct {
    const char *name;
    uint32_t attempts;
    uint32_t accepted;
    uint32_t rejected;
    uint32_t unanswered;
    uint32_t not_delivered; /* their Accept never took effect */
    uint32_t unknown;
} attempts_t;

typedef struct {
    list_set_t kept;
    GArray *lists[LIST_COUNT];   /* the short lists */
    spool_t *spools[LIST_COUNT]; /* the long ones */
    GStringChunk *texts;         /* of the short lists */
    attempts_t tau;
    attempts_t registrations; /* in 5G */
    uint32_t ues;
} report_t;

typedef struct cursor cursor_t;

/* Over a GArray. */
#define FOR_EACH(type, record, array)                                                                                  \
    for (type *record = (type *)(void *)(array)->data, *record##_end = record ? record + (array)->len : NULL;          \
         record != record##_end; record++)

/* Over any list of a report. A record holds only for its turn. Leave the loop with `break`, never with `return`. */
#define FOR_EACH_RECORD(type, record, report, list)                                                                    \
    for (cursor_t *record##_cursor = cursor_new(report, list); record##_cursor;                                        \
         cursor_free(record##_cursor), record##_cursor = NULL)                                                         \
        for (type * record; (record = cursor_next(record##_cursor));)

report_t *report_new(list_set_t kept);
void report_free(report_t *report);

static inline bool
report_keeps(const report_t *report, list_t list)
{
    return report->kept & BIT(list);
}

/* The report's own copy of the text. Equal texts share one, so their pointers can be compared. */
const char *report_text(report_t *report, const char *text);

/* Appends a copy of the record. For a short list, returns that copy, which holds until the list grows again. */
void *report_add(report_t *report, list_t list, const void *record);

/* Adds a capture that could not be checked. */
void report_add_failure(report_t *report, const char *path, const char *problem);

/* Moves all of `part`, whose captures count from 1, to the end of the report, and frees it. */
void report_absorb(report_t *report, report_t *part);

/* Passes each record through `edit`, which may point its texts at others that hold until the next call. */
void report_edit(report_t *report, void (*edit)(list_t list, void *record, void *data), void *data);

static inline uint32_t
attempts_failed(const attempts_t *attempts)
{
    return attempts->rejected + attempts->unanswered + attempts->not_delivered;
}

void attempts_count(attempts_t *attempts, const procedure_record_t *procedure);

cursor_t *cursor_new(const report_t *report, list_t list);
void *cursor_next(cursor_t *cursor);
void cursor_free(cursor_t *cursor);

#endif
