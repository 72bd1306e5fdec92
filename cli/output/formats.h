/* The writers of the reports. Each reads its lists record by record, and writes as it goes.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_CLI_FORMATS_H
#define EMM_TAU_CLI_FORMATS_H

#include <wsutil/json_dumper.h>

#include "cli/output/sink.h"
#include "cli/results/summary.h"

void json_write(sink_t *sink, const report_t *report, const summary_t *summary);
void csv_write(sink_t *sink, const report_t *report, const summary_t *summary);
void html_write(sink_t *sink, const report_t *report, const summary_t *summary);

/* Parts of the JSON that the HTML report holds too. The summary's areas and groups of problems stop at `rows_max`. */
void json_write_heading(json_dumper *json, const summary_t *summary, unsigned rows_max);
void json_write_members(json_dumper *json, list_t list, const void *record, const char *const *names);
void json_write_value(json_dumper *json, const column_t *column, const void *record);

#endif
