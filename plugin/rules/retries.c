/* Retries after a failure, and the periodic update.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "rules/common.h"
#include "rules/families.h"

/* No clause forbids a request during T3411 or T3402 as such; 5.2.3.2.2 and 5.2.2.3.3 list what may trigger one. */
static const char *
retry_exemption(const judge_t *judge, const ue_timer_t *timer)
{
    const event_t *event = judge->event;
    const answer_t *origin = timer->origin;
    const request_t *failed = origin ? origin->request : ue_pending(judge->ue)->request;
    const char *urgent = urgent_reason(judge, timer->frame);

    if (urgent)
        return urgent;
    if ((origin && tai_same(event->connection.tai, origin->tai) == TRI_NO) ||
        (failed && tai_same(event->connection.tai, failed->connection.tai) == TRI_NO))
        return "new tracking area";
    if (event->connection.access == ACCESS_MO_VOICE)
        return "voice call";
    if (event->system == SYSTEM_5GS && event->connection.access == ACCESS_MO_DATA) /* TS 24.501 5.2.3.2.3, 4.5.6 */
        return "IMS registration";
    if (event->connection.access == ACCESS_EXCEPTION_DATA)
        return "exception data";
    if (judge->request->from_other_rat && !(failed && failed->from_other_rat))
        return "arrival from another RAT";
    if (origin && origin->type == NAS_ATTACH_REJECT && origin->cause_number == CAUSE_ESM_FAILURE &&
        event->system == SYSTEM_EPS)
        return "another APN may be tried at once";
    /* In NORMAL-SERVICE and ATTEMPTING-TO-UPDATE-MM, every trigger of 5.5.3.2.2 holds. */
    if (judge->ue->registration.status != STATUS_EU2_NOT_UPDATED && event->nas.type == NAS_TAU_REQUEST &&
        request_has_new_trigger(judge->request, failed))
        return "a new trigger";
    if (judge->ue->granted.power_saving &&
        event->time - timer->start >= less_margin(judge->settings, SECONDS(judge->ue->granted.t3324)))
        return "power saving mode"; /* 5.3.11 */
    return NULL;
}

/* Whether this request is of the kind that the timer holds back. */
static bool
is_retry(const judge_t *judge, const ue_timer_t *timer)
{
    const answer_t *origin = timer->origin;
    const request_t *failed = origin ? origin->request : ue_pending(judge->ue)->request;
    bool awaits_attach = origin && (origin->type == NAS_ATTACH_REJECT || origin->type == NAS_DETACH_REQUEST);

    if (failed && failed->type == NAS_ATTACH_REQUEST && !(origin && origin->type == NAS_ATTACH_ACCEPT))
        awaits_attach = true;
    return judge->event->nas.type == (awaits_attach ? NAS_ATTACH_REQUEST : NAS_TAU_REQUEST);
}

static void
check_early_retry(judge_t *judge, timer_id_t id)
{
    const ue_t *ue = judge->ue;
    const event_t *event = judge->event;
    const ue_timer_t *timer = ue_timer(ue, id);

    /* An unanswered attempt ended at a time that we don't know; only T3402 is long enough to judge from it. */
    if (!timer_surely_runs(timer, event->time, judge->settings) || !is_retry(judge, timer) ||
        (id == T3411 && !timer->origin))
        return;

    const char *exemption = retry_exemption(judge, timer);
    charge_t charge = {

        .origin = timer->origin,
        .frame = timer->frame,
        .what = "Fifth failed attempt",
        .doubts = ue_doubts_since(ue, timer->frame) | (access_doubts(judge) & UNLESS(NO_ACCESS_CAUSE)) |
                  (event->connection.tai.plmn ? 0 : UNLESS(NO_CELL)) |
                  (id == T3402 && !ue->granted.knows_t3402 ? UNLESS(TIMER_VALUE) : 0),
        .is_note = exemption != NULL,
    };

    if (event->nas.type == NAS_ATTACH_REQUEST) {
        charge.clause = "TS 24.301 5.5.1.2.6";
        charge.doubts |= UNLESS(POWER_CYCLE);
    }
    /* The network doesn't see where else the UE has been, and a visit to any other TA ends the wait. */
    if (id == T3402 && event->vantage != VANTAGE_UE && (charge.doubts & (UNLESS(UNSEEN) | UNLESS(NO_CELL))) &&
        (event->sequence_mask || charge.doubts & UNLESS(NO_CELL) || event->time - timer->start > DETOUR_MIN))
        charge.is_note = true;
    if (exemption)
        report(judge, charge, "%s sent during %s, allowed: %s", event->nas.name, timer_info[id].name, exemption);
    else
        report(judge, charge, "%s sent %.1f s before %s ran out", event->nas.name,
               in_seconds(timer_remaining(timer, event->time)), timer_info[id].name);
}

static void
check_t3402_early(judge_t *judge)
{
    check_early_retry(judge, T3402);
}

static void
check_t3411_early(judge_t *judge)
{
    check_early_retry(judge, T3411);
}

static void
check_protocol_error_retry(judge_t *judge)
{
    const ue_timer_t *timer = ue_timer(judge->ue, T3411);
    answer_t *origin = timer->origin;

    if (origin && origin->cause && origin->cause->protocol_error && nas_is_reject(origin->type) &&
        is_retry(judge, timer) && !retry_exemption(judge, timer) &&
        judge->event->time - origin->time < less_margin(judge->settings, ue_t3402(judge->ue, judge->settings)))
        report(judge, (charge_t){.origin = origin},
               "Retry %.1f s after a protocol error, where the UE should wait for T3402",
               seconds_since(judge, origin->time));
}

