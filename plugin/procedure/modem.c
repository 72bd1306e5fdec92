/* Lets the state that a modem has logged close the stories that would excuse it.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "procedure/modem.h"

/* A UE acts on an RRC release only after 60 ms (TS 36.331 5.3.8.3), so no release explains an earlier change. */
#define AT_ONCE (SECONDS(6) / 100)
#define SOON SECONDS(1)

/* A failed attempt can't lead there (TS 24.301 5.5.1.2.6, 5.5.3.2.6, 5.6.1.6): only a reject can. */
static bool
takes_a_reject(modem_status_t status, const answer_t *answer)
{
    if (answer->type == NAS_ATTACH_REJECT)
        return modem_is_in(status, MODEM_DEREGISTERED, MODEM_DEREGISTERED_LIMITED_SERVICE) ||
               modem_is_in(status, MODEM_DEREGISTERED, MODEM_NO_IMSI);
    return nas_is_reject(answer->type) &&
           (modem_is_deregistered(status) || modem_is_in(status, MODEM_REGISTERED, MODEM_LIMITED_SERVICE));
}

/* A release without an answer ends the procedure too, so the change must be one that no release has caused. */
static bool
settled_on(const event_t *event, const answer_t *answer)
{
    const modem_view_t *modem = event->modem;
    usec_t delay = modem->settled_time - answer->time;

    if (!modem->settled.is_known || delay < -AT_ONCE || delay > SOON ||
        (answer->request && modem->settled_time < answer->request->time))
        return false;
    return delay < AT_ONCE || takes_a_reject(modem->settled, answer) ||
           (event->vantage == VANTAGE_UE && (!answer->release_time || modem->settled_time < answer->release_time));
}

void
modem_observe(const step_t *step)
{
    answer_t *answer = step->ue->history.last_answer;

    if (step->event->modem && answer && settled_on(step->event, answer))
        answer->surely_heard = answer->modem_obeyed = true;
}

doubt_set_t
modem_rules_out(const event_t *event, const answer_t *origin)
{
    const modem_view_t *modem = event->modem;
    doubt_set_t closed = 0;

    if (origin && origin->modem_obeyed)
        closed |= UNLESS(NOT_HEARD) | UNLESS(DELIVERY);
    if (origin && modem && modem->on_since && modem->on_since < origin->frame && modem->settled_time >= origin->time)
        closed |= UNLESS(POWER_CYCLE) | UNLESS(OTHER_USIM);
    return closed;
}
