/* What the core network has done for one of a UE's procedures (TS 23.401 5.3.3).
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "procedure/flow.h"

bool
flow_is_update(const flow_t *flow)
{
    if (flow->request)
        return flow->request->type == NAS_TAU_REQUEST || flow->request->type == NAS_RAU_REQUEST;
    return flow->context_interface && !flow->context_refused;
}

static bool
is_access_side(interface_t interface)
{
    return interface == INTERFACE_S11 || interface == INTERFACE_S4 || interface == INTERFACE_S11_OR_S4;
}

static void
apply_context(flow_t *flow, const core_message_t *message)
{
    if (!flow->context_interface || message->interface)
        flow->context_interface = message->interface ? message->interface : INTERFACE_S10;
    if (message->role == ROLE_RESPONSE) {
        flow->context_response_frame = message->frame;
        flow->context_refused = message->failed;
        flow->awaits_acknowledge = !message->failed;
    } else if (message->role == ROLE_ACKNOWLEDGE) {
        flow->awaits_acknowledge = false;
        if (message->procedure == CORE_CONTEXT && !message->failed)
            flow->sgw_change = tri(message->sgw_change);
    }
}

static void
apply_gateway_request(flow_t *flow, const core_message_t *message)
{
    if (message->procedure == CORE_CREATE_SESSION && !flow->parts[PART_GATEWAY].succeeded) {
        flow->sgw_change = TRI_YES;
        flow->new_gateway = message->receiver;
    } else if (!flow->sgw_change) {
        flow->sgw_change = TRI_NO;
    }
}

void
flow_apply(flow_t *flow, const core_message_t *message)
{
    core_part_t id = core_procedures[message->procedure].part;
    part_state_t *part = &flow->parts[id];

    flow->last_time = message->time;
    flow->last_frame = message->frame;
    if (message->procedure == CORE_DELETE_SESSION && message->role == ROLE_REQUEST)
        flow->deletion_frame = message->frame;
    if (id == PART_CONTEXT)
        apply_context(flow, message);
    /* The MME sees what happens on S5 only in the Serving GW's answer. */
    if (id == PART_NONE || message->role == ROLE_ACKNOWLEDGE || message->interface == INTERFACE_S5)
        return;
    if (message->role == ROLE_REQUEST) {
        flow->serving_node = message->sender;
        flow->updated_sgs |= id == PART_SGS;
        if (id == PART_GATEWAY && is_access_side(message->interface))
            apply_gateway_request(flow, message);
    } else {
        flow->updated_sgs |= id == PART_SGS;
        part->succeeded |= !message->failed && message->procedure != CORE_AUTHENTICATION;
        if (message->request_time)
            part->time_spent += MAX(message->time - message->request_time, 0);
    }
    part->unanswered = message->role == ROLE_REQUEST;
    part->frame = part->unanswered || message->failed ? message->frame : 0;
    part->procedure = message->procedure;
    part->result = message->result;
}

const char *
flow_step(const flow_t *flow, const core_message_t *message)
{
    const core_procedure_info_t *info = &core_procedures[message->procedure];
    nas_type_t type = flow->request ? flow->request->type : 0;

    if (info->part == PART_CONTEXT || message->procedure == CORE_RELEASE_ACCESS_BEARERS ||
        message->procedure == CORE_INSERT_SUBSCRIBER_DATA)
        return info->steps[message->role];
    if (type == NAS_ATTACH_REQUEST || type == NAS_GPRS_ATTACH_REQUEST)
        return "TS 23.401 5.3.2.1 (attach)";
    if (type == NAS_DETACH_REQUEST)
        return "TS 23.401 5.3.8 (detach)";
    if (nas_is_service_request(type))
        return "TS 23.401 5.3.4.1 (service request)";
    if (message->procedure == CORE_MODIFY_BEARER && is_access_side(message->interface))
        return core_procedures[CORE_MODIFY_ACCESS_BEARERS].steps[message->role];
    return info->steps[message->role];
}

static unsigned
origin_kind(const flow_t *flow, const request_t *request, guti_t held, const nas_message_t *answer)
{
    interface_t interface = flow ? flow->context_interface : INTERFACE_UNKNOWN;

    if (interface == INTERFACE_N26 || (request && request->from_5g))
        return BIT(KIND_FROM_5G);
    if (interface == INTERFACE_S3 || interface == INTERFACE_GN)
        return BIT(interface == INTERFACE_S3 ? KIND_FROM_S3 : KIND_FROM_GN);
    if (interface)
        return BIT(KIND_NEW_MME);
    if (request && request->from_other_rat)
        return BIT(KIND_FROM_2G_3G);
    if (answer->type != NAS_TAU_ACCEPT || !request)
        return 0;
    /* A new MME always assigns a GUTI, which names it. */
    if (!answer->guti.plmn || (answer->guti.plmn == held.plmn && answer->guti.mme_group == held.mme_group &&
                               answer->guti.mme_code == held.mme_code))
        return BIT(KIND_SAME_MME);
    return held.plmn ? BIT(KIND_NEW_MME) : 0;
}

unsigned
flow_kinds(const flow_t *flow, const request_t *request, guti_t held, const nas_message_t *answer)
{
    unsigned kinds = origin_kind(flow, request, held, answer);

    if (flow && flow->sgw_change)
        kinds |= BIT(flow->sgw_change == TRI_YES ? KIND_NEW_SGW : KIND_SAME_SGW);
    if (answer->type == NAS_TAU_ACCEPT)
        kinds |= BIT(answer->subtype & RESULT_ISR ? KIND_ISR_ON : KIND_ISR_OFF);
    return kinds;
}

const part_state_t *
flow_failure(const flow_t *flow, bool cs_only)
{
    const part_state_t *failure = NULL;

    /* A refusal explains more than a silence; of two alike, the later ended the procedure. */
    for (core_part_t id = PART_CONTEXT; id < PART_COUNT; id++) {
        const part_state_t *part = &flow->parts[id];

        if (part->frame && (id == PART_SGS) == cs_only &&
            (!failure ||
             (part->unanswered == failure->unanswered ? part->frame > failure->frame : failure->unanswered)))
            failure = part;
    }
    return failure;
}

const char *
flow_describe_failure(wmem_allocator_t *scope, const part_state_t *part)
{
    const core_procedure_info_t *info = &core_procedures[part->procedure];
    const char *name = core_result_name(info->protocol, part->result);

    if (part->unanswered)
        return wmem_strdup_printf(scope, "%s had not answered the %s in frame %u", info->responder,
                                  info->names[ROLE_REQUEST], part->frame);
    if (name)
        return wmem_strdup_printf(scope, "%s answered %s in frame %u", info->responder, name, part->frame);
    if (info->protocol == CORE_SGSAP)
        return wmem_strdup_printf(scope, "%s rejected the location update in frame %u", info->responder, part->frame);
    return wmem_strdup_printf(scope, "%s answered with %s %u in frame %u", info->responder,
                              info->protocol == CORE_DIAMETER ? "result code" : "cause",
                              part->result & ~RESULT_EXPERIMENTAL, part->frame);
}
