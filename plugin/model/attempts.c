/* An attach or TAU attempt has failed: the counter, the state and the wait (TS 24.301 5.5.1.2.6, 5.5.3.2.6).
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "model/procedures.h"

static void
start_wait(context_t *context, const settings_t *settings, const request_t *request, answer_t *origin)
{
    bool is_last = context->attempts == ATTEMPTS_MAX;
    usec_t t3402 = context_t3402(context, settings);
    /* Any failure may be the UE's fifth, and the network can make T3402 the shorter wait. */
    interval_t duration = is_last ? exactly(t3402) : (interval_t){MIN(T3411_VALUE, t3402), T3411_VALUE};
    event_t start = {.frame = origin ? origin->frame : request->frame, .time = origin ? origin->time : request->time};

    if (!origin)
        duration.latest += t3410_value(context_mode(context, settings)).latest;
    timer_start(&context->timers[is_last ? T3402 : T3411], &start, duration, origin);
}

static void
count_attempt(context_t *context, nas_type_t type)
{
    if (context->attempts_of != type)
        context->attempts = 0;
    context->attempts_of = type;
    context->attempts += context->attempts < ATTEMPTS_MAX;
}

/* The closing part of 5.5.3.2.6: a UE that was updated for this TA stays so, until the fifth failure. */
static tri_t
stays_updated(const context_t *context, const request_t *request, const answer_t *origin)
{
    tri_t listed = tai_list_holds(context->tai_list, context->tai);

    if (context->attempts == ATTEMPTS_MAX || listed == TRI_NO || context->status > STATUS_EU1_UPDATED ||
        (request && (request->from_other_rat || request->changes_capability)))
        return TRI_NO;
    if (listed == TRI_UNKNOWN || context->status == STATUS_UNKNOWN ||
        (origin && origin->cause && origin->cause->protocol_error))
        return TRI_UNKNOWN;
    return TRI_YES;
}

static void
settle_after_tau(context_t *context, const request_t *request, answer_t *origin)
{
    switch (stays_updated(context, request, origin)) {
    case TRI_YES:
        context->state = STATE_REGISTERED_NORMAL_SERVICE;
        break;
    case TRI_NO:
        context->state = STATE_REGISTERED_ATTEMPTING_TO_UPDATE;
        context->status = STATUS_EU2_NOT_UPDATED;
        if (origin && nas_is_reject(origin->type))
            context->not_updated_by = origin;
        break;
    default:
        context->state = STATE_REGISTERED;
        context->status = STATUS_UNKNOWN;
    }
    if (origin) {
        origin->reaction.state = context->state;
        origin->reaction.status = context->status;
    }
}

void
attempt_fail(context_t *context, const settings_t *settings, const request_t *request, answer_t *origin)
{
    bool is_tau = request ? request->type == NAS_TAU_REQUEST : origin->type == NAS_TAU_REJECT;
    bool emergency = request && request->emergency;

    context->pending.failed = true;
    timer_stop(&context->timers[T3430]);
    if (!emergency) {
        count_attempt(context, is_tau ? NAS_TAU_REQUEST : NAS_ATTACH_REQUEST);
        start_wait(context, settings, request, origin);
    }
    if (origin && origin->cause && origin->cause->protocol_error)
        context->eplmns = NULL;
    if (context->attempts == ATTEMPTS_MAX && !emergency)
        fifth_failure_apply(context, is_tau ? REFUSAL_TAU : REFUSAL_ATTACH, origin);
    if (is_tau)
        settle_after_tau(context, request, origin);
    else
        context->state = STATE_DEREGISTERED_ATTEMPTING_TO_ATTACH;
}

/* 5.5.3.3.4.3: only the CS side has failed. An attach loads the TAU counter too. */
void
attempt_wait(context_t *context, const settings_t *settings, const request_t *request, answer_t *origin)
{
    count_attempt(context, NAS_TAU_REQUEST);
    start_wait(context, settings, request, origin);
}
