/* The verdict's first line: was a rule broken, did anything fail, and what could not be checked.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_CLI_RESULTS_HEADLINE_H
#define EMM_TAU_CLI_RESULTS_HEADLINE_H

#include "cli/results/summary.h"

/* To be freed with g_free(). */
char *headline_of(const summary_t *summary);

/* "58.2 s", "12 min 5 s", "3 h 20 min" */
label_t span_label(usec_t span);

#endif
