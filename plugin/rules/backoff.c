/* The back-off timers: T3346, T3442, T3447 and T3448.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "codec/nas5gs/elements.h"
#include "rules/common.h"
#include "rules/families.h"

static doubt_set_t
t3346_doubts(const judge_t *judge, const ue_timer_t *timer)
{
    const answer_t *origin = timer->origin;
    doubt_set_t doubts = access_doubts(judge) | ue_doubts_since(judge->ue, timer->frame);

    if (!judge->event->connection.tai.plmn || !origin->tai.plmn)
        doubts |= UNLESS(NO_CELL);
    if (!origin->request && origin->type != NAS_DETACH_REQUEST)
        doubts |= UNLESS(UNSEEN);
    /* A reject that the capture lacks may have forbidden this other PLMN, which then is not equivalent. */
    if (judge->ue->trace.hole_frame && judge->event->connection.tai.plmn != origin->tai.plmn)
        doubts |= UNLESS(UNSEEN);
    if (judge->ue->registration.may_have_isr)
        doubts |= UNLESS(ISR);
    if (judge->rule->only_5gs && judge->event->nas.type == NAS_ATTACH_REQUEST && !judge->event->sequence_mask)
        doubts |= UNLESS(OTHER_USIM);
    /* A UE that missed the reject of its update holds no T3346 when it is switched on again. */
    if (judge->rule->only_5gs && judge->event->nas.type == NAS_ATTACH_REQUEST && origin->type == NAS_TAU_REJECT &&
        judge->event->vantage != VANTAGE_UE && !origin->surely_heard)
        doubts |= UNLESS(POWER_CYCLE);
    if (judge->rule->only_5gs && judge->event->nas.n1.registration_type == REGISTRATION_MOBILITY &&
        ue_supports(judge->ue, CAPABILITY_MULTI_USIM) == TRI_YES) /* TS 24.501 5.5.1.3.7 a 9 */
        doubts |= UNLESS(MULTI_USIM);
    /* A UE that missed the reject may ask for service at any time, where it is still updated. */
    if (nas_is_service_request(judge->event->nas.type) && judge->event->vantage != VANTAGE_UE && !origin->surely_heard)
        doubts |= UNLESS(DELIVERY);
    if (origin->protection == PROTECTION_NONE &&
        judge->event->time - timer->start >= less_margin(judge->settings, SECONDS(origin->backoff)))
        doubts |= UNLESS(TOOK_VALUE);
    return doubts;
}

static void
check_t3346(judge_t *judge)
{
    const ue_timer_t *timer = ue_timer(judge->ue, T3346);
    const nas_message_t *nas = &judge->event->nas;

    if (!timer_surely_runs(timer, judge->event->time, judge->settings))
        return;

    const char *exemption = exemption_text(t3346_exemption(judge->ue, judge->event, judge->request));
    charge_t charge = {

        .origin = timer->origin,
        .doubts = t3346_doubts(judge, timer),
        .clause = judge->rule->only_5gs && nas->type == NAS_ATTACH_REQUEST ? N1("5.5.1.2.7 a") : NULL,
        .ruled_out = "paging, emergency, high-priority access, change of PLMN",
        .is_note = exemption != NULL,
    };

    if (exemption)
        report(judge, charge, "%s sent during T3346, allowed: %s", nas->name, exemption);
    else
        report(judge, charge, "%s sent %s%.1f s before T3346 ran out", nas->name,
               timer->earliest < timer->latest ? "at least " : "",
               in_seconds(timer_remaining(timer, judge->event->time)));
}

