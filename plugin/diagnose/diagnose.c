/* Hands each event to the kinds of problem that it bears on.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "diagnose/diagnose.h"

#include "diagnose/delivery.h"
#include "diagnose/gateway.h"
#include "diagnose/grants.h"
#include "diagnose/ping_pong.h"
#include "diagnose/raise.h"
#include "diagnose/rejected.h"
#include "diagnose/resends.h"
#include "diagnose/security.h"
#include "diagnose/sessions.h"
#include "diagnose/unanswered.h"

static usec_t
exchange_deadline(const exchange_t *exchange)
{
    usec_t next = earlier_deadline(exchange->deadline, exchange->release_deadline);

    for (size_t i = 0; i < PDN_REQUESTS_MAX; i++)
        next = earlier_deadline(next, exchange->pdns[i].deadline);
    return next;
}

usec_t
diagnosis_deadline(const diagnosis_t *diagnosis)
{
    return earlier_deadline(diagnosis->exchange ? exchange_deadline(diagnosis->exchange) : 0,
                            diagnosis->delivery ? diagnosis->delivery->deadline : 0);
}

static void
drop_exchange(diagnosis_t *diagnosis, arena_t *arena)
{
    if (diagnosis->exchange)
        arena_give_back(arena, diagnosis->exchange, sizeof(exchange_t));
    diagnosis->exchange = NULL;
}

void
diagnosis_merge(diagnosis_t *heir, diagnosis_t *other, arena_t *arena)
{
    diagnosis_t before = *heir;

    drop_exchange(&before, arena);
    if (before.delivery)
        arena_give_back(arena, before.delivery, sizeof(delivery_t));
    *heir = *other;
    *other = (diagnosis_t){0};
    if (!heir->moves)
        heir->moves = before.moves;
    if (before.outage && before.outage->is_open) {
        if (heir->outage && heir->outage->is_open) /* it is the same one */
            heir->outage->is_withdrawn = true;
        heir->outage = before.outage;
        heir->outage_clock = before.outage_clock;
    }
}

static void
serve(const look_t *look, request_t *request)
{
    settle_request(look);
    watch_delivery(look, request);
    look->diagnosis->mishap = MISHAP_NONE;
    if (look->diagnosis->exchange)
        look->diagnosis->exchange->failure = (mark_t){0};
}

static void
diagnose_accept(const look_t *look)
{
    const step_t *step = look->step;

    if (step->binding.failure == FAILS_STRAY || (step->binding.failure && !step->request))
        return;
    serve(look, step->request);
    if (step->binding.failure || step->event->nas.type == NAS_SERVICE_ACCEPT)
        return;
    diagnose_grants(look);
    diagnose_move(look);
}

/* Only its own log shows for sure that the UE was not served in LTE meanwhile. */
static void
diagnose_fallback(const look_t *look)
{
    const step_t *step = look->step;
    const ue_timer_t *fallback = ue_timer(step->ue, WAIT_FALLBACK);

    if (!fallback->frame || !step->request || !step->request->in_5gs || !vantage_is_log(step->event->vantage) ||
        step->event->from_idle == TRI_NO || step->request->from_other_system ||
        (look->diagnosis->exchange && look->diagnosis->exchange->mark.frame > fallback->frame &&
         look->diagnosis->exchange->request->in_5gs))
        return;

    mark_t mark = mark_here(look);

    mark.frame = step->request->frame;

    problem_t *problem = raise_problem(look, PROBLEM_EPS_FALLBACK, mark, NULL, "The EPS fallback failed");

    problem->procedure = "eps_fallback";
    problem->first_frame = fallback->frame;
    problem->time = fallback->start;
    problem->why = shown("The UE was sent to LTE for a call, and came back to 5G without having been accepted there",
                         "The LTE coverage on the carrier that the gNB names", fallback->frame, mark.frame);
}

