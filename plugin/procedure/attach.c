/* The attach procedure (TS 24.301 5.5.1).
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "procedure/accept.h"
#include "procedure/handlers.h"
#include "procedure/reject.h"
#include "procedure/request.h"

static void
begin(step_t *step)
{
    ue_t *ue = step->ue;

    request_begin(step);
    registration_clear_demands(&ue->registration);
    ue->registration.attach_frame = step->event->frame;
    ue->registration.may_have_isr = false;
    ue->sessions.emergency_pdn = step->event->nas.subtype == ATTACH_EMERGENCY;
    ue->sessions.knows_bearers = true;
    ue->sessions.bearers = ue->sessions.pending = 0;
    ue->sessions.settled = false;
    ue->sessions.in_step = true;
}

static void
explain_accept(step_t *step)
{
    accept_explain(step, "TS 24.301 5.5.1.2.4", "TS 24.301 5.5.1.3.4.3");
    if (step->event->system == SYSTEM_EPS || answer_demands(step->answer, DO(STORE_GUTI)))
        step->answer->reaction.actions |= DO(SEND_COMPLETE);
}

static void
explain_reject(step_t *step)
{
    reject_explain(step, REFUSAL_ATTACH);
}

static void
apply_reject(step_t *step)
{
    const nas_message_t *nas = &step->event->nas;
    granted_t *granted = &step->ue->granted;

    if (nas_has(nas, IE_T3402)) { /* 5.3.6 */
        granted->knows_t3402 = step->event->protection == PROTECTION_INTEGRITY && nas_timer(nas, IE_T3402) >= 0;
        granted->t3402 = step->event->protection == PROTECTION_NONE ? 0 : nas_timer(nas, IE_T3402);
        granted->t3402_plmn = step->answer->tai.plmn;
    }
    reject_apply(step);
}

const handlers_t attach_handlers = {
    [OCCASION_START] = {.apply = begin},
    [OCCASION_ACCEPT] = {explain_accept, accept_apply},
    [OCCASION_REJECT] = {explain_reject, apply_reject},
    [OCCASION_COMPLETE] = {.apply = complete_apply},
};
