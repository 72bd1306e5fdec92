/* Keeps the state and the signal that a modem has logged for one SIM, and gives each event its view of them.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_CORRELATE_LOG_MODEM_STATE_H
#define EMM_TAU_CORRELATE_LOG_MODEM_STATE_H

#include "correlate/capture.h"

#define STATE_LEAD (SECONDS(1) / 20) /* the record of a state may come before the message that causes it */
#define UNSETTLED_MAX 4

/* Zeroed, it is the log of something else. */
typedef struct {
    bool is_present;
    modem_view_t view;
    guti_t guti;
    bool awaits_rest;   /* a procedure has begun since it last settled */
    bool checks_answer; /* it has settled, and the log has yet to be checked for the answer that made it */
    usec_t record_time; /* of its last record of any kind */
    usec_t signal_time;
    usec_t unsettled_time;
    size_t unsettled_count;
    modem_view_t *unsettled[UNSETTLED_MAX]; /* of the messages whose effect on its state may be still to come */
} modem_t;

/* For a new event. NULL in any other log. */
modem_view_t *modem_new_view(const capture_t *capture, const modem_t *modem);

/* Once a NAS message can be read. */
void modem_note_message(modem_t *modem, const event_t *event);

void modem_note_status(modem_t *modem, modem_status_t status, usec_t time);

#endif
