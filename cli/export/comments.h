/* Puts a report's findings, problems and outages into words for packet comments.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_CLI_EXPORT_COMMENTS_H
#define EMM_TAU_CLI_EXPORT_COMMENTS_H

#include "cli/results/report.h"

/* A GPtrArray of texts for each frame's number. The report is that of an export, and `originals` holds the number that
 * each of its frames had before. */
GHashTable *comments_of(const report_t *report, const GArray *originals);

#endif
