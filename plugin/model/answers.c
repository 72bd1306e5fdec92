/* Pairs the network's message with its request, and works out what it obliges this UE to do.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include <string.h>

#include "model/procedures.h"

static bool
answers_type(nas_type_t answer, nas_type_t request)
{
    switch (answer) {
    case NAS_ATTACH_ACCEPT:
    case NAS_ATTACH_REJECT:
        return request == NAS_ATTACH_REQUEST;
    case NAS_TAU_ACCEPT:
    case NAS_TAU_REJECT:
        return request == NAS_TAU_REQUEST;
    case NAS_SERVICE_ACCEPT:
    case NAS_SERVICE_REJECT:
        return nas_is_service_request(request);
    default:
        return answer == NAS_AUTHENTICATION_REJECT;
    }
}

static request_t *
paired_request(const step_t *step)
{
    const pending_t *pending = &step->context->pending;
    const event_t *event = step->event;
    request_t *request = pending->request;
    usec_t longest = t3410_value(context_mode(step->context, step->settings)).latest + LATE_ANSWER_MAX;

    if (!request || !answers_type(event->nas.type, request->type) || event->time - request->time > longest)
        return NULL;
    if (event->doubts & UNLESS(PAIRING)) {
        request->outcome = OUTCOME_UNKNOWN;
        return NULL;
    }
    if (!event->connection.id || !request->connection.id || event->connection.id == request->connection.id)
        return request;
    /* On an older connection it has gone astray, unless that one had a request of its own. */
    return event->connection.id < request->connection.id && event->connection.id != pending->superseded ? request
                                                                                                        : NULL;
}

answer_t *
answer_new(step_t *step)
{
    const event_t *event = step->event;
    const context_t *context = step->context;
    answer_t *answer = step->answer ? step->answer : arena_new(step->arena, answer_t);

    *answer = (answer_t){
        .name = event->name,
        .request = step->request,
        .doubts = event->doubts | step->binding.doubts,
        .may_be_stray = step->binding.may_be_stray,
        .left_tai_list = tai_list_holds(context->tai_list, event->connection.tai) == TRI_NO,
        .time = answer->frame ? answer->time : event->time,
        .frame = answer->frame ? answer->frame : event->frame,
        .connection = event->connection.id,
        .tai = event->connection.tai,
        .guti = context->guti,
        .t3402 = context->knows_t3402 ? context->t3402 : -1,
        .type = event->nas.type,
        .cause_number = event->nas.cause,
        .protection = event->protection,
        /* A modem logs a message before it checks the MAC. */
        .surely_heard =
            vantage_is_log(event->vantage) &&
            (event->kind != EVENT_NAS || event->security.mac == MAC_GOOD || event->protection == PROTECTION_NONE),
    };
    step->answer = answer;
    return answer;
}

static tri_t
condition_met(const step_t *step, condition_t condition)
{
    const context_t *context = step->context;
    const connection_t *connection = &step->event->connection;
    const request_t *request = step->request;

    switch (condition) {
    case NEEDS_T3346:
        return tri(nas_timer(&step->event->nas, IE_T3346) > 0);
    case NEEDS_CSG_CELL:
        return connection->csg_cell;
    case NEEDS_CIOT:
        return context_supports(context, CAPABILITY_CP_CIOT) == TRI_YES ? TRI_YES
                                                                        : context_supports(context, CAPABILITY_UP_CIOT);
    case NEEDS_CIOT_AND_N1:
        return context_supports(context, CAPABILITY_N1_MODE | CAPABILITY_CP_CIOT) == TRI_YES
                   ? TRI_YES
                   : context_supports(context, CAPABILITY_N1_MODE | CAPABILITY_UP_CIOT);
    case NEEDS_SATELLITE:
        return connection->satellite;
    case NEEDS_DISASTER_ROAMING:
        if (!request)
            return TRI_UNKNOWN;
        return tri(request->subtype ==
                   (request->type == NAS_TAU_REQUEST ? UPDATE_DISASTER_ROAMING : ATTACH_DISASTER_ROAMING));
    case NEEDS_STORE_AND_FORWARD:
        return context_supports(context, CAPABILITY_STORE_AND_FORWARD) == TRI_NO ? TRI_NO : connection->satellite;
    default:
        return TRI_YES;
    }
}

