/* --export: a small pcapng of the affected UEs, with our findings and problems as packet comments.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_CLI_EXPORT_EXPORT_H
#define EMM_TAU_CLI_EXPORT_EXPORT_H

#include "cli/run/check.h"

typedef struct {
    char *remark; /* what was written, or why nothing was. To be freed with g_free() */
    bool has_failed;
} export_t;

/* A sequel for a check that has a trail. `data` is an export_t, which it fills in. */
void export_trace(const check_t *check, const report_t *report, void *data);

#endif
