/* Gathers the plugin's records of one capture into a report.
 *
 * A record of a long list is a draft until the capture ends: its UE's IMSI may show later, a procedure's outcome may
 * change, and only the end tells whose events are wanted. So drafts are spooled, and completed in one pass at the end.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_CLI_COLLECT_H
#define EMM_TAU_CLI_COLLECT_H

#include "cli/run/trail.h"
#include "cli/run/ues.h"

typedef struct {
    report_t *report;
    capture_record_t capture;
    const char *plugin_version; /* NULL until the plugin has said hello */
    uint32_t frame;             /* the last that had a result */
    ues_t *ues;
    trail_t *trail; /* NULL unless the capture is to be exported */
    spool_t *drafts[LIST_COUNT];
    GArray *procedures; /* the latest version of each */
    GArray *other_procedures;
    union {
        hello_record_t hello;
        event_record_t event;
        finding_record_t finding;
        procedure_record_t procedure;
        problem_record_t problem;
        outage_record_t outage;
        frame_record_t frame;
        skip_record_t skip;
    } record;        /* of the last line, into which it points */
    bool is_garbled; /* a record was not whole */
} collector_t;

collector_t collector_start(const char *name, list_set_t kept, trail_t *trail);

/* Takes a line of tshark's output, and alters it. Returns the list of a record that is news, a finding or an event that
 * shows a problem; or else LIST_COUNT. */
list_t collector_add(collector_t *collector, char *line);

uint32_t collector_unreadable(const collector_t *collector);

report_t *collector_finish(collector_t *collector);

#endif
