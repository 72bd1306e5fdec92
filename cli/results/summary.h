/* The totals of a report, and its exit status.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_CLI_SUMMARY_H
#define EMM_TAU_CLI_SUMMARY_H

#include "cli/options.h"
#include "cli/results/troubles.h"
#include "rules/registry.h"

enum {
    EXIT_CLEAN,
    EXIT_FOUND, /* what --fail-on names, or worse */
    EXIT_NOT_CHECKED
};

/* What summary_of() reads of the long lists. */
#define SUMMARY_NEEDS (BIT(LIST_FINDINGS) | BIT(LIST_PROBLEMS) | BIT(LIST_OUTAGES))

#define FOLD_EXAMPLES 4

/* The findings of one rule at one level. */
typedef struct {
    finding_record_t first[FOLD_EXAMPLES];
    uint32_t count;
} fold_t;

/* All that was skipped for one reason. */
typedef struct {
    const skip_record_t *first[FOLD_EXAMPLES];
    uint32_t records;
    uint32_t count;
} skip_fold_t;

typedef struct {
    capture_record_t messages; /* the sums of its counts */
    attempts_t tau;
    attempts_t registrations;
    troubles_t troubles;
    GArray *by_update_type; /* attempts_t. Empty unless the report keeps its procedures */
    GArray *by_area;
    GArray *causes;    /* cause_record_t over all captures, the commonest first */
    GArray *unchecked; /* reason_record_t, likewise */
    GArray *caveats;
    GArray *folds;   /* fold_t, the worst first */
    GArray *skipped; /* skip_fold_t, without the captures that failed. Links come before files */
    GStringChunk *texts;
    uint32_t captures;
    uint32_t failed;
    uint32_t cut_short;
    uint32_t undiagnosed; /* checked, but not for problems */
    uint32_t ues;
    uint32_t unreadable;
    uint32_t findings[LEVEL_COUNT];
    bool is_unfinished;       /* a check broke off, before it could tell of its problems */
    bool may_hide_signalling; /* more was skipped than files that are no captures */

    int exit_status;
} summary_t;

summary_t summary_of(const report_t *report, threshold_t threshold);
void summary_clear(summary_t *summary);

/* The accepted among the attempts whose outcome is known, in percent, rounded down to a tenth. Negative with none. */
double success_rate(const attempts_t *attempts);

level_t level_of(const finding_record_t *finding);

/* "UE" or "network" */
const char *side_of(const finding_record_t *finding);

/* For "%u thing%s". */
#define COUNTED(count) (count), (count) == 1 ? "" : "s"

#endif
