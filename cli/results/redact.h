/* Replaces IMSIs, GUTIs, APNs and the names of files with aliases, which stay the same throughout a run.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_CLI_REDACT_H
#define EMM_TAU_CLI_REDACT_H

#include "cli/results/report.h"

/* Any thread may call this. The record's new texts are in the pool. */
void redact_record(list_t list, void *record, GStringChunk *pool);

void redact_report(report_t *report);
void redact_forget(void);

#endif
