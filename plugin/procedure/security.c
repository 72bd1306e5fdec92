/* Authentication and security mode control (TS 24.301 5.4.2, 5.4.3), which run inside the UE's request.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "procedure/advance.h"
#include "procedure/answer.h"
#include "procedure/handlers.h"
#include "procedure/reject.h"
#include "spec/causes_5gs.h"

static void
secure_request(step_t *step)
{
    procedure_t *pending = procedures_pending(step->ue->procedures);

    if (pending)
        pending->secured = true;
}

/* After an authentication failure T3430 stands still (5.4.2.7). After a refused command the MME gives up (5.4.3.5). */
static void
suspend_request(step_t *step)
{
    procedure_t *pending = procedures_pending(step->ue->procedures);

    if (pending)
        pending->obscured = true;
    reach(step, MOMENT_NO_ANSWER_DUE);
}

/* 5.4.2.5: much like cause #3. */
static void
explain_authentication_reject(step_t *step)
{
    answer_t *answer = answer_new(step);

    answer_react(step, REFUSAL_AUTHENTICATION, cause_in(step->event->system, CAUSE_ILLEGAL_UE));
    if (!vantage_is_log(step->event->vantage))
        answer->doubts |= UNLESS(DELIVERY);
}

static void
apply_command(step_t *step)
{
    step->ue->trace.has_ksi = true;
    step->ue->trace.ksi = step->event->nas.ksi;
    secure_request(step);
}

/* TS 24.501 5.4.2.3: the whole request comes with it, of which the network had seen only the cleartext elements. */
static void
apply_complete(step_t *step)
{
    const nas_message_t *nas = &step->event->nas;
    request_t *request = ue_pending(step->ue)->request;

    secure_request(step);
    /* 5.4.3.4: the MME goes on with the request in here, since the one that we saw was altered on its way. */
    if (nas_has(nas, IE_REPLAYED_REQUEST))
        step->ue->trace.gap_frame = step->event->frame;
    if (nas->n1.repeats && request)
        request->present |= nas->present;
    if (nas->n1.repeats && nas->capability_print) {
        step->ue->abilities.capability = nas->capability;
        step->ue->abilities.capability_print = nas->capability_print;
    }
}

const handlers_t authentication_handlers = {
    [OCCASION_START] = {.apply = secure_request},
    [OCCASION_ACCEPT] = {.apply = secure_request},
    [OCCASION_REJECT] = {.apply = suspend_request},
    [OCCASION_ABORT] = {explain_authentication_reject, reject_apply},
};

const handlers_t security_mode_handlers = {
    [OCCASION_START] = {.apply = apply_command},
    [OCCASION_ACCEPT] = {.apply = apply_complete},
    [OCCASION_REJECT] = {.apply = suspend_request},
};
