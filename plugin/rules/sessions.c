/* The waits that hold back a UE's request for service or for a PDN connection: T3325 and T3396.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "procedure/congestion.h"
#include "procedure/service.h"
#include "rules/common.h"
#include "rules/families.h"

#define CROSSING SECONDS(1) /* a request this soon after a reject may have been on its way */

/* 5.6.1.6 c */
static void
check_t3325(judge_t *judge)
{
    const event_t *event = judge->event;
    const ue_timer_t *timer = ue_timer(judge->ue, T3325);
    const granted_t *granted = &judge->ue->granted;
    bool may_have_slept = /* 5.3.11: PSM stops the timer */
        granted->power_saving && event->time - timer->start >= less_margin(judge->settings, SECONDS(granted->t3324));

    if (timer_surely_runs(timer, event->time, judge->settings) && !may_have_slept &&
        service_is_counted(judge->ue, judge->request))
        report(judge,
               (charge_t){.frame = timer->frame,
                          .what = "The last unanswered request",
                          .doubts = access_doubts(judge) | UNLESS(HELD_UP)},
               "%s sent at least %.1f s before T3325 ran out, after five that got no answer", event->nas.name,
               in_seconds(timer_remaining(timer, event->time)));
}

/* 6.3.5, 6.5.5 */
static const char *
t3396_exemption(const judge_t *judge, const ue_timer_t *timer)
{
    if (judge->event->connection.access == ACCESS_HIGH_PRIORITY)
        return exemption_text(EXEMPT_HIGH_PRIORITY);
    if (judge->event->connection.access == ACCESS_EXCEPTION_DATA)
        return exemption_text(EXEMPT_EXCEPTION_DATA);
    return timer->low_priority && !judge->event->nas.esm.low_priority ? exemption_text(EXEMPT_DUAL_PRIORITY) : NULL;
}

/* A UE that missed the reject repeats its request after T3482, under the same transaction identity (6.5.1.5 a). */
static doubt_set_t
t3396_delivery_doubts(const judge_t *judge, const ue_timer_t *timer)
{
    const event_t *event = judge->event;
    uint32_t secure_frame = judge->ue->signalling.secure_frame;
    usec_t elapsed = event->time - timer->start;

    if (event->nas.esm.transaction == timer->transaction && elapsed >= less_margin(judge->settings, T3482_VALUE))
        return UNLESS(NOT_HEARD);
    if (elapsed < CROSSING)
        return UNLESS(DELIVERY);
    return vantage_is_log(event->vantage) || (secure_frame && secure_frame < timer->frame) ? 0 : UNLESS(DELIVERY);
}

static doubt_set_t
t3396_doubts(const judge_t *judge, const ue_timer_t *timer)
{
    const ue_t *ue = judge->ue;
    const event_t *event = judge->event;
    bool has_attached = event->nas.type == NAS_ATTACH_REQUEST || ue->registration.attach_frame > timer->frame;
    doubt_set_t doubts = t3396_delivery_doubts(judge, timer) | ue_doubts_since(ue, timer->frame) | access_doubts(judge);

    /* A detach or paging that stops the timer also leads to an attach. */
    if (has_attached)
        doubts |= UNLESS(UNSEEN) | UNLESS(OTHER_USIM) | (timer->is_deactivated ? UNLESS(POWER_CYCLE) : 0);
    if (event->connection.access == ACCESS_EMERGENCY)
        doubts |= UNLESS(EMERGENCY);
    if (ue->abilities.knows_release_10 != TRI_YES) /* T3396 came with it */
        doubts |= UNLESS(OTHER_RELEASE);
    return doubts;
}

static const char *
describe_apn(const judge_t *judge, const esm_message_t *esm)
{
    if (esm->apn[0])
        return wmem_strdup_printf(judge->memory, "for APN \"%s\"", esm->apn);
    return esm->linked_bearer ? "for that APN" : "without an APN";
}

/* A modification is not judged: it may release resources, or report a change of PS data off (6.5.4.1). */
static void
check_t3396(judge_t *judge)
{
    const event_t *event = judge->event;
    const esm_message_t *esm = &event->nas.esm;

    if (!ue_timer(judge->ue, T3396)->frame || esm->type == NAS_BEARER_MODIFICATION_REQUEST ||
        event->nas.type == NAS_CP_SERVICE_REQUEST)
        return;
    if (event->vantage == VANTAGE_UE && event->protection == PROTECTION_UNKNOWN) /* its copy in RRC has the NAS COUNT */
        return;

    const ue_timer_t *timer = timers_find_for(judge->ue->timers, T3396, congestion_apn_of(judge->ue, esm));

    if (!timer->is_deactivated && !timer_surely_runs(timer, event->time, judge->settings))
        return;

    const char *exemption = t3396_exemption(judge, timer);
    const char *apn = describe_apn(judge, esm);
    charge_t charge = {
        .origin = timer->origin,
        .frame = timer->frame,
        .what = "ESM cause #26",
        .doubts = t3396_doubts(judge, timer),
        .ruled_out = "a lost reject, high-priority access, a message that stops the timer",
        .is_note = exemption != NULL,
    };

    if (exemption)
        report(judge, charge, "%s %s during T3396, allowed: %s", event->nas.name, apn, exemption);
    else if (timer->is_deactivated)
        report(judge, charge, "%s %s, which a deactivated T3396 bars until a power cycle", event->nas.name, apn);
    else
        report(judge, charge, "%s %s sent %s%.1f s before T3396 ran out", event->nas.name, apn,
               timer->earliest < timer->latest ? "at least " : "", in_seconds(timer_remaining(timer, event->time)));
}

/* clang-format off */
static const rule_t rules[] = {
    {"t3325_service", SIDE_UE, S, S, NAS("5.6.1.6 c"), "Service request during T3325, after five that got no answer",
     "Paging, an emergency, high priority, exception data, a new registration, a lost radio link, or a UE from before "
     "Release 12",
     .on = ON(STARTS(P(SERVICE))), .check = check_t3325, .doubts = UNLESS(UNSEEN) | UNLESS(OTHER_RELEASE),
     .visibility = SEEN_WITH_CELL},
    {"t3396_request", SIDE_UE, V, V, NAS("6.5.1.4.2"), "Request for an APN while its T3396 runs",
     "Another APN, an emergency, access class 11 to 15, dual priority, a repeat after a lost reject, or a message of the "
     "network that stops the timer",
     .on = ON(AT(M(MESSAGE))), .check = check_t3396, .visibility = UNSURE_IN_NAS},
};
/* clang-format on */

const family_t session_rules = {"Service and sessions", rules, G_N_ELEMENTS(rules)};
