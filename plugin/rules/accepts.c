/* The MME's TAU Accepts.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "rules/common.h"
#include "rules/families.h"

/* A charge that rests on the Accept being the answer to this request. */
static charge_t
against_request(const judge_t *judge, const char *clause)
{
    const request_t *request = judge->request;
    /* By then, or in another cell, the UE may have sent a second request. */
    bool may_be_superseded = judge->event->time - request->time >= less_margin(judge->settings, T3411_VALUE) ||
                             judge->ue->signalling.handed_over || ue_pending(judge->ue)->failed ||
                             ue_pending(judge->ue)->repeats;
    /* Or it is itself the second, after one that the capture lacks. */
    bool may_repeat =
        request->provisional || (request->from_idle == TRI_NO && judge->ue->trace.gap_frame >= request->frame);

    return (charge_t){

        .frame = request->frame,
        .what = "TAU Request",
        .doubts = (may_be_superseded ? UNLESS(PAIRING) : 0) | (may_repeat ? UNLESS(UNSEEN) : 0) |
                  (ue_pending(judge->ue)->obscured ? UNLESS(UNREADABLE) : 0) |
                  (judge->event->vantage == VANTAGE_NAS ? UNLESS(PAIRING) : 0), /* nothing ties the two together */
        .clause = clause,
    };
}

static void
check_accept_unprotected(judge_t *judge)
{
    if (judge->event->protection == PROTECTION_NONE)
        report(judge, (charge_t){.doubts = header_doubts(judge)},
               "TAU Accept without integrity protection, which the UE discards");
}

static void
check_accept_unauthenticated(judge_t *judge)
{
    const request_t *request = judge->request;

    if (judge->event->protection != PROTECTION_NONE && request && request->protection == PROTECTION_NONE &&
        !ue_pending(judge->ue)->secured && !ue_pending(judge->ue)->obscured && !judge->ue->signalling.secure_frame) {
        charge_t charge = against_request(judge, NULL);

        charge.doubts |= header_doubts(judge);
        report(judge, charge, "An unprotected TAU Request was accepted with neither authentication nor security mode");
    }
}

static void
check_elements(judge_t *judge)
{
    const nas_message_t *nas = &judge->event->nas;
    bool power_saving = nas_has(nas, IE_T3324) && nas_timer(nas, IE_T3324) != TIMER_DEACTIVATED;

    if (nas->subtype & RESULT_RESERVED)
        report(judge, (charge_t){.clause = "TS 24.301 9.9.3.13"}, "TAU Accept with the reserved update result %u",
               nas->subtype);
    if (nas_has(nas, IE_T3412_EXTENDED) && !nas_has(nas, IE_T3412))
        report(judge, (charge_t){.clause = "TS 24.301 8.2.26.2"},
               "TAU Accept gives an extended T3412 without the ordinary one");
    if (power_saving && nas->subtype & RESULT_ISR)
        report(judge, (charge_t){.clause = "TS 24.301 5.5.3.2.4"},
               "TAU Accept activates ISR together with power saving mode");
}

static void
check_elements_for_request(judge_t *judge)
{
    const nas_message_t *nas = &judge->event->nas;
    const request_t *request = judge->request;
    charge_t unasked = against_request(judge, "TS 24.301 5.5.3.2.4");

    if (request->combined && !nas_is_combined(nas) && !nas_has(nas, IE_CAUSE))
        report(judge, against_request(judge, "TS 24.301 8.2.26.8"),
               "A combined TAU was accepted for EPS only, with no EMM cause");
    if (request_is_periodic(request))
        return;
    if (!nas_has(nas, IE_T3412))
        report(judge, against_request(judge, "TS 24.301 8.2.26.2"), "Accept of a TAU that is not periodic lacks T3412");
    if (nas_has(nas, IE_T3324) && !request_has(request, IE_T3324))
        report(judge, unasked, "TAU Accept gives T3324, which the UE didn't ask for");
    if (nas_has(nas, IE_EXTENDED_DRX) && !request_has(request, IE_EXTENDED_DRX))
        report(judge, unasked, "TAU Accept gives extended DRX, which the UE didn't ask for");
    if (nas_has(nas, IE_T3412_EXTENDED) && !request->extended_periodic_timers &&
        !request_has(request, IE_T3412_EXTENDED))
        report(judge, unasked, "TAU Accept gives an extended T3412, which the UE didn't say it supports");
}