static void
diagnose_message(const look_t *look)
{
    const step_t *step = look->step;
    const event_t *event = step->event;
    nas_type_t type = event->nas.type;
    bool is_stray =
        step->binding.failure == FAILS_STRAY || step->binding.may_be_stray || (step->binding.failure && !step->request);

    if (nas_is_request(type)) {
        diagnose_fallback(look);
        watch_request(look);
    } else if (nas_is_accept(type) && step->answer) {
        diagnose_accept(look);
    } else if (nas_is_reject(type) && !is_stray) {
        settle_request(look);
        diagnose_reject(look);
    } else {
        if (event_is_network_detach(event) && state_is_deregistered(step->answer->reaction.state))
            diagnose_reject(look);
        diagnose_security(look);
        follow_exchange(look);
    }
    if (event->nas.esm.type && !(step->binding.failure && event->direction == DIRECTION_DOWNLINK))
        diagnose_session(look);
}

static void
diagnose_gprs(const look_t *look)
{
    const step_t *step = look->step;

    if (step->occasion.kind == OCCASION_START)
        give_up_request(look);
    else if (step->occasion.kind == OCCASION_ACCEPT)
        outage_end(look, step->request);
    else if (step->occasion.kind == OCCASION_REJECT)
        diagnose_reject(look);
}

/* TS 33.401 7.2.8: each connection gets a KeNB of its own. */
static void
note_key(const look_t *look)
{
    const event_t *event = look->step->event;
    diagnosis_t *diagnosis = look->diagnosis;
    bool repeats = event->key_print == diagnosis->key_print;

    exchange_of(look)->repeated_key_frame = repeats ? diagnosis->key_frame : 0;
    if (!repeats) {
        diagnosis->key_print = event->key_print;
        diagnosis->key_frame = event->frame;
    }
}

static void
diagnose_bearers(const look_t *look)
{
    const procedure_t *pending = ue_pending(look->step->ue);

    if (look->step->event->key_print)
        note_key(look);
    if (pending->request && pending->id == PROCEDURE_SERVICE)
        serve(look, pending->request);
}

/* Without the key, we can't tell an Accept from a reject, nor see the answer to an ESM request. */
static void
diagnose_unreadable_downlink(const look_t *look)
{
    request_t *request = ue_pending(look->step->ue)->request;

    drop_session_deadlines(look);
    if (request && !(look->diagnosis->delivery && look->diagnosis->delivery->request == request &&
                     look->diagnosis->delivery->undelivered))
        serve(look, request);
    else if (!request)
        outage_end(look, NULL);
}

/* 5.6.1.4: a redirection answers a CS fallback, and an orderly release answers data on the control plane. */
static bool
is_served_by_release(const look_t *look, const request_t *request)
{
    const event_t *event = look->step->event;
    const exchange_t *exchange = look->diagnosis->exchange;

    if (request_is_cs_fallback(request))
        return event->release == RELEASE_ELSEWHERE;
    return request->type == NAS_CP_SERVICE_REQUEST && !request->in_5gs && request->outcome == OUTCOME_OPEN &&
           !(exchange && (exchange->deadline || exchange->unanswered)) && !event->extended_wait &&
           (event->release == RELEASE_BY_MME || event->release == RELEASE_BY_RAN);
}

static void
end_connection(const look_t *look)
{
    diagnosis_t *diagnosis = look->diagnosis;
    const procedure_t *pending = ue_pending(look->step->ue);

    if (pending->request && is_served_by_release(look, pending->request))
        outage_end(look, pending->request);
    give_up_request(look);
    /* A late answer may still withdraw the problem of an unanswered request. */
    if (diagnosis->exchange && !diagnosis->exchange->unanswered && !exchange_deadline(diagnosis->exchange))
        drop_exchange(diagnosis, look->log->arena);
}

static void
diagnose_reset(const look_t *look)
{
    const event_t *event = look->step->event;
    diagnosis_t *diagnosis = look->diagnosis;

    give_up_request(look);
    drop_exchange(diagnosis, look->log->arena);
    diagnosis->mishap = event->link_break == LINK_RESET ? MISHAP_RESET : MISHAP_ABORT;
    diagnosis->mishap_frame = event->frame;
}

