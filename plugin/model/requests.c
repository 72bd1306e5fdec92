/* The UE starts an attach, a TAU or a service request (TS 24.301 5.5.1.2.2, 5.5.3.2.2, 5.6.1.2).
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "model/procedures.h"

#define RRC_SETUP_MIN (SECONDS(1) / 50)

static bool
is_about(usec_t elapsed, usec_t expected, const settings_t *settings)
{
    return elapsed >= less_margin(settings, expected) && elapsed <= plus_margin(settings, expected);
}

/* Up to three more tries may fail in RRC set-up, unseen. Each adds T3411 and a little, and never takes anything off. */
static bool
is_after_unseen_tries(usec_t overdue, const settings_t *settings)
{
    usec_t beyond = overdue % T3411_VALUE;

    return overdue > T3411_VALUE && overdue < (ATTEMPTS_MAX - 1) * T3411_VALUE && beyond > RRC_SETUP_MIN &&
           beyond <= settings->margin;
}

/* Would a UE that never got `answer` have sent this request just now (5.5.3.2.6 b, c and e)? */
static bool
is_timed_as_if_unanswered(const step_t *step, const answer_t *answer)
{
    const event_t *event = step->event;
    const settings_t *settings = step->settings;
    timer_mode_t mode = context_mode(step->context, settings);
    interval_t (*supervision)(timer_mode_t) = event->nas.type == NAS_TAU_REQUEST ? t3430_value : t3410_value;
    usec_t elapsed = event->time - (answer->request ? answer->request->time : answer->time);
    const usec_t waits[] = {T3411_VALUE, context_t3402(step->context, settings)};
    const usec_t timeouts[] = {supervision(mode).earliest, supervision(mode).latest,
                               supervision(mode == MODE_UNKNOWN ? MODE_CE : mode).latest};

    for (size_t i = 0; i < G_N_ELEMENTS(waits); i++) {
        if (answer->release_time && is_about(event->time - answer->release_time, waits[i], settings))
            return true;
        for (size_t j = 0; j < G_N_ELEMENTS(timeouts); j++) {
            if (is_about(elapsed, timeouts[j] + waits[i], settings))
                return true;
        }
    }
    if (!vantage_is_log(event->vantage) &&
        ((answer->release_time && is_after_unseen_tries(event->time - answer->release_time - T3411_VALUE, settings)) ||
         is_after_unseen_tries(elapsed - timeouts[0] - T3411_VALUE, settings)))
        return true;
    if (elapsed > plus_margin(settings, timeouts[0] + T3411_VALUE))
        return false;
    /* In a new TA it starts again at once. With no release in sight, it may have lost the radio at any moment. */
    return tai_same(event->connection.tai, answer->tai) == TRI_NO ||
           (!answer->release_time && event->from_idle != TRI_NO && elapsed >= less_margin(settings, T3411_VALUE));
}

static bool
repeats_request(const event_t *event, const answer_t *answer)
{
    if (event->nas.type == NAS_TAU_REQUEST)
        return answer->type == NAS_TAU_REJECT || answer->type == NAS_TAU_ACCEPT;
    return event->nas.type == NAS_ATTACH_REQUEST && answer->type == NAS_ATTACH_REJECT;
}

static void
doubt_last_answer(const step_t *step)
{
    answer_t *answer = step->context->last_answer;
    const event_t *event = step->event;

    if (!answer || !step->context->last_answer_fresh || event->provisional)
        return;
    /* After an abnormal cause, the UE does the same whether it heard it or not. */
    if (!answer->surely_heard && !answer->reaction.abnormal && repeats_request(event, answer) &&
        is_timed_as_if_unanswered(step, answer))
        answer->doubts |= UNLESS(NOT_HEARD);
    /* No UE is released and back within a millisecond: these time stamps were made up. */
    if (event->from_idle != TRI_NO && event->time - answer->time < SECONDS(1) / 1000)
        answer->doubts |= UNLESS(CLOCK);
}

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

/* The exemptions of rules/backoff.c that leave the timer running, as far as the stored request shows them. */
static bool
may_pass_t3346(const request_t *request)
{
    access_t access = request->connection.access;

    return request->emergency || request->from_idle == TRI_NO || access == ACCESS_UNKNOWN ||
           access == ACCESS_HIGH_PRIORITY || access == ACCESS_EXCEPTION_DATA || request_has(request, IE_IMSI_OFFSET) ||
           request_has(request, IE_UNAVAILABILITY);
}

/* T3346 let the last request through, and we saw no answer. One that we missed may have stopped or shortened it. */
static bool
may_have_missed_answer(const context_t *context)
{
    const request_t *request = context->pending.request;
    uint32_t since = context->timers[T3346].frame;

    return request && since && request->frame > since && !request->provisional && may_pass_t3346(request);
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
        context->deregistered_by = context->not_updated_by = context->imsi_attach_due = NULL;
        context->tau_owed = true;
    }
    /* 5.3.5: once T3412 has run out, a periodic TAU stays due, whatever the UE sends first. */
    usec_t t3412 = context_t3412(context, step->settings);

    if (t3412 && context->uplink_frame &&
        step->event->time - context->uplink_time >= less_margin(step->settings, t3412))
        context->tau_owed = true;
    doubt_last_answer(step);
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

    if (context->attempts == ATTEMPTS_MAX || context->attempts_of != event->nas.type)
        context->attempts = 0;
    timer_stop(&context->timers[T3402]);
    timer_stop(&context->timers[T3411]);
    if (event->nas.type == NAS_ATTACH_REQUEST) {
        context->state = STATE_REGISTERED_INITIATED;
        context->attach_frame = event->frame;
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
    if (!event->provisional)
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
    if (context->last_answer && context->last_answer->doubts & (UNLESS(NOT_HEARD) | UNLESS(OTHER_RELEASE))) {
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