/* A lost connection can cut a procedure short unseen. One that is pending may be for a linked bearer. */
static bool
may_hide_esm_procedure(const judge_t *judge)
{
    const ue_t *ue = judge->ue;

    return !ue->sessions.settled || ue->sessions.pending || ue->trace.gap_frame >= judge->request->frame ||
           judge->event->shares_log;
}

/* 5.5.3.2.4 */
static void
check_bearer_status(judge_t *judge)
{
    const nas_message_t *nas = &judge->event->nas;
    const request_t *request = judge->request;

    if (!request || !request_has(request, IE_BEARER_STATUS))
        return;

    charge_t charge = against_request(judge, NULL);
    /* The MME keeps a bearer whose activation or deactivation is pending, and codes it as active (9.9.2.1). */
    unsigned revived = nas->bearers & ~request->bearers & ~judge->ue->sessions.pending;

    if (!nas_has(nas, IE_BEARER_STATUS) && request->bearers) {
        /* Otherwise an MME with no bearer left would have had to reject. */
        if (ue_supports(judge->ue, CAPABILITY_WITHOUT_PDN) != TRI_NO && !judge->ue->signalling.has_bearers)
            charge.doubts |= UNLESS(NO_BEARERS);
        report(judge, charge, "TAU Accept lacks the bearer status, though the request gave the UE's");
    } else if (revived && !ue_pending(judge->ue)->bearer_added) {
        if (request->from_idle != TRI_YES || may_hide_esm_procedure(judge))
            charge.doubts |= UNLESS(UNSEEN);
        report(judge, charge, "TAU Accept shows bearer %d as active, which the request showed inactive",
               g_bit_nth_lsf(revived, -1));
    }
}

static void
check_tai_list(judge_t *judge)
{
    const answer_t *answer = judge->answer;

    if (answer && tai_list_holds(answer->tai_list, answer->tai) == TRI_NO && !judge->event->nas.n1.all_plmn_area &&
        judge->event->connection.satellite != TRI_YES)
        report(judge, (charge_t){0}, "The TAI list lacks the serving TA %s, so the UE will update again at once",
               tai_label(answer->tai).text);
}

/* 5.5.3.2.7 c */
static void
check_resent(judge_t *judge)
{
    const procedure_t *accepted = ue_accepted(judge->ue);
    const ue_timer_t *t3450 = ue_timer(judge->ue, T3450);
    charge_t charge = {.frame = t3450->frame, .what = "TAU Accept", .doubts = UNLESS(UNSEEN)};

    if (judge->ue->signalling.handed_over) /* 5.5.3.2.7 f */
        return;
    if (accepted->sends >= T3450_SENDS_MAX)
        report(judge, charge, "TAU Accept sent %u times, where the MME must give up after %d", accepted->sends + 1,
               T3450_SENDS_MAX);
    else if (timer_surely_runs(t3450, judge->event->time, judge->settings))
        report(judge, charge, "TAU Accept resent after %.1f s, with T3450 at %d s", seconds_since(judge, t3450->start),
               (int)(t3450->earliest / G_USEC_PER_SEC));
}

static void
check_accept_ie(judge_t *judge)
{
    if (!judge->resent)
        check_elements(judge);
    if (judge->request)
        check_elements_for_request(judge);
}

/* A Complete that the capture lacks would look the same, and complete_missing has said so. Hence only a note. */
static void
check_accept_not_resent(judge_t *judge)
{
    answer_t *accept = ue_accepted(judge->ue)->accept;

    if (accept)
        report(judge, (charge_t){.origin = accept, .is_note = true},
               "TAU Accept not resent in %.1f s without a Complete", seconds_since(judge, accept->time));
}

