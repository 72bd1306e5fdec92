/* Checks the captures side by side, shows the progress, and ends the work on Ctrl-C.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_CLI_JOBS_H
#define EMM_TAU_CLI_JOBS_H

#include "cli/export/export.h"

/* The captures are in the order of the command line. `on_live` is called from other threads. Returns NULL if the export
 * that the options ask for is refused. */
report_t *jobs_run(const options_t *options, const inputs_t *inputs, list_set_t kept, live_listener_t on_live,
                   export_t *export);

#endif