static void
check_t3430_repeat(judge_t *judge)
{
    const event_t *event = judge->event;
    const request_t *first = ue_pending(judge->ue)->request;

    if (event->nas.type != NAS_TAU_REQUEST || !first || first->type != NAS_TAU_REQUEST || first->provisional ||
        ue_pending(judge->ue)->obscured || tai_same(event->connection.tai, first->connection.tai) == TRI_NO)
        return;

    /* On a new connection, a failure that we didn't see and T3411 explain anything from 10 s on. */
    bool same_connection = event->connection.id && event->connection.id == first->connection.id;
    usec_t wait = same_connection ? t3430_value(ue_mode(judge->ue, judge->settings)).earliest : T3411_VALUE;

    if (event->time - first->time < less_margin(judge->settings, wait) &&
        (same_connection || !ue_pending(judge->ue)->failed))
        report(judge, (charge_t){.frame = first->frame, .what = "TAU Request"},
               "Second TAU Request %.1f s after the first, which has no answer yet", seconds_since(judge, first->time));
}

/* 5.3.5. The UE may have gone idle right after its last uplink, so the time counts from there. */
static void
check_periodic_early(judge_t *judge)
{
    const ue_t *ue = judge->ue;
    usec_t t3412 = ue_t3412(ue, judge->settings);
    charge_t charge = {
        .origin = ue->granted.t3412_origin,
        .frame = ue->trace.uplink_frame,
        .what = "Last uplink",
        /* An Accept that the UE missed leaves its last update owing. Without one, T3412 is the user's guess. */
        .doubts = ue_doubts_since(ue, ue->granted.t3412_origin ? ue->granted.t3412_origin->frame : 0) |
                  (ue->history.last_answer ? ue->history.last_answer->doubts : UNLESS(UNSEEN)) |
                  (ue->granted.may_have_missed_t3412 ? UNLESS(NOT_HEARD) : 0) |
                  (ue->granted.knows_t3412 && judge->event->vantage != VANTAGE_NAS ? 0 : UNLESS(UNSEEN)),
        .ruled_out = "another Accept in between",
    };

    if (!request_is_periodic(judge->request) || ue->registration.tau_owed || !ue->trace.uplink_frame ||
        ue_timer(ue, T3346)->frame)
        return;
    if (ue->granted.t3412_origin && ue->granted.knows_t3412 && !t3412)
        report(judge, charge, "Periodic TAU, though the network deactivated T3412");
    else if (t3412 && judge->event->time - ue->trace.uplink_time < less_margin(judge->settings, t3412))
        report(judge, charge, "Periodic TAU %.1f s after the UE's last message, though T3412 is %.0f s",
               seconds_since(judge, ue->trace.uplink_time), in_seconds(t3412));
}

static void
check_periodic_late(judge_t *judge)
{
    const ue_timer_t *timer = ue_timer(judge->ue, T3412);

    report(judge, (charge_t){.frame = timer->frame, .what = "Release"},
           "No periodic TAU in the %.1f s since T3412 ran out", seconds_since(judge, timer_latest_end(timer)));
}

/* clang-format off */
#define RETRY_EXCUSES \
    "A new TA or PLMN, paging, an emergency, high priority, a voice call, exception data, or arrival from another RAT"

static const rule_t rules[] = {
    {"t3402_early", SIDE_UE, S, S, NAS("5.5.3.2.6"), "Retry before T3402 ran out",
        "As for t3411_early. Also a short T3402 from an earlier Accept",
        .clause_5gs = N1("5.5.1.3.7"),
        .on = ON(STARTS(REGISTRATIONS)), .check = check_t3402_early, .doubts = UNLESS(HIDDEN_TRIGGER),
        .breaks = DO(RETRY) | DO(START_T3402), .group = GROUP_ACCESS},
    {"t3411_early", SIDE_UE, S, S, NAS("5.5.3.2.6"), "Retry before T3411 ran out",
        RETRY_EXCUSES,
        .clause_5gs = N1("5.5.1.3.7"),
        .on = ON(STARTS(REGISTRATIONS)), .check = check_t3411_early, .doubts = UNLESS(HIDDEN_TRIGGER),
        .breaks = DO(RETRY), .group = GROUP_ACCESS},
    {"protocol_error_retry", SIDE_UE, N, N, NAS("5.5.3.2.6 d"), "Quick retry after a protocol error",
        "Waiting for T3402 is only recommended",
        .clause_5gs = N1("5.5.1.3.7 d"),
        .on = ON(STARTS(REGISTRATIONS)), .check = check_protocol_error_retry, .group = GROUP_ACCESS},
    {"t3430_repeat", SIDE_UE, N, N, NAS("5.5.3.2.6"), "Second TAU Request while T3430 runs",
        "A new TA, a request that the lower layers failed to send, or a release followed by T3411",
        .clause_5gs = N1("5.5.1.3.7"),
        .on = ON(STARTS(P(TAU))), .check = check_t3430_repeat, .group = GROUP_ACCESS},
    {"periodic_early", SIDE_UE, V, V, NAS("5.3.5"), "Periodic TAU before T3412 ran out",
        "A retry of a failed periodic TAU, or a T3412 changed by an unreadable Accept",
        .clause_5gs = N1("5.3.7"),
        .on = ON(STARTS(P(TAU))), .check = check_periodic_early, .group = GROUP_ACCESS},
    {"periodic_late", SIDE_UE, N, N, NAS("5.3.5"), "No periodic TAU after T3412 ran out",
        "The UE is off, out of coverage, or was active elsewhere",
        .clause_5gs = N1("5.3.7"),
        .on = ON(EXPIRES(WAIT_PERIODIC)), .check = check_periodic_late, .visibility = SEEN_WITH_CELL},
};
/* clang-format on */

const family_t retry_rules = {"Retries", rules, G_N_ELEMENTS(rules)};
