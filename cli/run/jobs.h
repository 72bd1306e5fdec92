/* Checks the captures side by side, shows the progress, and ends the work on Ctrl-C.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_CLI_JOBS_H
#define EMM_TAU_CLI_JOBS_H

#include "cli/run/check.h"

/* Each check is a copy of the pattern, whose listener and sequel are called from other threads. The captures are in the
 * order of the command line. Returns NULL, with nothing checked, if a pattern with a trail meets several traces. */
report_t *jobs_run(const check_t *pattern, const inputs_t *inputs);

#endif
