/* The UE or the network detaches (TS 24.301 5.5.2).
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "model/procedures.h"

/* Only the forbidden PLMNs live on the USIM, and not those from an unprotected reject (5.3.7b). */
static bool
is_lifted_by_switch_off(const step_t *step, const ban_t *ban)
{
    (void)step;
    return ban->action != ACTION_FORBID_PLMN || ban->lapses;
}

static void
end_procedures(context_t *context)
{
    context->pending = (pending_t){0};
    context->accepted = (accepted_t){0};
    context->ignore = IGNORE_NOTHING;
    context->not_updated_by = context->imsi_attach_due = NULL;
    context->attempts = 0;
    for (watch_t watch = 0; watch < WATCH_COUNT; watch++)
        context->due[watch] = 0;
    /* T3346 and T3447 outlast even a power cycle (5.3.9, 5.3.17). */
    for (timer_id_t timer = 0; timer < TIMER_COUNT; timer++) {
        if (timer != T3346 && timer != T3447 && timer != T3247)
            timer_stop(&context->timers[timer]);
    }
}

void
detach_by_ue_apply(step_t *step)
{
    context_t *context = step->context;
    const nas_message_t *nas = &step->event->nas;

    if (nas->guti.plmn && !guti_is_set(context->guti) && !context->deleted_by)
        context->guti = nas->guti;
    context->cs_attached = nas->subtype == DETACH_BY_UE_EPS ? context->cs_attached : TRI_NO;
    if (!step->request)
        step->request = arena_new(step->arena, request_t);
    if (!step->request->frame)
        *step->request = (request_t){
            .time = step->event->time, .frame = step->event->frame, .type = nas->type, .subtype = nas->subtype};
    context->detach = nas->flag ? NULL : step->request;
    if (nas->subtype == DETACH_BY_UE_IMSI && !nas->flag) {
        context->state = STATE_REGISTERED_IMSI_DETACH_INITIATED;
        context->imsi_attach_due = NULL;
        return;
    }
    end_procedures(context);
    context->state = nas->flag ? STATE_DEREGISTERED : STATE_DEREGISTERED_INITIATED;

    context->emergency_pdn = context->emergency_call = false;
    context->detach_frame = step->event->frame;
    context->detach_may_resume = !nas->flag;
    if (!nas->flag)
        return;
    bans_remove(step, is_lifted_by_switch_off);
    timer_stop(&context->timers[T3247]);
    context->unprotected_rejects = (interval_t){0};
    context->combined_barred_by = context->eutra_disabled_by = NULL;
    context->knows_t3402 = false;
}

static void
ignore(const step_t *step, ignore_t what)
{
    step->context->ignore = what;
    step->context->ignore_frame = step->event->frame;
}

void
detach_by_network_apply(step_t *step)
{
    context_t *context = step->context;
    bool leaves_eps = state_is_deregistered(step->answer->reaction.state);
    bool collides = context_in_tau(context);

    context->detach = NULL;

    if (collides && !leaves_eps) { /* 5.5.3.2.6 f */
        step->answer->reaction = (reaction_t){.clause = "TS 24.301 5.5.3.2.6 f"};
        ignore(step, IGNORE_IMSI_DETACH);
        return;
    }
    if (leaves_eps)
        end_procedures(context);
    else
        context->cs_attached = TRI_NO;
    if (collides)
        ignore(step, IGNORE_ABORTED_TAU);
    reaction_apply(step);
    answer_remember(step);
}

void
detach_accept_apply(step_t *step)
{
    context_t *context = step->context;
    answer_t *detach = context->last_answer;

    if (context->detach && step->event->direction != DIRECTION_UPLINK) {
        context->detach_may_resume = step->event->vantage != VANTAGE_UE;
        step->request = context->detach;
        step->request->outcome = OUTCOME_ACCEPTED;
        step->request->answer_frame = step->event->frame;
        context->state =
            context->detach->subtype == DETACH_BY_UE_IMSI ? STATE_REGISTERED_NORMAL_SERVICE : STATE_DEREGISTERED;
        context->detach = NULL;
    } else if (detach && detach->type == NAS_DETACH_REQUEST) {
        detach->doubts &= ~UNLESS(DELIVERY);
        detach->surely_heard = true;
        context->ignore = IGNORE_NOTHING;
    } else if (step->event->direction != DIRECTION_DOWNLINK) {
        context_forget(context); /* it answers a detach that we didn't see, or didn't expect it to obey */
    }
}
