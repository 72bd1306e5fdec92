/* The UE starts an attach, a TAU or a service request (TS 24.301 5.5.1.2.2, 5.5.3.2.2, 5.6.1.2).
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "model/procedures.h"

/* 5.5.3.1. Our count must never exceed the UE's, so it restarts wherever the UE's may have. */
static void
review_attempts(const step_t *step)
{
    context_t *context = step->context;
    const event_t *event = step->event;
    const ue_timer_t *t3411 = &context->timers[T3411];
    const request_t *pending = context->pending.request;

    if (pending && !context->pending.failed && !context->pending.obscured && !pending->provisional &&
        pending->type == event->nas.type && !nas_is_service_request(pending->type) &&
        event->time - pending->time >= less_margin(step->settings, T3411_VALUE))
        attempt_fail(context, step->settings, pending, NULL);

    if (t3411->frame &&
        (timer_surely_runs(t3411, event->time, step->settings) ||
         (context->gap_frame > t3411->frame && event->vantage != VANTAGE_NAS) ||
         event->time - t3411->start >= less_margin(step->settings, context_t3402(context, step->settings))))
        context->attempts = 0;
}

/* T3346 let the last request through, and we saw no answer. One that we missed may have stopped or shortened it. */
static bool
may_have_missed_answer(const context_t *context)
{
    const request_t *request = context->pending.request;
    uint32_t since = context->timers[T3346].frame;

    return request && since && request->frame > since && !request->provisional &&
           (request->t3346_exemption || request->connection.access == ACCESS_UNKNOWN);
}

static void
describe_request(request_t *request, const context_t *context, const event_t *event)
{
    const nas_message_t *nas = &event->nas;
    bool new_capability =
        nas->capability_print && context->capability_print && nas->capability_print != context->capability_print;

    *request = (request_t){
        .time = request->frame ? request->time : event->time,
        .frame = request->frame ? request->frame : event->frame,
        .present = nas->present,
        .connection = event->connection,
        .type = nas->type,
        .bearers = nas->bearers,
        .subtype = nas->subtype,
        .from_idle = event->from_idle,
        .protection = event->protection,
        .active = nas->type == NAS_TAU_REQUEST && nas->flag,
        .combined = nas_is_combined(nas),
        .emergency = event_is_emergency(event),
        .paged = event_answers_paging(event) || (context->paging_frame > context->uplink_frame &&
                                                 event->time - context->paging_time <= PAGING_ANSWER_MAX),
        .low_priority = nas->low_priority || event->connection.access == ACCESS_DELAY_TOLERANT,
        .from_other_rat = event_is_from_other_rat(event),
        .from_5g = nas->from_5g,
        .changes_capability = new_capability || nas_has(nas, IE_RADIO_CAPABILITY_UPDATE),
        .extended_periodic_timers = nas->extended_periodic_timers,
        .provisional = event->provisional,
    };
}

void
request_observe(step_t *step)
{
    context_t *context = step->context;
    const nas_message_t *nas = &step->event->nas;

    if (may_have_missed_answer(context))
        context->gap_frame = step->event->frame;
    if (!step->request)
        step->request = arena_new(step->arena, request_t);
    describe_request(step->request, context, step->event);
    if (nas->capability_print) {
        context->capability = nas->capability;
        context->capability_print = nas->capability_print;
    }
    /* A GUTI that we never saw assigned, or one from another RAT: the UE has registered somewhere unseen. */
    if (step->request->from_other_rat ||
        (nas->guti.plmn && guti_is_set(context->guti) && !guti_matches(nas->guti, context->guti) &&
         !guti_matches(nas->guti, context->old_guti))) {
        context->gap_frame = step->event->frame;
        context->tai_list = NULL;
        context->detach_frame = 0;
        context->deregistered_by = context->not_updated_by = context->imsi_attach_due = NULL;
        context->tau_owed = true;
    }
    /* 5.3.5: once T3412 has run out, a periodic TAU stays due, whatever the UE sends first. */
    usec_t t3412 = context_t3412(context, step->settings);

    if (t3412 && context->uplink_frame &&
        step->event->time - context->uplink_time >= less_margin(step->settings, t3412))
        context->tau_owed = true;
    if (nas_shows_release_10(nas) || step->request->low_priority)
        context->knows_release_10 = TRI_YES;
    else if (!context->knows_release_10 && nas->guti.plmn) /* a later UE would have given its type (8.2.29.23) */
        context->knows_release_10 = TRI_NO;
    step->request->t3346_exemption = t3346_exemption(context, step->event, step->request);
    step->binding = binding_of(step);
    stories_observe(step);
    review_attempts(step);
}

static void
learn_from_request(context_t *context, const event_t *event)
{
    const nas_message_t *nas = &event->nas;
    guti_t native = event_is_from_other_rat(event) ? nas->additional_guti : nas->guti;
    bool is_deleted = context->deleted_by && guti_matches(native, context->deleted_by->guti);

    if (native.plmn && !is_deleted && !(context->old_guti_replaced && guti_matches(native, context->old_guti))) {
        if (!guti_matches(native, context->guti)) {
            context->old_guti = context->guti;
            context->guti_origin = NULL;
            context->old_guti_replaced = false;
        }
        context->guti = native;
        context->guti_certain = true;
    } else if (nas->imsi) {
        context->guti = (guti_t){0};
        context->guti_certain = context->old_guti_replaced = false;
        context->guti_origin = NULL;
    }
    if (nas_has(nas, IE_LAST_VISITED_TAI))
        context->last_visited_tai = nas->last_visited_tai;
    if (nas_has(nas, IE_BEARER_STATUS)) {
        context->has_bearer_list = true;
        context->bearers = nas->bearers;
    }
    if (nas_has(nas, IE_DRX)) {
        context->has_drx = true;
        context->drx = nas->drx;
    }
    if (event_is_emergency(event) || (event->connection.access && event->from_idle == TRI_YES))
        context->emergency_call = event_is_emergency(event);
}