static void
react_to_cause(step_t *step, refusal_t refusal, const cause_t *cause)
{
    const event_t *event = step->event;
    const request_t *request = step->request;
    answer_t *answer = step->answer;

    circumstances_t circumstances = {
        .refusal = refusal,
        .protection = event->protection,
        .combined = request ? tri(request->combined) : TRI_UNKNOWN,
        .condition_met = condition_met(step, cause_condition(cause, refusal)),
        .at_home = imsi_is_at_home(step->imsi, answer->tai.plmn),
        .emergency = request && request->emergency,
    };

    circumstances_add_particulars(&circumstances, step);
    answer->condition_met = circumstances.condition_met;
    answer->reaction = reaction_to(cause, &circumstances);
    if (circumstances.condition_met == TRI_UNKNOWN)
        answer->doubts |= UNLESS(CONTEXT);

    if (event->protection != PROTECTION_INTEGRITY && cause->number == CAUSE_REDIRECTION_TO_5GCN)
        answer->doubts |= UNLESS(NOT_HEARD);

    /* The cause may be newer than the UE, which then takes it as an abnormal case. */
    if (cause->number > CAUSE_CSG_NOT_AUTHORIZED && cause->rel8 && !answer_demands(answer, DO(ATTACH)))
        answer->doubts |= UNLESS(OTHER_RELEASE);
}

static void
observe_reject(step_t *step)
{
    const event_t *event = step->event;
    const nas_message_t *nas = &event->nas;
    answer_t *answer = answer_new(step);
    refusal_t refusal = nas->type == NAS_TAU_REJECT      ? REFUSAL_TAU
                        : nas->type == NAS_ATTACH_REJECT ? REFUSAL_ATTACH
                                                         : REFUSAL_SERVICE;

    answer->cause = cause_find(nas->cause);
    react_to_cause(step, refusal, answer->cause);
    answer->backoff = nas_timer(nas, answer_demands(answer, DO(START_T3442)) ? IE_T3442 : IE_T3346);
    answer->cp_backoff = nas_timer(nas, IE_T3448);
    if (answer->backoff <= 0)
        answer->reaction.actions &= ~DO(START_T3442);
    if (nas->cause == CAUSE_CONGESTION && answer->cp_backoff > 0 && !answer_demands(answer, DO(DISCARD)) &&
        context_supports(step->context, CAPABILITY_CP_BACKOFF) != TRI_NO)
        answer->reaction.actions |= DO(START_T3448);
    /* A UE that misses a Service Reject just tries again, with no timing to give it away. */
    if (refusal == REFUSAL_SERVICE && !vantage_is_log(event->vantage))
        answer->doubts |= UNLESS(DELIVERY);
    /* 5.6.1.5: a CS fallback goes to 2G or 3G instead of attaching. */
    if (answer_demands(answer, DO(ATTACH)) && step->request && step->request->type == NAS_EXTENDED_SERVICE_REQUEST &&
        step->request->subtype < SERVICE_PACKET)
        answer->reaction.actions ^= DO(ATTACH) | DO(LEAVE_EUTRAN);
}

/* 5.4.2.5: much like cause #3. */
static void
observe_authentication_reject(step_t *step)
{
    answer_t *answer = answer_new(step);

    react_to_cause(step, REFUSAL_AUTHENTICATION, cause_find(CAUSE_ILLEGAL_UE));
    if (!vantage_is_log(step->event->vantage))
        answer->doubts |= UNLESS(DELIVERY);
}

/* 5.5.2.3.2 */
static void
observe_detach(step_t *step)
{
    const nas_message_t *nas = &step->event->nas;
    answer_t *answer = answer_new(step);
    reaction_t *reaction = &answer->reaction;

    reaction->clause = "TS 24.301 5.5.2.3.2";
    if (nas->subtype == DETACH_REATTACH_REQUIRED) {
        reaction->state = STATE_DEREGISTERED;
        reaction->actions = DO(DEACTIVATE_BEARERS) | DO(STOP_T3346) | DO(SEND_DETACH_ACCEPT) | DO(ATTACH);
    } else if (nas->subtype == DETACH_BY_NETWORK_IMSI) {
        reaction->actions = DO(TAU_IMSI_ATTACH);
    } else {
        answer->cause = nas_has(nas, IE_CAUSE) ? cause_find(nas->cause) : NULL;
        react_to_cause(step, REFUSAL_DETACH, cause_find(nas->cause));
        if (state_is_deregistered(reaction->state))
            reaction->actions |= DO(DEACTIVATE_BEARERS) | DO(SEND_DETACH_ACCEPT);
    }
    if (!vantage_is_log(step->event->vantage))
        answer->doubts |= UNLESS(DELIVERY); /* until the Detach Accept */
}

