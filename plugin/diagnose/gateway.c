/* The problem of a UE that was accepted, and whose user plane the gateway then did not connect (TS 23.401 5.3.2.1,
 * 5.3.4.1).
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "diagnose/gateway.h"

#include "diagnose/raise.h"

/* Before the Accept, the gateway's failure is the reason for whatever the network then tells the UE. */
static bool
connects_accepted_ue(const look_t *look, const core_message_t *message)
{
    const flow_t *flow = look->flow;

    return (message->procedure == CORE_MODIFY_BEARER || message->procedure == CORE_MODIFY_ACCESS_BEARERS) && flow &&
           flow->request->outcome == OUTCOME_ACCEPTED && flow->parts[PART_GATEWAY].frame >= message->frame &&
           flow->request->answer_frame < message->frame;
}

static void
raise_unconnected(const look_t *look, problem_kind_t kind, const core_message_t *message, const char *check)
{
    problem_t *problem = raise_problem(look, kind, (mark_t){message->time, message->frame, look->ue}, NULL,
                                       "The UE was accepted, but the gateway did not connect its user plane");

    problem->procedure = procedure_of(look->flow->request->type, DIRECTION_UPLINK);
    problem->why = shown(core_failure_text(look, &look->flow->parts[PART_GATEWAY]), check, message->frame, 0);
}

void
diagnose_gateway_answer(const look_t *look, const core_message_t *message)
{
    if (message->failed && connects_accepted_ue(look, message))
        raise_unconnected(look, PROBLEM_PDN, message, "Whether the gateway has restarted, or has deleted this session");
}

void
diagnose_gateway_silence(const look_t *look, const core_message_t *request)
{
    if (connects_accepted_ue(look, request) && look->flow->parts[PART_GATEWAY].unanswered)
        raise_unconnected(look, PROBLEM_UNANSWERED, request, "The gateway, and the link to it");
}
