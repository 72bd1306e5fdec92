/* What a routeing area update or a GPRS attach means for the UE's EMM context (TS 24.008 4.7.3, 4.7.5).
 *
 * We keep no GMM state. T3346, the forbidden PLMNs and the USIM's validity are shared, and are carried across.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "model/procedures.h"

static void
observe_request(step_t *step)
{
    const event_t *event = step->event;

    step->request = arena_new(step->arena, request_t);
    *step->request = (request_t){
        .time = event->time,
        .frame = event->frame,
        .connection = event->connection,
        .type = event->nas.type,
        .subtype = event->nas.subtype,
        .emergency = event_is_emergency(event),
        .low_priority = event->nas.low_priority,
    };
}

void
gprs_observe(step_t *step)
{
    const nas_message_t *nas = &step->event->nas;
    request_t *pending = step->context->pending.request;
    bool is_rau = nas->type == NAS_RAU_ACCEPT || nas->type == NAS_RAU_REJECT;
    bool is_reject = nas->type == NAS_RAU_REJECT || nas->type == NAS_GPRS_ATTACH_REJECT;

    if (nas_is_gprs_request(nas->type)) {
        observe_request(step);
        return;
    }
    if (nas->direction == DIRECTION_DOWNLINK && pending &&
        pending->type == (is_rau ? NAS_RAU_REQUEST : NAS_GPRS_ATTACH_REQUEST))
        step->request = pending;
    if (!is_reject)
        return;

    answer_t *answer = answer_new(step);

    if (step->request)
        answer->tai = step->request->connection.tai;
    answer->cause = cause_find(nas->cause);
    answer->backoff = nas_timer(nas, IE_T3346);
    answer->condition_met = answer->cause->condition == NEEDS_T3346 ? tri(answer->backoff > 0) : TRI_YES;
    answer->reaction = reaction_in_gprs(answer->cause, is_rau, answer->condition_met);
    answer->doubts |= UNLESS(OTHER_RAT);
}

/* A registration on another RAT changes the UE's EMM state in ways that depend on the UE. */
static void
leave_eps(context_t *context, const event_t *event)
{
    context->gap_frame = context->attach_frame = event->frame;
    context->state = context->resting_state = STATE_UNKNOWN;
    context->status = STATUS_UNKNOWN;
    context->tau_owed = true;
    context->detach_frame = 0;
    context->stories = (stories_t){0};
    context->attempts = 0;
    context->deregistered_by = context->not_updated_by = context->imsi_attach_due = NULL;
    context->last_answer_fresh = context->signalling.open = false;
    context->accepted = (accepted_t){0};
    context->tai = (tai_t){0};
    for (watch_t watch = 0; watch < WATCH_COUNT; watch++)
        context->due[watch] = 0;
    for (timer_id_t timer = 0; timer < TIMER_COUNT; timer++) {
        if (timer != T3346 && timer != T3247)
            timer_stop(&context->timers[timer]);
    }
}

static bool
is_lifted_by_registration(const step_t *step, const ban_t *ban)
{
    return ban->action == ACTION_USIM_INVALID ||
           (ban->action <= ACTION_FORBID_PLMN_GPRS && ban->origin->tai.plmn == step->event->nas.gprs.plmn);
}

void
gprs_apply(step_t *step)
{
    context_t *context = step->context;
    const event_t *event = step->event;
    const ue_timer_t *t3346 = &context->timers[T3346];

    leave_eps(context, event);
    if (nas_is_gprs_request(event->nas.type)) {
        context->pending = (pending_t){.request = step->request};
        /* 5.3.9: it stops in another PLMN, which this may be. */
        if (t3346->origin && event->connection.tai.plmn &&
            context_plmns_equivalent(context, event->connection.tai.plmn, t3346->origin->tai.plmn) != TRI_YES)
            timer_stop(&context->timers[T3346]);
    } else if (step->answer) {
        request_close(step, OUTCOME_REJECTED);
        if (answer_demands(step->answer, DO(DELETE_IDENTITIES)))
            context->guti_certain = false;
        context->eplmns = answer_demands(step->answer, DO(START_T3346)) ? context->eplmns : NULL;
        shared_waits_and_bans_apply(step);
        context->last_answer = step->answer;
    } else if (event->direction == DIRECTION_DOWNLINK) {
        request_close(step, OUTCOME_ACCEPTED);
        timer_stop(&context->timers[T3346]);
        bans_remove(step, is_lifted_by_registration);
        context->eplmns = NULL;
        context->last_answer = NULL;
    }
}
