/* The core network's part in a TAU.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "rules/common.h"
#include "rules/families.h"

/* TS 29.274 7.3.7 */
static void
check_acknowledge(judge_t *judge)
{
    const core_message_t *message = judge->core;

    if (core_procedures[message->procedure].part == PART_CONTEXT && message->role == ROLE_ACKNOWLEDGE &&
        judge->flow->context_refused)
        report(judge,
               (charge_t){.frame = judge->flow->context_response_frame,
                          .what = "The refusal",
                          /* A second request and its answer would have had another sequence number. */
                          .doubts = (message->request_time ? 0 : UNLESS(UNSEEN)) |
                                    (message->procedure == CORE_CONTEXT ? 0 : UNLESS(OTHER_RELEASE))},
               "%s for a context that the old node refused", judge->event->name);
}

/* TS 29.274 7.2.1 and 7.2.9.1 */
static void
check_operation_indication(judge_t *judge)
{
    const core_message_t *message = judge->core;
    const flow_t *flow = judge->flow;
    bool under_way = flow->request ? flow->request->outcome == OUTCOME_OPEN : flow->sgw_change == TRI_YES;
    charge_t charge = {.frame = flow->frame, .what = "Start of the update"};

    if (message->role != ROLE_REQUEST || !flow_is_update(flow) || message->interface == INTERFACE_S5 ||
        message->interface == INTERFACE_UNKNOWN)
        return;
    if (message->procedure == CORE_CREATE_SESSION && !message->operation_indication && under_way &&
        !flow->parts[PART_GATEWAY].succeeded && flow->context_interface != INTERFACE_GN) {
        report(judge, charge, "Create Session Request for a Serving GW change lacks the Operation Indication");
    } else if (message->procedure == CORE_DELETE_SESSION && message->operation_indication &&
               flow->sgw_change == TRI_YES && !flow_failure(flow, false) &&
               !(flow->request && flow->request->outcome == OUTCOME_REJECTED) &&
               message->receiver != flow->new_gateway && (flow->new_gateway || message->sender != flow->serving_node)) {
        charge.clause = "TS 29.274 7.2.9.1";
        report(judge, charge,
               "Delete Session Request to the old Serving GW has the Operation Indication, "
               "so the PDN GW will drop the session that was just moved");
    }
}

static void
check_core_no_answer(judge_t *judge)
{
    const core_message_t *request = judge->core;
    const core_procedure_info_t *info = &core_procedures[request->procedure];

    report(judge, (charge_t){.frame = request->frame, .what = info->names[ROLE_REQUEST]},
           "%s has not answered the %s on %s in %.1f s", info->responder, info->names[ROLE_REQUEST],
           interface_name(request->interface), seconds_since(judge, request->time));
}

static void
check_acknowledge_missing(judge_t *judge)
{
    const core_message_t *response = judge->core;

    report(judge,
           (charge_t){.frame = response->frame,
                      .what = core_procedures[response->procedure].names[ROLE_RESPONSE],
                      .doubts = UNLESS(UNSEEN) | UNLESS(ABANDONED)},
           "No acknowledgement in the %.1f s since the context was handed over", seconds_since(judge, response->time));
}

static void
check_context_ack(judge_t *judge)
{
    (judge->occasion.subject == MOMENT_CORE_MESSAGE ? check_acknowledge : check_acknowledge_missing)(judge);
}

static void
check_accept_after_failure(judge_t *judge)
{
    if (!judge->flow || !judge->request || judge->request->emergency || judge->ue->sessions.emergency_pdn)
        return;
    for (core_part_t id = PART_GATEWAY; id <= PART_HSS; id++) {
        const part_state_t *part = &judge->flow->parts[id];

        /* One PDN connection of several may fail, and an MME may have authentication vectors in store. */
        if (part->frame && !part->unanswered && !part->succeeded && part->procedure != CORE_AUTHENTICATION)
            report(judge,
                   (charge_t){.frame = part->frame,
                              .what = core_procedures[part->procedure].names[ROLE_RESPONSE],
                              .doubts = id == PART_GATEWAY ? UNLESS(NO_BEARERS) : 0},
                   "TAU accepted after a failure: %s", flow_describe_failure(judge->memory, part));
    }
}

static void
check_sgs_missing(judge_t *judge)
{
    const request_t *request = judge->request;

    if (!request)
        return;

    bool is_new_here =
        request->subtype == UPDATE_COMBINED_IMSI_ATTACH || (judge->flow && judge->flow->context_interface);

    if (judge->shows_sgs && judge->imsi && request->combined && nas_is_combined(&judge->event->nas) && is_new_here &&
        !(judge->flow && judge->flow->updated_sgs))
        report(judge, (charge_t){.frame = request->frame, .what = "TAU Request"},
               "Combined TAU accepted for non-EPS services too, with no location update on SGs");
}

/* clang-format off */
static const rule_t rules[] = {
    {"context_ack", SIDE_NETWORK, V, V, "TS 29.274 7.3.7", "Context Acknowledge missing, or sent after a refusal",
        "A tap that sees one direction only. A missing one is only ever a suspect",
        .on = ON(AT(M(CORE_MESSAGE) | M(CORE_NO_ACKNOWLEDGE))), .check = check_context_ack, .visibility = SEEN_ON_S1},
    {"accept_after_failure", SIDE_NETWORK, S, S, "TS 23.401 5.3.3.1",
        "TAU accepted though the HSS or the gateway refused",
        "An emergency, a retry that succeeded, or one PDN connection of several failing",
        .on = ON(ACCEPTS(P(TAU))), .check = check_accept_after_failure,
        .doubts = UNLESS(UNSEEN) | UNLESS(OPERATOR_CHOICE), .visibility = SEEN_ON_S1},
    {"operation_indication", SIDE_NETWORK, S, S, "TS 29.274 7.2.1",
        "Wrong Operation Indication in a Serving GW change",
        "An attach, a new PDN connection, a detach, or the clean-up after a failed update",
        .on = ON(AT(M(CORE_MESSAGE))), .check = check_operation_indication, .doubts = UNLESS(OTHER_RELEASE),
        .visibility = SEEN_ON_S1},
    {"sgs_missing", SIDE_NETWORK, S, S, NAS("5.5.3.3.4.2"), "Combined TAU accepted with no location update on SGs",
        "SGs is not in the capture, the MME and the location area are the same, or SMS is served by the MME",
        .on = ON(ACCEPTS(P(TAU))), .check = check_sgs_missing, .doubts = UNLESS(UNSEEN) | UNLESS(OPERATOR_CHOICE),
        .visibility = SEEN_ON_S1},
    {"core_no_answer", SIDE_NETWORK, N, N, "TS 23.401 5.3.3", "Core network request left unanswered",
        "A tap that sees one direction only, or an answer on another path. The timers are the operator's; we allow 10 s",
        .on = ON(AT(M(CORE_NO_ANSWER))), .check = check_core_no_answer, .visibility = SEEN_ON_S1},
};
/* clang-format on */

const family_t core_rules = {"Core network", rules, G_N_ELEMENTS(rules)};
