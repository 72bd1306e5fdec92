/* The NAS signalling connection: set-up, security, paging, handover and release (TS 24.301 5.3.1).
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "model/procedures.h"

void
signalling_observe(step_t *step)
{
    context_t *context = step->context;
    const event_t *event = step->event;
    const connection_t *connection = &event->connection;

    if (connection->id > context->signalling.id ||
        (connection->id && connection->id != context->signalling.id && event_is_uplink(event))) {
        context->signalling =
            (signalling_t){.id = connection->id, .open = true, .seen_from_start = event->from_idle == TRI_YES};
        context->last_answer_unconfirmed = false;
        context->due[WATCH_PERIODIC] = 0;
        timer_stop(&context->timers[T3412]);
        if (event->from_idle != TRI_YES)
            context->gap_frame = event->frame; /* we missed how this connection began */
    }
    if (context_has_left(context, event) || event->misdirected)
        return;
    if (connection->satellite)
        context->on_satellite = connection->satellite == TRI_YES;
    if (connection->mode)
        context->mode = connection->mode;
    if (connection->tai.plmn || event_is_request(event)) {
        if (tai_same(connection->tai, context->tai) == TRI_NO)
            context->attempts = 0; /* 5.5.3.1 */
        if (!event->provisional)
            context->tai = connection->tai;
    }
}

/* 5.5.3.2.6 k and ka, and their like for attach and service request */
static bool
apply_extended_wait(step_t *step, request_t *request)
{
    context_t *context = step->context;
    const event_t *event = step->event;
    bool narrowband = context_mode(context, step->settings) == MODE_NB_S1;
    bool low_priority = request->low_priority || event->connection.access == ACCESS_DELAY_TOLERANT;
    tri_t t3448 = event->wait_for_cp_data && request->type != NAS_ATTACH_REQUEST
                      ? context_supports(context, CAPABILITY_CP_BACKOFF)
                      : TRI_NO;

    if (!event->extended_wait || t3448 == TRI_UNKNOWN || !(narrowband || (low_priority && !event->wait_for_cp_data)))
        return false;

    step->request = request;
    request->low_priority = low_priority;

    answer_t *answer = answer_new(step);

    answer->protection = PROTECTION_INTEGRITY; /* the UE takes the value as it is */
    answer->backoff = answer->cp_backoff = event->extended_wait;
    answer->reaction = (reaction_t){
        .actions = t3448 == TRI_YES ? DO(START_T3448) : DO(START_T3346) | DO(RESET_ATTEMPT_COUNTER),
        .clause = "TS 24.301 5.6.1.6 l",
        .state = context->resting_state,
    };
    if (request->type == NAS_TAU_REQUEST) {
        answer->reaction.clause = "TS 24.301 5.5.3.2.6 k";
        answer->reaction.state = STATE_REGISTERED_ATTEMPTING_TO_UPDATE;
        answer->reaction.status = STATUS_EU2_NOT_UPDATED;
    } else if (request->type == NAS_ATTACH_REQUEST) {
        answer->reaction.clause = "TS 24.301 5.5.1.2.6 l";
        answer->reaction.state = STATE_DEREGISTERED_ATTEMPTING_TO_ATTACH;
    }
    /* A lost answer would have ended the procedure, and then the wait time is ignored. */
    if (event->release != RELEASE_REFUSED)
        answer->doubts |= UNLESS(UNSEEN);
    context->state = context->resting_state;
    reaction_apply(step);
    if (t3448 == TRI_YES)
        backoff_start(step, T3448, exactly(SECONDS(event->extended_wait)));
    answer_remember(step);
    return true;
}