/* 5.3.9, 5.3.9A, 5.6.2.2.1.1 */
static void
review_backoff(const step_t *step)
{
    context_t *context = step->context;
    plmn_t plmn = step->event->connection.tai.plmn;
    const timer_id_t backoffs[] = {T3346, T3448};

    for (size_t i = 0; i < G_N_ELEMENTS(backoffs); i++) {
        ue_timer_t *timer = &context->timers[backoffs[i]];

        if (timer->origin && plmn && timer->origin->tai.plmn &&
            context_plmns_equivalent(context, plmn, timer->origin->tai.plmn) != TRI_YES)
            timer_stop(timer);
        else if (timer->origin && !plmn && !step->event->provisional) /* this may be another PLMN */
            timer->origin->doubts |= UNLESS(NO_CELL);
    }
    if (step->request->paged || context->paging_frame > context->timers[T3346].frame || step->request->from_other_rat)
        timer_stop(&context->timers[T3346]);
}

static void
start_registration(const step_t *step)
{
    context_t *context = step->context;
    const event_t *event = step->event;
    interval_t t3430 = t3430_value(context_mode(context, step->settings));

    /* 5.5.3.1: a TAU that doesn't wait for T3402 leaves the counter at five. */
    bool cuts_t3402_short = event->nas.type == NAS_TAU_REQUEST && context->gap_frame < context->timers[T3402].frame &&
                            timer_surely_runs(&context->timers[T3402], event->time, step->settings) &&
                            !urgent_exemption(context, event, context->timers[T3402].frame) &&
                            event->vantage != VANTAGE_NAS;

    if ((context->attempts == ATTEMPTS_MAX && !cuts_t3402_short) || context->attempts_of != event->nas.type)
        context->attempts = 0;
    timer_stop(&context->timers[T3402]);
    timer_stop(&context->timers[T3411]);
    if (event->nas.type == NAS_ATTACH_REQUEST) {
        context->state = STATE_REGISTERED_INITIATED;
        context->attach_frame = event->frame;
        context->detach_frame = 0;
        context->deregistered_by = context->not_updated_by = context->imsi_attach_due = NULL;
        context->emergency_pdn = event->nas.subtype == ATTACH_EMERGENCY;
        context->has_bearer_list = true;
        context->bearers = 0;
        return;
    }
    context->state = STATE_TAU_INITIATED;
    context->tau_owed = true;
    timer_stop(&context->timers[T3442]);
    timer_start(&context->timers[T3430], event, t3430, NULL);
    if (!event->provisional && !step->binding.failure)
        context->due[WATCH_ANSWER] = event->time + plus_margin(step->settings, t3430.latest);
}

void
request_apply(step_t *step)
{
    context_t *context = step->context;
    const event_t *event = step->event;
    const request_t *earlier = context->pending.request;

    if (context->state < STATE_TAU_INITIATED && context->state != STATE_REGISTERED_INITIATED)
        context->resting_state = context->state;
    if (context->last_answer &&
        context->last_answer->doubts & (UNLESS(NOT_HEARD) | UNLESS(OTHER_RELEASE) | UNLESS(RELEASE_8))) {
        context->status = STATUS_UNKNOWN;
        context->tai_list = NULL;
        context->eplmns = NULL;
        context->knows_t3412 &= nas_is_reject(context->last_answer->type);
    }
    context->pending = (pending_t){
        .request = step->request,
        .superseded = earlier ? earlier->connection.id : 0,
        .repeats = earlier && !context->pending.failed && earlier->type == event->nas.type &&
                   (event->from_idle != TRI_YES || earlier->connection.id == event->connection.id),
    };
    context->accepted = (accepted_t){0};
    context->ignore = IGNORE_NOTHING;
    context->detach = NULL;
    context->set_aside = NULL;
    context->last_answer_fresh &= event->provisional;
    for (watch_t watch = 0; watch < WATCH_COUNT; watch++)
        context->due[watch] = 0;
    timer_stop(&context->timers[T3412]);
    timer_stop(&context->timers[T3430]);
    timer_stop(&context->timers[T3450]);

    learn_from_request(context, event);
    review_backoff(step);
    if (nas_is_service_request(event->nas.type))
        context->state = STATE_SERVICE_REQUEST_INITIATED;
    else
        start_registration(step);
}

void
request_close(step_t *step, outcome_t outcome)
{
    context_t *context = step->context;

    if (step->request && !step->resent) {
        step->request->outcome = outcome;
        step->request->answer_frame = step->answer ? step->answer->frame : step->event->frame;
    }
    context->pending = (pending_t){0};
    context->due[WATCH_ANSWER] = 0;
    timer_stop(&context->timers[T3430]);
}
