/* The back-off timers: T3346, T3442, T3447 and T3448.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "rules/families.h"

static doubt_set_t
t3346_doubts(const judge_t *judge, const ue_timer_t *timer)
{
    const answer_t *origin = timer->origin;
    doubt_set_t doubts = access_doubts(judge) | context_doubts_since(judge->ue, timer->frame);

    if (!judge->event->connection.tai.plmn || !origin->tai.plmn)
        doubts |= UNLESS(NO_CELL);
    if (!origin->request)
        doubts |= UNLESS(UNSEEN);
    if (judge->ue->isr == TRI_YES)
        doubts |= UNLESS(ISR);
    /* A UE that missed the reject may ask for service at any time, where it is still updated. */
    if (nas_is_service_request(judge->event->nas.type) && judge->event->vantage != VANTAGE_UE && !origin->surely_heard)
        doubts |= UNLESS(DELIVERY);
    if (origin->protection == PROTECTION_NONE &&
        judge->event->time - timer->start >= less_margin(judge->settings, SECONDS(origin->backoff)))
        doubts |= UNLESS(TOOK_VALUE);
    return doubts;
}

void
judge_t3346(judge_t *judge)
{
    const ue_timer_t *timer = &judge->ue->timers[T3346];
    const nas_message_t *nas = &judge->event->nas;

    if (!timer_surely_runs(timer, judge->event->time, judge->settings))
        return;

    const char *exemption = exemption_text(t3346_exemption(judge->ue, judge->event, judge->request));
    charge_t charge = {
        .rule = nas_is_service_request(nas->type)                              ? RULE_T3346_SERVICE
                : nas->type == NAS_TAU_REQUEST || nas->type == NAS_RAU_REQUEST ? RULE_T3346_TAU
                                                                               : RULE_T3346_ATTACH,
        .origin = timer->origin,
        .doubts = t3346_doubts(judge, timer),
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
judge_wait(judge_t *judge, rule_id_t rule, timer_id_t id, const char *exemption, doubt_set_t doubts)
{
    const ue_timer_t *timer = &judge->ue->timers[id];
    const char *name = judge->event->nas.name;
    charge_t charge = {
        .rule = rule,
        .origin = timer->origin,
        .frame = timer->frame,
        .what = "Release",
        .doubts = doubts | context_doubts_since(judge->ue, timer->frame),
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
judge_t3442(judge_t *judge)
{
    const nas_message_t *nas = &judge->event->nas;

    if (nas->type == NAS_EXTENDED_SERVICE_REQUEST &&
        (nas->subtype == SERVICE_MO_CSFB || nas->subtype == SERVICE_EMERGENCY_CSFB))
        judge_wait(judge, RULE_T3442_CSFB, T3442, event_is_emergency(judge->event) ? "emergency" : NULL, 0);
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
judge_t3447(judge_t *judge)
{
    const nas_message_t *nas = &judge->event->nas;
    bool for_multi_usim = nas_has(nas, IE_IMSI_OFFSET) || nas_has(nas, IE_UE_REQUEST_TYPE);
    bool wants_service = nas->type == NAS_TAU_REQUEST      ? nas->flag || nas->signalling_active
                         : nas->type == NAS_ATTACH_REQUEST ? nas->esm.type == NAS_PDN_CONNECTIVITY_REQUEST
                                                           : true;

    const answer_t *last = judge->ue->last_answer;

    if (wants_service && judge->event->from_idle == TRI_YES && !judge->request->from_other_rat &&
        !(last && has_left_plmn(judge->ue, judge->event, last)))
        judge_wait(judge, RULE_T3447_ACCESS, T3447, for_multi_usim ? "multi-USIM request" : iot_exemption(judge),
                   access_doubts(judge) | (nas->type == NAS_ATTACH_REQUEST ? UNLESS(OTHER_USIM) : 0));
}

/* 5.5.3.2.6 la, 5.6.1.6 o */
static void
judge_t3448(judge_t *judge)
{
    const nas_message_t *nas = &judge->event->nas;
    const answer_t *origin = judge->ue->timers[T3448].origin;
    bool sends_data = nas->type == NAS_TAU_REQUEST
                          ? nas->signalling_active
                          : nas->type == NAS_CP_SERVICE_REQUEST && nas_has(nas, IE_ESM_CONTAINER);

    if (origin && sends_data && judge->event->from_idle != TRI_NO)
        judge_wait(judge, RULE_T3448_ACCESS, T3448,
                   has_left_plmn(judge->ue, judge->event, origin) ? "change of PLMN" : iot_exemption(judge),
                   access_doubts(judge));
}

void
judge_backoff(judge_t *judge)
{
    judge_t3346(judge);
    judge_t3442(judge);
    judge_t3447(judge);
    judge_t3448(judge);
}

void
judge_tau_missing(judge_t *judge)
{
    const ue_timer_t *timer = &judge->ue->timers[T3346];

    if (timer->origin)
        report(judge, (charge_t){.rule = RULE_TAU_MISSING, .origin = timer->origin},
               "No TAU in the %.1f s since T3346 ran out", seconds_since(judge, timer->start + SECONDS(timer->latest)));
}
