/* Checks several captures as one trace, which mergecap pipes to tshark.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_CLI_MERGE_H
#define EMM_TAU_CLI_MERGE_H

#include "cli/run/check.h"

/* The report holds the merged trace, and after it each file that is cut short or had to be left out. */
report_t *merge_run(check_t *check);

#endif
