/* Which requests may pass T3346 (TS 24.301 5.3.9, 5.5.1.2.6 m, 5.5.3.2.6 l, 5.6.1.6 m), for the model and the rules.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "procedure/backoff.h"

const char *
exemption_text(exemption_t exemption)
{
    static const char *const texts[] = {
        [EXEMPT_NONE] = NULL,
        [EXEMPT_EMERGENCY] = "emergency",
        [EXEMPT_PAGING] = "paging",
        [EXEMPT_HIGH_PRIORITY] = "high-priority access",
        [EXEMPT_CONNECTED] = "connected mode",
        [EXEMPT_EXCEPTION_DATA] = "exception data",
        [EXEMPT_DUAL_PRIORITY] = "dual priority",
        [EXEMPT_IMSI_OFFSET] = "IMSI offset request",
        [EXEMPT_UNAVAILABILITY] = "unavailability report",
        [EXEMPT_ELEVATED_SIGNALLING] = "elevated signalling",
        [EXEMPT_OTHER_PLMN] = "change of PLMN",
        [EXEMPT_OTHER_RAT] = "return from another RAT",
    };

    return texts[exemption];
}

exemption_t
urgent_exemption(const ue_t *ue, const event_t *event, uint32_t since)
{
    if (ue_in_emergency(ue, event))
        return EXEMPT_EMERGENCY;
    if (event_answers_paging(event) || ue->radio.paging_frame > since)
        return EXEMPT_PAGING;
    return event->connection.access == ACCESS_HIGH_PRIORITY || event->nas.n1.service_type == N1_SERVICE_HIGH_PRIORITY
               ? EXEMPT_HIGH_PRIORITY
               : EXEMPT_NONE;
}

bool
has_left_plmn(const ue_t *ue, const event_t *event, const answer_t *origin)
{
    plmn_t plmn = event->connection.tai.plmn;

    return plmn && origin->tai.plmn && registration_equates(&ue->registration, plmn, origin->tai.plmn) != TRI_YES;
}

exemption_t
t3346_exemption(const ue_t *ue, const event_t *event, const request_t *request)
{
    const ue_timer_t *timer = ue_timer(ue, T3346);
    const nas_message_t *nas = &event->nas;

    if (!timer->frame)
        return EXEMPT_NONE;

    const request_t *rejected = timer->origin->request;
    exemption_t urgent = urgent_exemption(ue, event, timer->frame);

    if (urgent)
        return urgent;
    if (event->from_idle == TRI_NO && (nas->type == NAS_TAU_REQUEST || nas_has(nas, IE_UE_REQUEST_TYPE)))
        return EXEMPT_CONNECTED;
    if (event->connection.access == ACCESS_EXCEPTION_DATA &&
        !(rejected && rejected->connection.access == ACCESS_EXCEPTION_DATA))
        return EXEMPT_EXCEPTION_DATA;
    if (nas->n1.service_type == N1_SERVICE_ELEVATED_SIGNALLING)
        return EXEMPT_ELEVATED_SIGNALLING;
    if (rejected && rejected->low_priority && !request->low_priority)
        return EXEMPT_DUAL_PRIORITY;
    if (nas->type == NAS_TAU_REQUEST && nas_has(nas, IE_IMSI_OFFSET))
        return EXEMPT_IMSI_OFFSET;
    if (nas_has(nas, IE_UNAVAILABILITY))
        return EXEMPT_UNAVAILABILITY;
    if (has_left_plmn(ue, event, timer->origin))
        return EXEMPT_OTHER_PLMN;
    /* To get that identity it was served on another RAT, which we didn't see and which ends the timer. */
    if (request->from_other_rat && !request->is_traced && !answer_is_from_gprs(timer->origin) &&
        !(rejected && rejected->from_other_rat) && ue->registration.attach_frame < timer->frame)
        return EXEMPT_OTHER_RAT;
    return EXEMPT_NONE;
}
