/* Keeps the state and the signal that a modem has logged for one SIM.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "correlate/log/modem_state.h"

#define SIGNAL_AGE_MAX SECONDS(10)
#define STATE_DELAY SECONDS(1) /* from a message to the record of the state that it causes */

modem_view_t *
modem_new_view(const capture_t *capture, const modem_t *modem)
{
    if (!modem->is_present)
        return NULL;

    modem_view_t *view = wmem_memdup(capture->memory, &modem->view, sizeof modem->view);

    if (ABS(capture->time - modem->signal_time) > SIGNAL_AGE_MAX) {
        view->rsrp = 0;
        view->rsrq = 0;
    }
    return view;
}

void
modem_note_message(modem_t *modem, const event_t *event)
{
    nas_type_t type = event->nas.type;
    bool ends_procedure = nas_is_accept(type) || nas_is_reject(type) || type == NAS_DETACH_REQUEST;

    if (!event->modem)
        return;
    if (event_is_request(event) || event->time - modem->unsettled_time > STATE_DELAY)
        modem->unsettled_count = 0;
    if (event_is_request(event)) {
        modem->awaits_rest = true;
        return;
    }
    if (!ends_procedure && !modem->unsettled_count)
        return;
    if (ends_procedure) {
        modem->awaits_rest |= event->time - modem->view.settled_time > STATE_LEAD;
        modem->unsettled_time = event->time;
    }
    event->modem->status.is_known &= !modem->awaits_rest;
    if (modem->unsettled_count < UNSETTLED_MAX)
        modem->unsettled[modem->unsettled_count++] = event->modem;
}

void
modem_note_status(modem_t *modem, modem_status_t status, usec_t time)
{
    modem->view.status = status;
    if (!modem_is_at_rest(status)) {
        modem->awaits_rest = true;
        return;
    }
    for (size_t i = 0; i < modem->unsettled_count && time - modem->unsettled_time <= STATE_DELAY; i++) {
        if (!modem->unsettled[i]->status.is_known || modem->unsettled[i]->status.state != status.state)
            modem->unsettled[i]->status = status;
    }
    if (modem->awaits_rest) {
        modem->view.settled = status;
        modem->view.settled_time = time;
        modem->awaits_rest = false;
        modem->checks_answer = true;
    }
}