/* What may have been lost can't be missed. */
static void
lose_sight(const look_t *look)
{
    exchange_t *exchange = look->diagnosis->exchange;

    drop_delivery(look);
    if (!exchange)
        return;
    exchange->deadline = exchange->release_deadline = 0;
    exchange->failure = (mark_t){0};
    exchange->asked = (asked_t){0};
    drop_session_deadlines(look);
}

/* The UE, or the network, has a better thing to do than to wait for a PDN connection. */
static bool
leaves(const event_t *event)
{
    return event_is(event, NAS_DETACH_REQUEST) || event->kind == EVENT_GPRS ||
           (event->kind == EVENT_RELEASE && event->release == RELEASE_ELSEWHERE);
}

/* A failed context set-up that carries no Accept of ours may still carry a PDU session. */
static void
diagnose_not_delivered(const look_t *look)
{
    const exchange_t *exchange = look->diagnosis->exchange;
    const delivery_t *delivery = look->diagnosis->delivery;

    note_setback(look);
    if (look->step->event->is_setup_failure && !(delivery && delivery->undelivered) &&
        !(exchange && exchange->deadline))
        diagnose_refused_bearer(look);
}

void
diagnose(const look_t *look)
{
    const step_t *step = look->step;
    const event_t *event = step->event;
    bool is_current = !ue_has_left(step->ue, event);

    if (event->kind == EVENT_CLOCK_BREAK)
        outage_skip_break(look);
    if (event->kind == EVENT_CAPTURE_GAP || event->kind == EVENT_CLOCK_BREAK || event->kind == EVENT_LOST_TRACK ||
        event->doubts & UNLESS(OTHER_UE)) {
        if (event->kind == EVENT_NAS && nas_is_reject(event->nas.type)) /* one of the two was rejected */
            diagnose_reject(look);
        else if (event->kind == EVENT_NAS && nas_is_accept(event->nas.type))
            outage_end(look, step->request);
        lose_sight(look);
        return;
    }
    follow_delivery(look);
    if (leaves(event))
        drop_session_deadlines(look);
    if (event->kind == EVENT_NAS || event->kind == EVENT_UNREADABLE)
        diagnose_resends(look);
    if (event->refuses_bearer)
        diagnose_refused_bearer(look);
    if (event->kind == EVENT_NAS)
        diagnose_message(look);
    else if (event->kind == EVENT_GPRS)
        diagnose_gprs(look);
    else if (event->kind == EVENT_UNREADABLE && event->direction != DIRECTION_UPLINK)
        diagnose_unreadable_downlink(look);
    else if (event->kind == EVENT_BEARERS && is_current)
        diagnose_bearers(look);
    else if (event->kind == EVENT_NOT_DELIVERED && is_current)
        diagnose_not_delivered(look);
    else if (event->kind == EVENT_RESET)
        diagnose_reset(look);
    if (event->kind == EVENT_RELEASE)
        watch_release(look);
    if (event->kind == EVENT_RELEASE && is_current)
        end_connection(look);
}

void
diagnose_core(const look_t *look, const core_message_t *message, bool is_overdue)
{
    if (is_overdue) {
        diagnose_gateway_silence(look, message);
    } else if (message->procedure == CORE_CANCEL_LOCATION && message->role == ROLE_REQUEST) {
        look->diagnosis->mishap = MISHAP_CANCELLED;
        look->diagnosis->mishap_frame = message->frame;
    } else {
        diagnose_gateway_answer(look, message);
    }
}

void
diagnose_deadline(const look_t *look)
{
    exchange_t *exchange = look->diagnosis->exchange;
    usec_t now = look->step->event->time;

    follow_delivery(look);
    if (!exchange)
        return;
    if (exchange->deadline && exchange->deadline <= now)
        give_up_request(look);
    if (exchange->release_deadline && exchange->release_deadline <= now)
        give_up_release(look);
    diagnose_session_deadlines(look);
}
