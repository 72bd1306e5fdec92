/* The MME's TAU Accepts.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "rules/families.h"

/* A charge that rests on the Accept being the answer to this request. */
static charge_t
against_request(const judge_t *judge, rule_id_t rule, const char *clause)
{
    const request_t *request = judge->request;
    /* By then, or in another cell, the UE may have sent a second request. */
    bool may_be_superseded = judge->event->time - request->time >= less_margin(judge->settings, T3411_VALUE) ||
                             judge->ue->signalling.handed_over || judge->ue->pending.failed ||
                             judge->ue->pending.repeats;
    /* Or it is itself the second, after one that the capture lacks. */
    bool may_repeat = request->provisional || (request->from_idle == TRI_NO && judge->ue->gap_frame >= request->frame);

    return (charge_t){
        .rule = rule,
        .frame = request->frame,
        .what = "TAU Request",
        .doubts = (may_be_superseded ? UNLESS(PAIRING) : 0) | (may_repeat ? UNLESS(UNSEEN) : 0) |
                  (judge->ue->pending.obscured ? UNLESS(UNREADABLE) : 0) |
                  (judge->event->vantage == VANTAGE_NAS ? UNLESS(PAIRING) : 0), /* nothing ties the two together */
        .clause = clause,
    };
}

static void
judge_security(judge_t *judge)
{
    const request_t *request = judge->request;

    if (judge->event->protection == PROTECTION_NONE) {
        report(judge, (charge_t){.rule = RULE_ACCEPT_UNPROTECTED, .doubts = header_doubts(judge)},
               "TAU Accept without integrity protection, which the UE discards");
    } else if (request && request->protection == PROTECTION_NONE && !judge->ue->pending.secured &&
               !judge->ue->pending.obscured && !judge->ue->signalling.secure_frame) {
        charge_t charge = against_request(judge, RULE_ACCEPT_UNAUTHENTICATED, NULL);

        charge.doubts |= header_doubts(judge);
        report(judge, charge, "An unprotected TAU Request was accepted with neither authentication nor security mode");
    }
}

static void
judge_elements(judge_t *judge)
{
    const nas_message_t *nas = &judge->event->nas;
    bool power_saving = nas_has(nas, IE_T3324) && nas_timer(nas, IE_T3324) != TIMER_DEACTIVATED;

    if (nas->subtype & RESULT_RESERVED)
        report(judge, (charge_t){.rule = RULE_ACCEPT_IE, .clause = "TS 24.301 9.9.3.13"},
               "TAU Accept with the reserved update result %u", nas->subtype);
    if (nas_has(nas, IE_T3412_EXTENDED) && !nas_has(nas, IE_T3412))
        report(judge, (charge_t){.rule = RULE_ACCEPT_IE, .clause = "TS 24.301 8.2.26.2"},
               "TAU Accept gives an extended T3412 without the ordinary one");
    if (power_saving && nas->subtype & RESULT_ISR)
        report(judge, (charge_t){.rule = RULE_ACCEPT_IE, .clause = "TS 24.301 5.5.3.2.4"},
               "TAU Accept activates ISR together with power saving mode");
}

