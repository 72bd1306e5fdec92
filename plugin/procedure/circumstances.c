/* What a UE, its cell, its request and the elements of a reject add to the meaning of an EMM cause.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "procedure/circumstances.h"

/* Either CIoT optimization, together with these capabilities. */
static tri_t
supports_ciot(const ue_t *ue, uint32_t others)
{
    return ue_supports(ue, others | CAPABILITY_CP_CIOT) == TRI_YES ? TRI_YES
                                                                   : ue_supports(ue, others | CAPABILITY_UP_CIOT);
}

static tri_t
condition_met(const step_t *step, condition_t condition)
{
    const connection_t *connection = &step->event->connection;
    const request_t *request = step->request;

    switch (condition) {
    case NEEDS_T3346:
        return tri(nas_timer(&step->event->nas, IE_T3346) > 0);
    case NEEDS_CSG_CELL:
        return connection->csg_cell;
    case NEEDS_CIOT:
        return supports_ciot(step->ue, 0);
    case NEEDS_CIOT_AND_N1:
        return supports_ciot(step->ue, CAPABILITY_N1_MODE);
    case NEEDS_SATELLITE:
        return connection->satellite;
    case NEEDS_DISASTER_ROAMING:
        if (!request)
            return TRI_UNKNOWN;
        return tri(request->subtype ==
                   (request->type == NAS_TAU_REQUEST ? UPDATE_DISASTER_ROAMING : ATTACH_DISASTER_ROAMING));
    case NEEDS_STORE_AND_FORWARD:
        return ue_supports(step->ue, CAPABILITY_STORE_AND_FORWARD) == TRI_NO ? TRI_NO : connection->satellite;
    case NEEDS_CIOT_AND_S1: /* the same bit says that the UE has both systems */
        return supports_ciot(step->ue, CAPABILITY_N1_MODE);
    case NEEDS_NON_3GPP:
        return TRI_NO;
    case NEEDS_IAB_NODE:
    case NEEDS_SNPN:
    case NEEDS_UAS:
        return TRI_UNKNOWN;
    default:
        return TRI_YES;
    }
}

/* Only an attach or a TAU that is not periodic shows the UE's mode of operation and its other RATs. */
static bool
describes_ue(const request_t *request)
{
    return request && !nas_is_service_request(request->type) && !request_is_periodic(request);
}

/* 8.2.4 and 8.2.29: a UE with 2G or 3G gives its MS network capability. */
static tri_t
is_lte_only(const ue_t *ue, const request_t *request)
{
    if (ue_supports(ue, CAPABILITY_N1_MODE) == TRI_YES)
        return TRI_NO;
    return describes_ue(request) ? tri(!request_has(request, IE_MS_NETWORK_CAPABILITY)) : TRI_UNKNOWN;
}

circumstances_t
circumstances_of(const step_t *step, refusal_t refusal, const cause_t *cause)
{
    const event_t *event = step->event;
    const request_t *request = step->request;
    bool falls_back = request && request_is_cs_fallback(request);

    return (circumstances_t){
        .system = event->system,
        .refusal = refusal,
        .protection = event->protection,
        .combined = request ? tri(request->combined) : TRI_UNKNOWN,
        .condition_met = condition_met(step, cause_condition(cause, refusal)),
        .at_home = imsi_is_at_home(step->imsi, event->connection.tai.plmn),
        .emergency = request && request->emergency,
        .cs_ps = describes_ue(request) ? tri(request->combined) : step->ue->registration.cs_attached,
        .lte_only = is_lte_only(step->ue, request),
        .csg_cell = event->connection.csg_cell,
        .cs_fallback = request ? tri(falls_back) : TRI_UNKNOWN,
        .originates_cs_fallback = falls_back && request->subtype != SERVICE_MT_CSFB,
        .restricts_technology = nas_has(&event->nas, IE_ACCESS_TECHNOLOGY_CONTROL),
        .bars_satellite = event->nas.extended_cause & EXTENDED_CAUSE_NO_SATELLITE,
        .lists_forbidden_tas = nas_has(&event->nas, IE_FORBIDDEN_FOR_ROAMING),
    };
}