/* Reports a request that `timer` holds back, unless there is an exemption. */
static void
check_wait(judge_t *judge, timer_id_t id, const char *exemption, doubt_set_t doubts)
{
    const ue_timer_t *timer = ue_timer(judge->ue, id);
    const char *name = judge->event->nas.name;
    charge_t charge = {

        .origin = timer->origin,
        .frame = timer->frame,
        .what = "Release",
        .doubts = doubts | ue_doubts_since(judge->ue, timer->frame),
        .is_note = exemption != NULL,
    };

    if (!timer_surely_runs(timer, judge->event->time, judge->settings))
        return;
    if (exemption)
        report(judge, charge, "%s sent during %s, allowed: %s", name, timer_info[id].name, exemption);
    else
        report(judge, charge, "%s sent %.1f s before %s ran out", name,
               in_seconds(timer_remaining(timer, judge->event->time)), timer_info[id].name);
}

/* 5.6.1.5, #39 */
static void
check_t3442(judge_t *judge)
{
    const nas_message_t *nas = &judge->event->nas;

    if (nas->type == NAS_EXTENDED_SERVICE_REQUEST &&
        (nas->subtype == SERVICE_MO_CSFB || nas->subtype == SERVICE_EMERGENCY_CSFB))
        check_wait(judge, T3442, event_is_emergency(judge->event) ? "emergency" : NULL, 0);
}

static const char *
iot_exemption(const judge_t *judge)
{
    if (judge->event->connection.access == ACCESS_EXCEPTION_DATA)
        return "exception data";
    if (judge->request->paged)
        return "paging";
    /* Paging doesn't stop these timers, so an earlier one excuses nothing. */
    return urgent_reason(judge, UINT32_MAX);
}

/* 5.3.17, 5.5.3.2.6 o */
static void
check_t3447(judge_t *judge)
{
    const nas_message_t *nas = &judge->event->nas;
    bool for_multi_usim = nas_has(nas, IE_IMSI_OFFSET) || nas_has(nas, IE_UE_REQUEST_TYPE);
    bool wants_service = nas->type == NAS_TAU_REQUEST      ? nas->flag || nas->signalling_active
                         : nas->type == NAS_ATTACH_REQUEST ? nas->esm.type == NAS_PDN_CONNECTIVITY_REQUEST
                                                           : true;

    if (nas->system == SYSTEM_5GS && !nas_is_service_request(nas->type)) /* TS 24.501 5.5.1.2.7 l, 5.5.1.3.7 m */
        wants_service = nas->flag || n1_has(nas, N1_IE_UPLINK_DATA);

    const answer_t *last = judge->ue->history.last_answer;

    if (wants_service && judge->event->from_idle == TRI_YES && !judge->request->from_other_rat &&
        !(last && has_left_plmn(judge->ue, judge->event, last)))
        check_wait(judge, T3447, for_multi_usim ? "multi-USIM request" : iot_exemption(judge),
                   access_doubts(judge) | (nas->type == NAS_ATTACH_REQUEST ? UNLESS(OTHER_USIM) : 0));
}

/* 5.5.3.2.6 la, 5.6.1.6 o */
static void
check_t3448(judge_t *judge)
{
    const nas_message_t *nas = &judge->event->nas;
    const answer_t *origin = ue_timer(judge->ue, T3448)->origin;
    bool sends_data =
        nas->type == NAS_TAU_REQUEST
            ? nas->signalling_active
            : nas->type == NAS_CP_SERVICE_REQUEST && (nas_has(nas, IE_ESM_CONTAINER) || n1_has(nas, N1_IE_SMALL_DATA));

    if (origin && sends_data && judge->event->from_idle != TRI_NO)
        check_wait(judge, T3448,
                   has_left_plmn(judge->ue, judge->event, origin) ? "change of PLMN" : iot_exemption(judge),
                   access_doubts(judge));
}

static void
check_tau_missing(judge_t *judge)
{
    const ue_timer_t *timer = ue_timer(judge->ue, T3346);

    if (timer->origin)
        report(judge, (charge_t){.origin = timer->origin}, "No TAU in the %.1f s since T3346 ran out",
               seconds_since(judge, timer_latest_end(timer)));
}

/* clang-format off */
#define T3346_EXCUSES \
    "Paging, an emergency, access class 11 to 15, exception data, dual priority, a PLMN that is not equivalent, " \
    "\"re-attach required\", a later reject with a shorter value, or a reject that the UE never heard"