static void
check_t3450_resend(judge_t *judge)
{
    if (judge->occasion.kind == OCCASION_EXPIRY)
        check_accept_not_resent(judge);
    else if (judge->resent)
        check_resent(judge);
}

static void
check_active_flag_ignored(judge_t *judge)
{
    const answer_t *accept = ue_accepted(judge->ue)->accept;

    if (accept && accept->request &&
        (judge->occasion.kind == OCCASION_EXPIRY || left_undone_by_release(judge) == UNDONE_BEARERS))
        report(judge, (charge_t){.frame = accept->request->frame, .what = "TAU Request"},
               "No bearers set up in the %.1f s since the Accept, though the request had the active flag",
               seconds_since(judge, accept->time));
}

/* clang-format off */
static const rule_t rules[] = {
    {"accept_unprotected", SIDE_NETWORK, V, V, NAS("4.4.4.2"), "TAU Accept without integrity protection",
        "A logger that strips headers",
        .clause_5gs = N1("4.4.4.2"),
        .on = ON(ACCEPTS(P(TAU))), .check = check_accept_unprotected, .group = GROUP_PROTECTION,
        .visibility = UNSURE_IN_NAS},
    {"accept_unauthenticated", SIDE_NETWORK, S, S, NAS("4.4.4.3"),
        "Unprotected TAU Request accepted with no security procedure",
        "Authentication or security mode messages that are unreadable or lost",
        .clause_5gs = N1("4.4.4.3"),
        .on = ON(ACCEPTS(P(TAU))), .check = check_accept_unauthenticated, .doubts = UNLESS(UNSEEN),
        .group = GROUP_PROTECTION, .visibility = UNSURE_IN_NAS},
    {"t3450_resend", SIDE_NETWORK, S, S, NAS("5.5.3.2.7 c"), "TAU Accept resent too soon, too often or not at all",
        "A repeated request, a handover, a release, or a copy in the capture",
        .clause_5gs = N1("5.5.1.3.8 c"),
        .on = ON(ACCEPTS(P(TAU)), EXPIRES(WAIT_RESEND)), .check = check_t3450_resend,
        .doubts = UNLESS(OPERATOR_CHOICE)},
    {"accept_ie", SIDE_NETWORK, S, S, NAS("8.2.26"), "TAU Accept with a missing, unasked or reserved element",
        "A periodic TAU, or a request that was not combined",
        .on = ON(ACCEPTS(P(TAU))), .check = check_accept_ie, .doubts = UNLESS(OTHER_RELEASE)},
    {"tai_not_listed", SIDE_NETWORK, N, N, NAS("5.5.3.2.2 a"), "TAI list without the serving TA",
        "The UE moved meanwhile, or the cell has several TACs",
        .clause_5gs = N1("5.5.1.3.2 a"),
        .on = ON(ACCEPTS(P(TAU))), .check = check_tai_list, .visibility = SEEN_WITH_CELL},
    {"bearer_status", SIDE_NETWORK, V, V, NAS("5.5.3.2.4"), "TAU Accept that ignores the UE's bearer status",
        "The MME has no bearer, has fewer than the UE, or is activating or deactivating that one",
        .on = ON(ACCEPTS(P(TAU))), .check = check_bearer_status, .visibility = UNSURE_IN_NAS},
    {"active_flag_ignored", SIDE_NETWORK, S, S, NAS("5.5.3.2.4"), "Active flag, but no bearer set-up",
        "The UE was connected, has no bearers or uses the control plane only, or the set-up failed",
        .on = ON(EXPIRES(WAIT_BEARERS), AT(M(RELEASE))), .check = check_active_flag_ignored,
        .doubts = UNLESS(UNSEEN) | UNLESS(NO_BEARERS), .visibility = SEEN_WITH_CELL},
};
/* clang-format on */

const family_t accept_rules = {"The MME's accepts", rules, G_N_ELEMENTS(rules)};
