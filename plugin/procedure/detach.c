/* The detach, by the UE or by the network (TS 24.301 5.5.2).
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "procedure/advance.h"
#include "procedure/answer.h"
#include "procedure/congestion.h"
#include "procedure/handlers.h"
#include "procedure/obey.h"
#include "spec/causes_5gs.h"

static void
leave_eps(const step_t *step, moment_t how)
{
    ue_t *ue = step->ue;

    reach(step, how);
    drop_accepted(step);
    ue->history.ignore = IGNORE_NOTHING;
    ue->registration.not_updated_by = ue->registration.imsi_attach_due = NULL;
    ue->registration.attempts = 0;
}

/* Only the forbidden PLMNs live on the USIM, and not those from an unprotected reject (5.3.7b). */
static bool
is_lifted_by_switch_off(const ban_t *ban, const void *unused)
{
    (void)unused;
    return ban->action != ACTION_FORBID_PLMN || ban->lapses;
}

void
detach_switch_off(const step_t *step)
{
    restrictions_t *restrictions = &step->ue->restrictions;

    leave_eps(step, MOMENT_SWITCH_OFF);
    restrictions_lift(restrictions, step->arena, is_lifted_by_switch_off, NULL);
    restrictions->unprotected_rejects = (interval_t){0};
    restrictions->combined_barred_by = restrictions->eutra_disabled_by = NULL;
    step->ue->granted.knows_t3402 = false;
    congestion_switch_off(step);
}

static void
begin(step_t *step)
{
    ue_t *ue = step->ue;
    const event_t *event = step->event;
    const nas_message_t *nas = &event->nas;

    if (nas->guti.plmn && !guti_is_set(ue->identity.guti) && !ue->identity.deleted_by)
        ue->identity.guti = nas->guti;
    if (nas->subtype != DETACH_BY_UE_EPS)
        ue->registration.cs_attached = TRI_NO;
    if (!step->request)
        step->request = arena_new(step->arena, request_t);
    if (!step->request->frame)
        *step->request =
            (request_t){.time = event->time, .frame = event->frame, .type = nas->type, .subtype = nas->subtype};
    procedures_find(ue->procedures, PROCEDURE_DETACH, 0)->request = step->request;

    if (nas->subtype == DETACH_BY_UE_IMSI && !nas->flag) {
        reach(step, MOMENT_IMSI_DETACHING);
        ue->registration.imsi_attach_due = NULL;
        return;
    }
    if (nas->flag)
        detach_switch_off(step);
    else
        leave_eps(step, MOMENT_DETACHING);
    ue->sessions.emergency_pdn = ue->sessions.emergency_call = false;
    ue->registration.detach_frame = event->frame;
    ue->registration.detach_may_resume = !nas->flag;
    ue->registration.detach_may_be_forged =
        !vantage_is_log(event->vantage) && (event->protection == PROTECTION_NONE || event->security.mac == MAC_BAD);
}

/* A log may not tell which way a Detach Accept went, so this serves both procedures. */
static void
apply_accept(step_t *step)
{
    ue_t *ue = step->ue;
    const event_t *event = step->event;
    answer_t *last = ue->history.last_answer;
    request_t *own = ue_detach(ue);

    if (own && event->direction != DIRECTION_UPLINK) {
        step->request = own;
        own->outcome = OUTCOME_ACCEPTED;
        own->answer_frame = event->frame;
        ue->registration.detach_may_resume = event->vantage != VANTAGE_UE;
        reach(step, own->subtype == DETACH_BY_UE_IMSI ? MOMENT_IMSI_DETACHED : MOMENT_DETACHED);
    } else if (last && last->type == NAS_DETACH_REQUEST) {
        last->doubts &= ~UNLESS(DELIVERY);
        last->surely_heard = true;
        ue->history.ignore = IGNORE_NOTHING;
    } else if (event->direction != DIRECTION_DOWNLINK) {
        lose_track(step); /* it answers a detach that we didn't see, or didn't expect it to obey */
    } else if (last && ue->history.is_unconfirmed) {
        last->doubts |= UNLESS(UNSEEN); /* a detach that we didn't see may have ended the procedure first */
    }
}

/* 5.5.2.3.2 */
static void
explain_network_detach(step_t *step)
{
    const nas_message_t *nas = &step->event->nas;
    answer_t *answer = answer_new(step);
    reaction_t *reaction = &answer->reaction;
    const request_t *own = ue_detach(step->ue);

    reaction->clause = "TS 24.301 5.5.2.3.2";
    if (nas->subtype == DETACH_REATTACH_REQUIRED) {
        reaction->state = STATE_DEREGISTERED;
        /* 5.5.2.2.4 d: a UE that is detaching anyway need not come back. */
        reaction->actions = DO(STOP_T3346) | (own && own->subtype != DETACH_BY_UE_IMSI ? 0 : DO(ATTACH));
    } else if (nas->subtype == DETACH_BY_NETWORK_IMSI) {
        reaction->actions = DO(TAU_IMSI_ATTACH);
    } else {
        answer->cause = nas_has(nas, IE_CAUSE) ? cause_in(nas->system, nas->cause) : NULL;
        answer->backoff = nas_timer(nas, IE_T3346);
        answer_react(step, REFUSAL_DETACH, cause_in(nas->system, nas->cause));
    }
    if (state_is_deregistered(reaction->state))
        reaction->actions |= DO(DEACTIVATE_BEARERS) | DO(SEND_DETACH_ACCEPT);
    if (!vantage_is_log(step->event->vantage))
        answer->doubts |= UNLESS(DELIVERY); /* until the Detach Accept */
}

static void
apply_network_detach(step_t *step)
{
    ue_t *ue = step->ue;
    bool leaves_eps = state_is_deregistered(step->answer->reaction.state);
    bool collides = ue_in_tau(ue);

    if (collides && !leaves_eps) {
        step->answer->reaction = (reaction_t){.clause = "TS 24.301 5.5.3.2.6 f"};
        history_ignore(&ue->history, IGNORE_IMSI_DETACH, step->event->frame);
        return;
    }
    if (leaves_eps)
        leave_eps(step, MOMENT_DETACHED_BY_NETWORK);
    else
        ue->registration.cs_attached = TRI_NO;
    if (collides)
        history_ignore(&ue->history, IGNORE_ABORTED_TAU, step->event->frame);
    obey(step);
}

const handlers_t detach_handlers = {
    [OCCASION_START] = {.apply = begin},
    [OCCASION_ACCEPT] = {.apply = apply_accept},
};

const handlers_t network_detach_handlers = {
    [OCCASION_START] = {explain_network_detach, apply_network_detach},
    [OCCASION_ACCEPT] = {.apply = apply_accept},
};
