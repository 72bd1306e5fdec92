/* The tracking area update (TS 24.301 5.5.3).
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "procedure/accept.h"
#include "procedure/advance.h"
#include "procedure/handlers.h"
#include "procedure/reject.h"
#include "procedure/request.h"

static void
begin(step_t *step)
{
    const request_t *request = step->request;

    request_begin(step);
    step->ue->registration.tau_owed = true;
    step->ue->registration.may_have_isr |= request->from_other_rat && !request->from_5g && !request->in_5gs;
}

/* 5.5.3.2.4 and 5.5.3.3.4.2. A UE need not understand an element that its request didn't invite. */
static bool
needs_complete(const step_t *step)
{
    const nas_message_t *nas = &step->event->nas;
    const request_t *request = step->request;

    if (nas_has(nas, IE_IDENTITY) || nas->new_tmsi)
        return true;
    if (!request || nas->system == SYSTEM_5GS) /* TS 24.501 5.5.1.3.4 has further cases, which we don't demand */
        return false;
    if (nas_has(nas, IE_IMSI_OFFSET) && request_has(request, IE_IMSI_OFFSET))
        return true;
    return (nas_has(nas, IE_RADIO_CAPABILITY_ID) || nas->deletes_radio_capability_ids) &&
           request_has(request, IE_UE_NETWORK_CAPABILITY) && ue_supports(step->ue, CAPABILITY_RACS) == TRI_YES &&
           ue_mode(step->ue, step->settings) != MODE_NB_S1;
}

static void
explain_accept(step_t *step)
{
    accept_explain(step, "TS 24.301 5.5.3.2.4", "TS 24.301 5.5.3.3.4.3");
    if (needs_complete(step))
        step->answer->reaction.actions |= DO(SEND_COMPLETE);
}

static void
await_complete(const step_t *step)
{
    procedure_t *accepted = procedures_accepted(step->ue->procedures);

    accepted->awaits_complete = true;
    accepted->sends += accepted->sends < UINT8_MAX;
    reach(step, MOMENT_COMPLETE_DUE);
}

/* 5.5.3.2.4: the active flag asks for the user plane. */
static bool
owes_bearers(const step_t *step)
{
    const ue_t *ue = step->ue;
    const request_t *request = step->request;

    return request && request->active && !request->in_5gs && request->from_idle == TRI_YES &&
           !ue->signalling.has_bearers && !(ue->sessions.knows_bearers && !ue->sessions.bearers) &&
           ue_mode(ue, step->settings) != MODE_NB_S1 && ue_supports(ue, CAPABILITY_CP_CIOT) != TRI_YES;
}

static void
apply_first_accept(step_t *step)
{
    ue_t *ue = step->ue;

    accept_apply(step);
    drop_accepted(step);
    procedures_add(&ue->procedures, step->arena,
                   (procedure_t){.id = PROCEDURE_TAU, .request = step->request, .accept = step->answer});
    if (ue->history.ignore == IGNORE_ABORTED_TAU) {
        reach(step, MOMENT_STATE_UNSURE);
    } else {
        ue->history.ignore = IGNORE_NOTHING;
        if (answer_demands(step->answer, DO(SEND_COMPLETE)))
            await_complete(step);
    }
    if (owes_bearers(step))
        reach(step, MOMENT_BEARERS_DUE);
}

static void
apply_accept(step_t *step)
{
    const nas_message_t *nas = &step->event->nas;
    sessions_t *sessions = &step->ue->sessions;

    /* A bearer that the UE lacks may be one whose procedure was cut short unseen, and still runs. */
    if (step->request && request_has(step->request, IE_BEARER_STATUS) &&
        (!sessions->settled || step->ue->trace.gap_frame >= step->request->frame))
        sessions->pending |= nas->bearers & ~step->request->bearers;
    if (step->resent)
        await_complete(step);
    else
        apply_first_accept(step);
    sessions->settled = false; /* the network may now begin an ESM procedure */
    if (nas_has(nas, IE_BEARER_STATUS)) {
        sessions->pending &= nas->bearers;
        sessions->in_step = true;
    }
}

static void
explain_reject(step_t *step)
{
    reject_explain(step, REFUSAL_TAU);
}

const handlers_t tau_handlers = {
    [OCCASION_START] = {.apply = begin},
    [OCCASION_ACCEPT] = {explain_accept, apply_accept},
    [OCCASION_REJECT] = {explain_reject, reject_apply},
    [OCCASION_COMPLETE] = {.apply = complete_apply},
};
