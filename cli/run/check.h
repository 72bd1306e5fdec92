/* Runs tshark on one capture, and tells whether that went well enough for a verdict.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_CLI_CHECK_H
#define EMM_TAU_CLI_CHECK_H

#include "cli/options.h"
#include "cli/run/process.h"
#include "cli/results/report.h"

typedef struct {
    const options_t *options;
    list_set_t kept;
    const char *path;    /* NULL for the interfaces */
    const char *name;    /* in reports */
    process_t *producer; /* what writes the capture, if that is a process of ours */
    void (*on_live_finding)(const finding_record_t *finding);
    int frame; /* how far it has come. Atomic */
} check_t;

/* The report holds one capture, also when that failed. */
report_t *check_run(check_t *check);

#endif
