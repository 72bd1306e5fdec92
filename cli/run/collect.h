/* Gathers the plugin's records of one capture into a report.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_CLI_COLLECT_H
#define EMM_TAU_CLI_COLLECT_H

#include "cli/results/report.h"

typedef struct {
    report_t *report;
    capture_record_t capture;
    const char *plugin_version; /* NULL until the plugin has said hello */
    uint32_t frame;             /* the last that had a result */
    bool keeps_events;
    bool is_garbled; /* a record was not whole */
} collector_t;

collector_t collector_start(const char *name, bool keeps_events);

/* Takes a line of tshark's output, and alters it. If that is a finding, returns it, valid until the next line. */
const finding_record_t *collector_add(collector_t *collector, char *line);

uint32_t collector_unreadable(const collector_t *collector);

report_t *collector_finish(collector_t *collector);

#endif