static void
keep_lists(const step_t *step, answer_t *answer)
{
    const nas_message_t *nas = &step->event->nas;

    if (nas_has(nas, IE_TAI_LIST)) {
        tai_list_t *list = arena_take(step->arena, sizeof *list + nas->tai_count * sizeof(tai_t));

        list->count = nas->tai_count;
        memcpy(list->tais, nas->tai_list, nas->tai_count * sizeof(tai_t));
        answer->tai_list = list;
        answer->reaction.actions |= DO(STORE_TAI_LIST);
    }
    if (nas_has(nas, IE_EQUIVALENT_PLMNS)) {
        plmn_list_t *list = arena_take(step->arena, sizeof *list + (nas->plmn_count + 1u) * sizeof(plmn_t));

        /* 5.5.3.2.4: the UE adds the PLMN that sent the list. */
        memcpy(list->plmns, nas->equivalent_plmns, nas->plmn_count * sizeof(plmn_t));
        list->plmns[nas->plmn_count] = answer->tai.plmn ? answer->tai.plmn : answer->guti.plmn;
        list->count = nas->plmn_count + 1u;
        answer->eplmns = list;
        answer->reaction.actions |= DO(STORE_EPLMNS);
    }
}

static void
observe_accept(step_t *step)
{
    const nas_message_t *nas = &step->event->nas;
    const request_t *request = step->request;
    answer_t *answer = answer_new(step);
    bool is_tau = nas->type == NAS_TAU_ACCEPT;
    bool eps_only = !nas_is_combined(nas) && (request ? request->combined : nas_has(nas, IE_CAUSE));

    answer->cp_backoff = nas_timer(nas, IE_T3448);

    if (eps_only) {
        answer->cause = nas_has(nas, IE_CAUSE) ? cause_find(nas->cause) : NULL;
        react_to_cause(step, REFUSAL_EPS_ONLY, cause_find(nas->cause));
        answer->doubts = step->event->doubts | step->binding.doubts;
        if (!is_tau)
            answer->reaction.clause = "TS 24.301 5.5.1.3.4.3";
    } else if (nas->type != NAS_SERVICE_ACCEPT) {
        answer->reaction = (reaction_t){
            .actions = DO(RESET_ATTEMPT_COUNTER),
            .clause = is_tau ? "TS 24.301 5.5.3.2.4" : "TS 24.301 5.5.1.2.4",
            .state = STATE_REGISTERED_NORMAL_SERVICE,
            .status = STATUS_EU1_UPDATED,
        };
    }
    if (nas_has(nas, IE_IDENTITY)) {
        answer->guti = nas->guti;
        answer->reaction.actions |= DO(STORE_GUTI);
    }
    keep_lists(step, answer);
    if (accept_needs_complete(step))
        answer->reaction.actions |= DO(SEND_COMPLETE);
    if (answer->cp_backoff > 0 && context_supports(step->context, CAPABILITY_CP_BACKOFF) != TRI_NO)
        answer->reaction.actions |= DO(START_T3448);
}

static void
observe_guti_reallocation(step_t *step)
{
    answer_t *answer = answer_new(step);

    answer->guti = step->event->nas.guti;
    answer->reaction = (reaction_t){.actions = DO(STORE_GUTI), .clause = "TS 24.301 5.4.1.3"};
    keep_lists(step, answer);
}

void
answer_observe(step_t *step)
{
    const event_t *event = step->event;
    const accepted_t *accepted = &step->context->accepted;
    nas_type_t type = event->nas.type;

    if (type != NAS_DETACH_REQUEST)
        step->request = paired_request(step);
    step->resent =
        type == NAS_TAU_ACCEPT && !step->context->pending.request && accepted->answer &&
        accepted->answer->connection == event->connection.id && accepted->awaits_complete &&
        guti_matches(accepted->answer->guti, event->nas.guti.plmn ? event->nas.guti : accepted->answer->guti);
    step->binding = binding_of(step);
    if (step->resent)
        step->answer = NULL;
    else if (nas_is_reject(type))
        observe_reject(step);
    else if (type == NAS_AUTHENTICATION_REJECT)
        observe_authentication_reject(step);
    else if (nas_is_accept(type))
        observe_accept(step);
    else if (type == NAS_GUTI_REALLOCATION_COMMAND)
        observe_guti_reallocation(step);
    else if (event_is_network_detach(event))
        observe_detach(step);
    if (step->answer && step->binding.failure && step->binding.failure != FAILS_ASTRAY) {
        step->if_bound = step->answer->reaction;
        step->answer->reaction = binding_reaction(step);
    }
}

void
answer_remember(step_t *step)
{
    context_t *context = step->context;

    step->answer->attempts = context->attempts;
    context->last_answer = step->answer;
    context->last_answer_fresh = context->last_answer_unconfirmed = true;
}
