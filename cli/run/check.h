/* Runs tshark on one capture, and tells whether that went well enough for a verdict.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_CLI_CHECK_H
#define EMM_TAU_CLI_CHECK_H

#include "cli/run/trail.h"
#include "cli/input/inputs.h"
#include "cli/run/process.h"

/* Is given each finding, and each event that shows a problem, as it happens. It may alter the record. */
typedef void (*live_listener_t)(list_t list, void *record);

typedef struct check {
    const options_t *options;
    list_set_t kept;
    const char *name;                                        /* in reports */
    const input_t *input;                                    /* NULL for the interfaces, and with a producer */
    bool (*produce)(GOutputStream *capture, void *producer); /* writes it. False if the stream didn't take it all */
    void *producer;
    const char *setting; /* "NAME=VALUE" for tshark's environment, or NULL */
    live_listener_t on_live;
    trail_t *trail;                                                                /* to fill in, or NULL */
    void (*sequel)(const struct check *check, const report_t *report, void *data); /* may run the producer again */
    void *sequel_data;
    int frame; /* how far it has come. Atomic */
} check_t;

/* The report holds one capture, also when that failed. */
report_t *check_run(check_t *check);

#endif