static const rule_t rules[] = {
    {"t3346_tau", SIDE_UE, V, V, NAS("5.5.3.2.6 l"), "TAU from idle mode while T3346 runs",
        T3346_EXCUSES ". Also connected mode, an IMSI offset request and an unavailability report",
        .on = ON(STARTS(P(TAU) | P(RAU))), .check = check_t3346, .breaks = DO(START_T3346), .group = GROUP_ACCESS,
        .visibility = UNSURE_IN_NAS},
    {"t3346_attach", SIDE_UE, S, S, NAS("5.5.1.2.6 m"), "Attach while T3346 runs",
        "As for t3346_tau, except connected mode. A clean power cycle is no excuse",
        .on = ON(STARTS(P(ATTACH) | P(GPRS_ATTACH))), .check = check_t3346,
        .doubts = UNLESS(UNSEEN) | UNLESS(OTHER_USIM), .breaks = DO(START_T3346), .group = GROUP_ACCESS,
        .visibility = UNSURE_IN_NAS},
    {"t3346_registration", SIDE_UE, V, V, N1("5.5.1.3.7 a"), "5G registration while T3346 runs",
        "As for t3346_tau. Also a Configuration Update Command, a NAS message for the UE, and a multi-USIM UE that "
        "wants a new 5G-GUTI",
        .clause_5gs = N1("5.5.1.3.7 a"), .only_5gs = true,
        .on = ON(STARTS(REGISTRATIONS)), .check = check_t3346, .breaks = DO(START_T3346), .group = GROUP_ACCESS,
        .visibility = UNSURE_IN_NAS},
    {"t3346_service", SIDE_UE, V, V, NAS("5.6.1.6 m"), "Service request while T3346 runs",
        "As for t3346_tau. Also emergency CS fallback, and a multi-USIM UE that asks to be released",
        .clause_5gs = N1("5.6.1.7 c"),
        .on = ON(STARTS(P(SERVICE))), .check = check_t3346, .breaks = DO(START_T3346), .group = GROUP_ACCESS,
        .visibility = UNSURE_IN_NAS},
    {"tau_missing", SIDE_UE, N, N, NAS("5.2.3.2.2"), "No TAU after T3346 ran out",
        "The update is no longer needed, or the UE is off, out of coverage or elsewhere",
        .clause_5gs = N1("5.2.3.2.3"),
        .on = ON(EXPIRES(WAIT_TAU)), .check = check_tau_missing},
    {"t3442_csfb", SIDE_UE, S, S, NAS("5.6.1.5"), "CS fallback call while T3442 runs",
        "An emergency or incoming call, or a TAU in between",
        .on = ON(STARTS(P(SERVICE))), .check = check_t3442, .doubts = UNLESS(UNSEEN), .breaks = DO(START_T3442),
        .group = GROUP_ACCESS},
    {"t3447_access", SIDE_UE, S, S, NAS("5.3.17"), "Request for service during the service gap T3447",
        "Paging, an emergency, high priority, exception data, a TAU with no active flag, an attach with no PDN",
        .clause_5gs = N1("5.3.17"),
        .on = ON(STARTS(REQUESTS)), .check = check_t3447, .doubts = UNLESS(UNSEEN), .group = GROUP_ACCESS,
        .visibility = SEEN_WITH_CELL},
    {"t3448_access", SIDE_UE, S, S, NAS("5.3.9A"), "Control plane data while T3448 runs",
        "Paging, high priority, exception data, another PLMN, an Accept without T3448, or a power cycle",
        .clause_5gs = N1("5.6.1.7 m"),
        .on = ON(STARTS(REQUESTS)), .check = check_t3448, .doubts = UNLESS(UNSEEN), .breaks = DO(START_T3448),
        .group = GROUP_ACCESS, .visibility = UNSURE_IN_NAS},
};
/* clang-format on */

const family_t backoff_rules = {"Back-off", rules, G_N_ELEMENTS(rules)};