/* 5.5.3.2.6 a and b: the connection ends before the answer. */
static void
abandon_request(step_t *step)
{
    context_t *context = step->context;
    const event_t *event = step->event;
    request_t *request = context->pending.request;

    /* A log of RRC alone never shows the request that RRC refused to carry. */
    if ((!request || context->pending.failed) && event->release == RELEASE_REFUSED && event->extended_wait) {
        request = arena_new(step->arena, request_t);
        *request = (request_t){.time = event->time, .frame = event->frame, .connection = event->connection};

        context->resting_state = context->state;
        apply_extended_wait(step, request);
        step->request = NULL;
        return;
    }
    if (!request || context->pending.failed || context->pending.obscured)
        return;
    if (event->release != RELEASE_BY_MME && (event->release != RELEASE_BY_RAN || event->vantage == VANTAGE_S1) &&
        event->time - request->time < t3430_value(context_mode(context, step->settings)).earliest)
        context->due[WATCH_ANSWER] = 0; /* the MME had no chance */

    if (request->type == NAS_EXTENDED_SERVICE_REQUEST && request->subtype < SERVICE_PACKET &&
        event->release == RELEASE_ELSEWHERE) { /* 5.6.1.4.1: the CS fallback has succeeded */
        service_succeed(step);
        context->state = STATE_REGISTERED;
        return;
    }
    if (apply_extended_wait(step, request)) {
        context->due[WATCH_ANSWER] = 0;
    } else if (nas_is_service_request(request->type) || event->release == RELEASE_REFUSED) {
        context->state = context->resting_state;
    } else if (event->release == RELEASE_ELSEWHERE || request->provisional) {
        context_forget(context);
    } else {
        /* Only the UE's own log shows when the connection ended for the UE. */
        bool anchored = event->vantage == VANTAGE_UE && timer_remaining(&context->timers[T3430], event->time) > 0;
        answer_t *origin = anchored ? answer_new(step) : NULL;

        if (origin) {
            origin->request = request;
            origin->reaction = (reaction_t){.actions = DO(RETRY), .clause = "TS 24.301 5.5.3.2.6 b"};
            origin->doubts |= UNLESS(UNSEEN);
        }
        attempt_fail(context, step->settings, request, origin);
        if (origin)
            answer_remember(step);
    }
    context->pending.failed = true;
    timer_stop(&context->timers[T3430]);
}

/* The UE went idle at some time between its last uplink and now. */
static void
start_idle_timers(const step_t *step)
{
    context_t *context = step->context;
    const event_t *event = step->event;
    event_t start = {.frame = event->frame, .time = context->uplink_frame ? context->uplink_time : event->time};
    usec_t slack = event->time - start.time;
    usec_t t3412 = context_t3412(context, step->settings);

    if (event->vantage == VANTAGE_UE) {
        start.time = event->time;
        slack = 0;
    }
    if (t3412 && context->state >= STATE_REGISTERED_NORMAL_SERVICE && context->state <= STATE_REGISTERED) {
        timer_start(&context->timers[T3412], &start, (interval_t){t3412, t3412 + slack}, context->t3412_origin);
        if (context->state == STATE_REGISTERED_NORMAL_SERVICE && !context->tau_owed && !context->emergency_pdn &&
            !timer_may_run(&context->timers[T3346], event->time))
            context->due[WATCH_PERIODIC] = event->time + plus_margin(step->settings, t3412);
    }
    if (context->t3447 && context->signalling.starts_service_gap && !context->pending.request &&
        context->state == STATE_REGISTERED_NORMAL_SERVICE)
        timer_start(&context->timers[T3447], &start,
                    (interval_t){SECONDS(context->t3447), SECONDS(context->t3447) + slack}, NULL);
}

static void
apply_release(step_t *step)
{
    context_t *context = step->context;
    const event_t *event = step->event;
    answer_t *last = context->last_answer;
    bool may_be_lost = last && last->connection == event->connection.id && !last->surely_heard &&
                       event->vantage != VANTAGE_UE &&
                       (event->release == RELEASE_RADIO_LOST || event->release == RELEASE_ELSEWHERE) &&
                       event->time - last->time <= LOSS_REPORT_MAX;

    if (context_has_left(context, event)) {
        if (may_be_lost)
            last->doubts |= UNLESS(NOT_HEARD);
        return;
    }
    if (last && last->connection == event->connection.id)
        last->release_time = event->time;
    if (!context->signalling.open && event->release != RELEASE_REFUSED)
        return;
    if (may_be_lost && context->last_answer_unconfirmed)
        context_forget(context);
    abandon_request(step);

    context->signalling.open = context->accepted.awaits_complete = false;
    context->signalling.secure_frame = 0;
    context->signalling.mme_protects = context->signalling.ue_ciphers = false;
    context->signalling.seen_from_start = false;
    context->last_release = event->release;
    bearers_settle(context, event->release);
    context->released = event->connection.id;
    context->ignore = IGNORE_NOTHING;
    context->due[WATCH_COMPLETE] = context->due[WATCH_RESEND] = context->due[WATCH_BEARERS] = 0;
    timer_stop(&context->timers[T3450]);
    if (context->state == STATE_DEREGISTERED_INITIATED) /* 5.5.2.2.4 b */
        context->state = STATE_DEREGISTERED;
    if (context->state == STATE_REGISTERED_IMSI_DETACH_INITIATED)
        context->state = STATE_REGISTERED_NORMAL_SERVICE;
    if (event->release == RELEASE_ELSEWHERE)
        context->gap_frame = event->frame;
    else if (event->release != RELEASE_REFUSED)
        start_idle_timers(step);
}

