/* What a UE, its request and the elements of a reject add to the meaning of an EMM cause.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "model/procedures.h"

/* Only an attach or a TAU that is not periodic shows the UE's mode of operation and its other RATs. */
static bool
describes_ue(const request_t *request)
{
    return request && !nas_is_service_request(request->type) && !request_is_periodic(request);
}

/* 8.2.4 and 8.2.29: a UE with 2G or 3G gives its MS network capability. */
static tri_t
is_lte_only(const context_t *context, const request_t *request)
{
    if (context_supports(context, CAPABILITY_N1_MODE) == TRI_YES)
        return TRI_NO;
    return describes_ue(request) ? tri(!request_has(request, IE_MS_NETWORK_CAPABILITY)) : TRI_UNKNOWN;
}

void
circumstances_add_particulars(circumstances_t *circumstances, const step_t *step)
{
    const nas_message_t *nas = &step->event->nas;
    const request_t *request = step->request;
    bool falls_back = request && request->type == NAS_EXTENDED_SERVICE_REQUEST && request->subtype < SERVICE_PACKET;

    circumstances->cs_ps = describes_ue(request) ? tri(request->combined) : step->context->cs_attached;
    circumstances->lte_only = is_lte_only(step->context, request);
    circumstances->csg_cell = step->event->connection.csg_cell;
    circumstances->cs_fallback = request ? tri(falls_back) : TRI_UNKNOWN;
    circumstances->originates_cs_fallback = falls_back && request->subtype != SERVICE_MT_CSFB;
    circumstances->restricts_technology = nas_has(nas, IE_ACCESS_TECHNOLOGY_CONTROL);
    circumstances->bars_satellite = nas->extended_cause & EXTENDED_CAUSE_NO_SATELLITE;
    circumstances->lists_forbidden_tas = nas_has(nas, IE_FORBIDDEN_FOR_ROAMING);
}
