/* The part of the verdict that says what went wrong, why, and what to check.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_CLI_OUTPUT_PROBLEMS_H
#define EMM_TAU_CLI_OUTPUT_PROBLEMS_H

#include "cli/results/summary.h"
#include "cli/terminal.h"

/* The story of each outage if the UEs are few, and otherwise the groups of problems, the worst `groups_max` in full. */
void problems_write(page_t *page, const summary_t *summary, unsigned groups_max);

/* A message that shows a problem, as it happens. */
void problems_write_live(page_t *page, const event_record_t *event);

#endif
