/* Writes the reports' files, each whole or not at all, and never over anything of value.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_CLI_OUTPUTS_H
#define EMM_TAU_CLI_OUTPUTS_H

#include "cli/input/inputs.h"
#include "cli/results/summary.h"

/* Before the work starts. `inputs` is NULL while they are not yet found. Returns NULL, or why a report can't be written
 * there, to be freed with g_free(). */
char *outputs_check(const options_t *options, const inputs_t *inputs);

bool outputs_use_stdout(const options_t *options);

/* The lists that the verdict and the requested reports are made from. */
list_set_t outputs_needs(const options_t *options);

/* Complains of each that fails, and returns whether all were written. */
bool outputs_write(const options_t *options, const report_t *report, const summary_t *summary);

#endif