static bool
is_ta_ban(const step_t *step, const ban_t *ban)
{
    (void)step;
    return ban->action == ACTION_FORBID_TA_ROAMING || ban->action == ACTION_FORBID_TA_REGIONAL;
}

static void
apply_paging(step_t *step)
{
    context_t *context = step->context;

    context->paging_frame = step->event->frame;
    context->paging_time = step->event->time;
    context->due[WATCH_TAU] = 0;
    if (!step->event->paged_by_imsi)
        return;
    /* 5.6.2.2.2: if it hears this, the UE detaches locally and attaches, whatever TA it is in. */
    context->state = STATE_UNKNOWN;
    context->status = STATUS_UNKNOWN;
    context->guti_certain = false;
    context->due[WATCH_PERIODIC] = 0;
    bans_remove(step, is_ta_ban);
}

static void
apply_bearers(step_t *step)
{
    context_t *context = step->context;
    const request_t *pending = context->pending.request;

    context->signalling.has_bearers = true;
    context->due[WATCH_BEARERS] = 0;
    if (pending && nas_is_service_request(pending->type) && !context->pending.failed) {
        service_succeed(step);
        if (!context->signalling.secure_frame)
            context->signalling.secure_frame = step->event->frame;
    }
}

static void
apply_message(const step_t *step)
{
    context_t *context = step->context;
    const event_t *event = step->event;
    const nas_message_t *nas = &event->nas;
    signalling_t *signalling = &context->signalling;
    bool ciphers = event->header == HEADER_CIPHERED || event->header == HEADER_NEW_CONTEXT_CIPHERED;

    if (event_is_uplink(event) && event->from_idle == TRI_NO) {
        context->last_answer_unconfirmed = false;
        signalling->ue_ciphers |= ciphers && !event_is_request(event);
        /* 4.4.2.3: the MME's protected message begins secure exchange, and the UE's ciphering shows that it verified.
         */
        if (signalling->ue_ciphers && !signalling->secure_frame &&
            (signalling->mme_protects || event->header == HEADER_NEW_CONTEXT_CIPHERED))
            signalling->secure_frame = event->frame;
    }
    signalling->mme_protects |= event->direction == DIRECTION_DOWNLINK && event->protection == PROTECTION_INTEGRITY;
    signalling->authenticates |= nas->type == NAS_AUTHENTICATION_REQUEST || nas->type == NAS_AUTHENTICATION_RESPONSE ||
                                 nas->type == NAS_AUTHENTICATION_FAILURE;
    if (event_is_request(event) && event->from_idle == TRI_YES) /* 5.3.17 */
        context->signalling.starts_service_gap =
            !step->request->paged && (nas_is_service_request(nas->type) || nas->flag || nas->signalling_active ||
                                      nas->esm.type == NAS_PDN_CONNECTIVITY_REQUEST);
}

void
signalling_apply(step_t *step)
{
    context_t *context = step->context;

    if (step->event->kind != EVENT_RELEASE && context_has_left(context, step->event)) {
        if (step->event->kind == EVENT_NOT_DELIVERED && context->last_answer)
            context->last_answer->doubts |= UNLESS(NOT_HEARD);
        return;
    }
    switch (step->event->kind) {
    case EVENT_RELEASE:
        apply_release(step);
        break;
    case EVENT_PAGING:
        apply_paging(step);
        break;
    case EVENT_BEARERS:
        apply_bearers(step);
        break;
    case EVENT_HANDOVER:
        context->signalling.handed_over = context->signalling.has_bearers = true;
        context->due[WATCH_COMPLETE] = context->due[WATCH_RESEND] = context->due[WATCH_BEARERS] = 0;
        if (context->last_answer && context->last_answer_unconfirmed && !context->last_answer->surely_heard)
            context->last_answer->doubts |= UNLESS(NOT_HEARD);
        break;
    case EVENT_NOT_DELIVERED:
        context_forget(context);
        break;
    case EVENT_NAS:
    case EVENT_UNREADABLE:
        apply_message(step);
        break;
    default:
        break;
    }
}
