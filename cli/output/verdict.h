/* The verdict that a person reads: the answer, the problems, the findings, the counts, and what couldn't be checked.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_CLI_VERDICT_H
#define EMM_TAU_CLI_VERDICT_H

#include "cli/results/summary.h"
#include "cli/terminal.h"

void verdict_write(page_t *page, const report_t *report, const summary_t *summary);

/* One finding, as it happens. */
void verdict_write_finding(page_t *page, const finding_record_t *finding);

/* For each capture that failed, is cut short or drew a warning: the cause and the cure. */
void verdict_write_complaints(page_t *page, const report_t *report);

#endif
