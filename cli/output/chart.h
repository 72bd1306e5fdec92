/* The figures of the HTML report's chart: failures over time, for all UEs.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_CLI_OUTPUT_CHART_H
#define EMM_TAU_CLI_OUTPUT_CHART_H

#include <wsutil/json_dumper.h>

#include "cli/results/report.h"

/* {"width": SECONDS, "bins": [{"time": SECONDS, "without_service": UES, "problems": {KIND: COUNT, ...}}, ...]} */
void chart_write(json_dumper *json, const report_t *report);

#endif
