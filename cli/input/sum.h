/* Reads JSON reports back, to add them up.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_CLI_SUM_H
#define EMM_TAU_CLI_SUM_H

#include "cli/input/inputs.h"

/* A file that is no whole report counts as a capture that failed. */
report_t *sum_reports(const inputs_t *inputs, list_set_t kept);

#endif
