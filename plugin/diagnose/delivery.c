/* The problem "not_delivered": an Accept did not take effect.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "diagnose/delivery.h"

#include "diagnose/raise.h"
#include "spec/causes_5gs.h"

#define RETRIES_TO_BE_SURE 2 /* one may have had a reason of its own */

void
drop_delivery(const look_t *look)
{
    if (look->diagnosis->delivery)
        arena_give_back(look->log->arena, look->diagnosis->delivery, sizeof(delivery_t));
    look->diagnosis->delivery = NULL;
}

static void
raise_undelivered(const look_t *look, reason_t why)
{
    delivery_t *delivery = look->diagnosis->delivery;
    request_t *request = delivery->request;
    const char *name = delivery->answer                                   ? delivery->answer->name
                       : request && nas_is_service_request(request->type) ? "The set-up of the bearers"
                                                                          : "The network's answer";

    delivery->deadline = 0;
    if (delivery->undelivered)
        return;
    delivery->undelivered =
        raise_problem(look, PROBLEM_NOT_DELIVERED, delivery->mark, request, TEXT(look, "%s did not take effect", name));
    delivery->undelivered->why = why;
    if (request)
        request->is_undelivered = true;
    outage_begin(look, request);
}

/* The UE has shown that it took the Accept. */
static void
confirm(const look_t *look)
{
    delivery_t *delivery = look->diagnosis->delivery;

    withdraw_problem(look, delivery->undelivered);
    if (delivery->request)
        delivery->request->is_undelivered = false;
    outage_end(look, delivery->request);
    drop_delivery(look);
}

static reason_t
binding_reason(const look_t *look)
{
    const step_t *step = look->step;
    const event_t *event = step->event;
    const char *check = TEXT(look, "The %s's log for this procedure", node_of(look));

    switch (step->binding.failure) {
    case FAILS_UNPROTECTED:
        return shown("It was sent without integrity protection, so the UE had to discard it", check, event->frame, 0);
    case FAILS_UNCIPHERED:
        return shown("It was sent without ciphering on a secured connection, so the UE had to discard it", check,
                     event->frame, 0);
    case FAILS_LATE:
        return shown(TEXT(look, "It came %.1f s after the request, when the UE had given up",
                          in_seconds(event->time - step->request->time)),
                     "What the network was waiting for", step->request->frame, event->frame);
    default:
        return shown(event->misdirected ? "It was sent to another base station than the one that the UE is on"
                                        : "It was sent on a connection that the UE had left",
                     TEXT(look,
                          "Whether the %s updates the UE's base station and ids after a handover or a new connection",
                          node_of(look)),
                     event->frame, 0);
    }
}

static reason_t
reserved_reason(const look_t *look)
{
    const delivery_t *delivery = look->diagnosis->delivery;

    return shown(TEXT(look, "The Accept has the reserved result %u, so the UE's retries are not its own fault",
                      delivery->reserved_result),
                 TEXT(look, "How the %s codes the update result", node_of(look)), delivery->mark.frame, 0);
}

void
watch_delivery(const look_t *look, request_t *request)
{
    const step_t *step = look->step;
    const event_t *event = step->event;
    diagnosis_t *diagnosis = look->diagnosis;
    delivery_t *delivery = diagnosis->delivery;

    /* The network sends an Accept again that the UE has not confirmed. */
    if (!request && delivery && delivery->answer && step->answer && delivery->answer->type == step->answer->type)
        return;
    if (look->is_rerun && !(delivery && delivery->request == request)) { /* the UE has confirmed the first copy */
        outage_end(look, request);
        return;
    }
    if (!delivery)
        delivery = diagnosis->delivery = arena_new(look->log->arena, delivery_t);
    if (!delivery->mark.frame || !request || delivery->request != request)
        *delivery = (delivery_t){.request = request, .mark = mark_here(look), .retries = delivery->retries};
    delivery->answer = step->answer;
    delivery->reserved_result =
        event->nas.type == NAS_TAU_ACCEPT && event->nas.subtype & RESULT_RESERVED ? event->nas.subtype : 0;
    if (answer_demands(step->answer, DO(SEND_COMPLETE)))
        delivery->deadline =
            event->time +
            plus_margin(step->settings, T3450_SENDS_MAX * t3450_value(ue_mode(step->ue, step->settings)).latest);
    if (step->answer && step->binding.failure)
        raise_undelivered(look, binding_reason(look));
    else if (delivery->reserved_result && delivery->retries)
        raise_undelivered(look, reserved_reason(look));
    else
        outage_end(look, request);
}

static reason_t
return_reason(const look_t *look)
{
    const event_t *event = look->step->event;
    const exchange_t *exchange = look->diagnosis->exchange;
    const char *cause = radio_cause_text(look);
    const char *what =
        look->diagnosis->delivery->answer ? "It rode in a context set-up that failed" : "The context set-up failed";

    if (!event->direction)
        return shown(TEXT(look, "An %s%s followed it", event->name, cause), CHECK_CONNECTION_IDS, event->frame, 0);
    if (!event->is_setup_failure)
        return shown(TEXT(look, "The base station sent %s%s", event->name, cause),
                     "The radio conditions, and any handover at that moment", event->frame, 0);
    if (exchange && exchange->repeated_key_frame)
        return shown(TEXT(look, "%s%s, with the KeNB of an earlier connection", what, cause),
                     TEXT(look, "That the %s derives a new KeNB from the NAS COUNT of each request", node_of(look)),
                     event->frame, exchange->repeated_key_frame);
    return shown(TEXT(look, "%s%s", what, cause),
                 "The base station's log for that set-up: its key, its algorithms and its bearers", event->frame, 0);
}