static void
judge_elements_for_request(judge_t *judge)
{
    const nas_message_t *nas = &judge->event->nas;
    const request_t *request = judge->request;
    charge_t unasked = against_request(judge, RULE_ACCEPT_IE, "TS 24.301 5.5.3.2.4");

    if (request->combined && !nas_is_combined(nas) && !nas_has(nas, IE_CAUSE))
        report(judge, against_request(judge, RULE_ACCEPT_IE, "TS 24.301 8.2.26.8"),
               "A combined TAU was accepted for EPS only, with no EMM cause");
    if (request_is_periodic(request))
        return;
    if (!nas_has(nas, IE_T3412))
        report(judge, against_request(judge, RULE_ACCEPT_IE, "TS 24.301 8.2.26.2"),
               "Accept of a TAU that is not periodic lacks T3412");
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
may_hide_esm_procedure(const context_t *ue, const request_t *request)
{
    return !ue->bearers_settled || ue->bearers_pending || ue->gap_frame >= request->frame;
}

/* 5.5.3.2.4 */
static void
judge_bearer_status(judge_t *judge)
{
    const nas_message_t *nas = &judge->event->nas;
    const request_t *request = judge->request;
    charge_t charge = against_request(judge, RULE_BEARER_STATUS, NULL);
    /* The MME keeps a bearer whose activation or deactivation is pending, and codes it as active (9.9.2.1). */
    unsigned revived = nas->bearers & ~request->bearers & ~judge->ue->bearers_pending;

    if (!request_has(request, IE_BEARER_STATUS))
        return;
    if (!nas_has(nas, IE_BEARER_STATUS) && request->bearers) {
        /* Otherwise an MME with no bearer left would have had to reject. */
        if (context_supports(judge->ue, CAPABILITY_WITHOUT_PDN) != TRI_NO && !judge->ue->signalling.has_bearers)
            charge.doubts |= UNLESS(NO_BEARERS);
        report(judge, charge, "TAU Accept lacks the bearer status, though the request gave the UE's");
    } else if (revived && !judge->ue->pending.bearer_added) {
        if (request->from_idle != TRI_YES || may_hide_esm_procedure(judge->ue, request))
            charge.doubts |= UNLESS(UNSEEN);
        report(judge, charge, "TAU Accept shows bearer %d as active, which the request showed inactive",
               g_bit_nth_lsf(revived, -1));
    }
}

static void
judge_tai_list(judge_t *judge)
{
    const answer_t *answer = judge->answer;

    if (tai_list_holds(answer->tai_list, answer->tai) == TRI_NO && judge->event->connection.satellite != TRI_YES)
        report(judge, (charge_t){.rule = RULE_TAI_NOT_LISTED},
               "The TAI list lacks the serving TA %s, so the UE will update again at once",
               tai_label(answer->tai).text);
}

/* 5.5.3.2.7 c */
static void
judge_resent(judge_t *judge)
{
    const accepted_t *accepted = &judge->ue->accepted;
    const ue_timer_t *t3450 = &judge->ue->timers[T3450];
    charge_t charge = {
        .rule = RULE_T3450_RESEND, .frame = t3450->frame, .what = "TAU Accept", .doubts = UNLESS(UNSEEN)};

    if (judge->ue->signalling.handed_over) /* 5.5.3.2.7 f */
        return;
    if (accepted->sends >= T3450_SENDS_MAX)
        report(judge, charge, "TAU Accept sent %u times, where the MME must give up after %d", accepted->sends + 1,
               T3450_SENDS_MAX);
    else if (timer_surely_runs(t3450, judge->event->time, judge->settings))
        report(judge, charge, "TAU Accept resent after %.1f s, with T3450 at %d s", seconds_since(judge, t3450->start),
               t3450->earliest);
}

void
judge_accept(judge_t *judge)
{
    if (judge->event->nas.type != NAS_TAU_ACCEPT)
        return;
    judge_security(judge);
    if (judge->resent) {
        judge_resent(judge);
        return;
    }
    judge_elements(judge);
    if (judge->request)
        judge_elements_for_request(judge);
    judge_tai_list(judge);
    if (judge->request) {
        judge_bearer_status(judge);
        judge_accept_against_core(judge);
    }
}

/* A Complete that the capture lacks would look the same, and complete_missing has said so. Hence only a note. */
void
judge_accept_not_resent(judge_t *judge)
{
    answer_t *accept = judge->ue->accepted.answer;

    if (accept)
        report(judge, (charge_t){.rule = RULE_T3450_RESEND, .origin = accept, .is_note = true},
               "TAU Accept not resent in %.1f s without a Complete", seconds_since(judge, accept->time));
}

void
judge_active_flag_ignored(judge_t *judge)
{
    const answer_t *accept = judge->ue->accepted.answer;

    if (accept && accept->request)
        report(judge,
               (charge_t){.rule = RULE_ACTIVE_FLAG_IGNORED, .frame = accept->request->frame, .what = "TAU Request"},
               "No bearers set up in the %.1f s since the Accept, though the request had the active flag",
               seconds_since(judge, accept->time));
}
