/* Checks several captures as one trace, which mergecap pipes to tshark.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_CLI_MERGE_H
#define EMM_TAU_CLI_MERGE_H

#include "cli/run/check.h"

/* Each report holds the trace, and after it each file that is cut short or had to be left out. */

/* The files of a ring buffer, one after the other. */
report_t *merge_ring(check_t *check, const GPtrArray *files);

/* Any files, in the order of their packets' times. */
report_t *merge_all(check_t *check, const GPtrArray *files);

#endif