static void
raise_incomplete(const look_t *look)
{
    const event_t *event = look->step->event;
    const delivery_t *delivery = look->diagnosis->delivery;

    if (look->is_one_way)
        drop_delivery(look);
    else if (event->kind == EVENT_RELEASE && event->release == RELEASE_RADIO_LOST && event->radio_cause)
        raise_undelivered(look,
                          shown(TEXT(look, "The connection ended before the UE's Complete: %s", event->radio_cause),
                                "The radio conditions in that cell", event->frame, 0));
    else
        raise_undelivered(look, shown("The UE never confirmed it with a Complete",
                                      "Whether it reached the UE, and the UE's log for why it dropped it",
                                      delivery->mark.frame, 0));
}

/* The same request again, in the same TA, at the pace of a failed attempt. */
static bool
is_retry(const look_t *look, const delivery_t *delivery)
{
    const request_t *first = delivery->request;
    const request_t *again = look->step->request;

    if (!first || !delivery->answer)
        return false;

    /* After a reserved result we follow no story of what the UE heard, so only the time tells. */
    usec_t due = t3430_value(ue_mode(look->step->ue, look->step->settings)).latest + T3411_VALUE;
    bool is_paced = delivery->reserved_result ? again->time - first->time <= plus_margin(look->step->settings, due)
                                              : (delivery->answer->doubts & UNLESS(NOT_HEARD)) != 0;

    return is_paced && again->type == first->type && again->subtype == first->subtype && !again->changes_capability &&
           !again->from_other_rat && tai_same(again->connection.tai, first->connection.tai) != TRI_NO;
}

static void
follow_request(const look_t *look)
{
    const event_t *event = look->step->event;
    delivery_t *delivery = look->diagnosis->delivery;
    bool needs_complete = delivery->deadline || answer_demands(delivery->answer, DO(SEND_COMPLETE));
    bool has_new_guti =
        answer_demands(delivery->answer, DO(STORE_GUTI)) && guti_matches(event->nas.guti, delivery->answer->guti);
    uint8_t retries = is_retry(look, delivery) ? MIN(delivery->retries + 1, RETRIES_TO_BE_SURE) : 0;

    if (event->provisional && !has_new_guti) /* its copy in RRC will tell more */
        return;
    /* The capture has lost the Complete. */
    if (needs_complete &&
        (has_new_guti || (nas_is_service_request(event->nas.type) && look->step->ue->trace.skipped))) {
        confirm(look);
        return;
    }
    if (retries && delivery->reserved_result)
        raise_undelivered(look, reserved_reason(look));
    else if (retries == RETRIES_TO_BE_SURE)
        raise_undelivered(
            look, likely("The UE repeats its request as after a failure, so it can't verify or decipher the Accept",
                         "The NAS COUNT and the keys on both sides"));
    else if (delivery->deadline)
        raise_incomplete(look);
    if (retries && look->diagnosis->delivery)
        *delivery = (delivery_t){.retries = retries};
    else
        drop_delivery(look);
}

/* The Complete may come where this capture doesn't reach, or under an RNTI that we can't tie to the UE. */
static bool
moves_out_of_sight(const event_t *event)
{
    return (event->kind == EVENT_RELEASE && event->release == RELEASE_ELSEWHERE) || event->kind == EVENT_GPRS ||
           (event->kind == EVENT_HANDOVER && event->vantage != VANTAGE_S1);
}

/* Where no Complete is due, the bearers show that the Accept took effect. In a log, so does the next message. */
static bool
goes_on_after(const event_t *event, const delivery_t *delivery)
{
    if (delivery->deadline || delivery->undelivered || delivery->reserved_result)
        return false;
    if (event->vantage == VANTAGE_S1)
        return event->kind == EVENT_BEARERS && event->direction == DIRECTION_UPLINK;
    return delivery->answer && (event->kind == EVENT_BEARERS || event_is(event, NAS_EMM_INFORMATION));
}

static void
follow_uplink(const look_t *look)
{
    const step_t *step = look->step;
    const event_t *event = step->event;
    const delivery_t *delivery = look->diagnosis->delivery;
    const history_t *history = &step->ue->history;

    if (event_is_request(event)) {
        if (step->request != delivery->request)
            follow_request(look);
    } else if (step->occasion.kind == OCCASION_COMPLETE || event->kind == EVENT_UNREADABLE) {
        confirm(look);
    } else if (event->nas.type == NAS_EMM_STATUS && delivery->answer && history->last_answer == delivery->answer &&
               history->is_unconfirmed && !history->set_aside) {
        raise_undelivered(look, shown(TEXT(look, "The UE answered it with a status, #%u (%s)", event->nas.cause,
                                           cause_in(look->step->event->nas.system, event->nas.cause)->name),
                                      "The contents of the Accept against what the UE supports", event->frame, 0));
    } else if (event->nas.type == NAS_DETACH_REQUEST || (!delivery->deadline && !delivery->undelivered)) {
        drop_delivery(look);
    }
}

void
follow_delivery(const look_t *look)
{
    const step_t *step = look->step;
    const event_t *event = step->event;
    const delivery_t *delivery = look->diagnosis->delivery;

    if (!delivery || !delivery->mark.frame || event->misdirected || ue_has_left(step->ue, event))
        return;
    if (event_is_uplink(event))
        follow_uplink(look);
    else if (event->kind == EVENT_NOT_DELIVERED &&
             (delivery->deadline || event->time - delivery->mark.time <= BEARER_GRACE))
        raise_undelivered(look, return_reason(look));
    else if (moves_out_of_sight(event) || event_is_network_detach(event) || goes_on_after(event, delivery))
        drop_delivery(look);
    else if (delivery->deadline &&
             (event->kind == EVENT_RELEASE || event->kind == EVENT_RESET || delivery->deadline <= event->time))
        raise_incomplete(look);
}
