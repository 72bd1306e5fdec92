/* The core network's part in a TAU.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "rules/families.h"

/* TS 29.274 7.3.7 */
static void
judge_acknowledge(judge_t *judge, const core_message_t *message)
{
    if (judge->flow->context_refused)
        report(judge,
               (charge_t){.rule = RULE_CONTEXT_ACK,
                          .frame = judge->flow->context_response_frame,
                          .what = "The refusal",
                          /* A second request and its answer would have had another sequence number. */
                          .doubts = (message->request_time ? 0 : UNLESS(UNSEEN)) |
                                    (message->procedure == CORE_CONTEXT ? 0 : UNLESS(OTHER_RELEASE))},
               "%s for a context that the old node refused", judge->event->name);
}

/* TS 29.274 7.2.1 and 7.2.9.1 */
static void
judge_operation_indication(judge_t *judge, const core_message_t *message)
{
    const flow_t *flow = judge->flow;
    bool under_way = flow->request ? flow->request->outcome == OUTCOME_OPEN : flow->sgw_change == TRI_YES;
    charge_t charge = {.rule = RULE_OPERATION_INDICATION, .frame = flow->frame, .what = "Start of the update"};

    if (!flow_is_update(flow) || message->interface == INTERFACE_S5 || message->interface == INTERFACE_UNKNOWN)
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

void
judge_core_message(judge_t *judge, const core_message_t *message)
{
    if (core_procedures[message->procedure].part == PART_CONTEXT && message->role == ROLE_ACKNOWLEDGE)
        judge_acknowledge(judge, message);
    else if (message->role == ROLE_REQUEST)
        judge_operation_indication(judge, message);
}

void
judge_core_no_answer(judge_t *judge, const core_message_t *request)
{
    const core_procedure_info_t *info = &core_procedures[request->procedure];

    report(judge, (charge_t){.rule = RULE_CORE_NO_ANSWER, .frame = request->frame, .what = info->names[ROLE_REQUEST]},
           "%s has not answered the %s on %s in %.1f s", info->responder, info->names[ROLE_REQUEST],
           interface_name(request->interface), seconds_since(judge, request->time));
}

void
judge_acknowledge_missing(judge_t *judge, const core_message_t *response)
{
    report(judge,
           (charge_t){.rule = RULE_CONTEXT_ACK,
                      .frame = response->frame,
                      .what = core_procedures[response->procedure].names[ROLE_RESPONSE],
                      .doubts = UNLESS(UNSEEN) | UNLESS(ABANDONED)},
           "No acknowledgement in the %.1f s since the context was handed over", seconds_since(judge, response->time));
}

static void
judge_accept_after_failure(judge_t *judge)
{
    for (core_part_t id = PART_GATEWAY; id <= PART_HSS; id++) {
        const part_state_t *part = &judge->flow->parts[id];

        /* One PDN connection of several may fail, and an MME may have authentication vectors in store. */
        if (part->frame && !part->unanswered && !part->succeeded && part->procedure != CORE_AUTHENTICATION)
            report(judge,
                   (charge_t){.rule = RULE_ACCEPT_AFTER_FAILURE,
                              .frame = part->frame,
                              .what = core_procedures[part->procedure].names[ROLE_RESPONSE],
                              .doubts = id == PART_GATEWAY ? UNLESS(NO_BEARERS) : 0},
                   "TAU accepted after a failure: %s", flow_describe_failure(judge->memory, part));
    }
}

static void
judge_sgs_missing(judge_t *judge)
{
    const request_t *request = judge->request;
    bool is_new_here =
        request->subtype == UPDATE_COMBINED_IMSI_ATTACH || (judge->flow && judge->flow->context_interface);

    if (judge->shows_sgs && judge->imsi && request->combined && nas_is_combined(&judge->event->nas) && is_new_here &&
        !(judge->flow && judge->flow->updated_sgs))
        report(judge, (charge_t){.rule = RULE_SGS_MISSING, .frame = request->frame, .what = "TAU Request"},
               "Combined TAU accepted for non-EPS services too, with no location update on SGs");
}

void
judge_accept_against_core(judge_t *judge)
{
    if (judge->flow && !judge->request->emergency && !judge->ue->emergency_pdn)
        judge_accept_after_failure(judge);
    judge_sgs_missing(judge);
}
