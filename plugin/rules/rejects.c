/* The MME's rejects.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "procedure/duties.h"
#include "rules/common.h"
#include "rules/families.h"
#include "codec/nas/layout.h"

static bool
binds_with_cause(const judge_t *judge, unsigned cause)
{
    return judge->answer->cause_number == cause && !answer_demands(judge->answer, DO(DISCARD));
}

static void
check_t3346_missing(judge_t *judge)
{
    const nas_message_t *nas = &judge->event->nas;

    if (!binds_with_cause(judge, CAUSE_CONGESTION) || nas_timer(nas, IE_T3346) > 0 ||
        (nas->type == NAS_SERVICE_REJECT && nas_timer(nas, IE_T3448) > 0))
        return;
    report(judge,
           (charge_t){.is_note = judge->ue->granted.t3447 > 0, /* under service gap control it is optional */
                      .clause = nas->type == NAS_ATTACH_REJECT    ? "TS 24.301 5.5.1.2.5"
                                : nas->type == NAS_SERVICE_REJECT ? "TS 24.301 5.6.1.5"
                                                                  : NULL},
           "%s for congestion %s, so the UE will retry %s", nas->name,
           nas_has(nas, IE_T3346) ? "with a T3346 that is zero or deactivated" : "without T3346",
           nas->type == NAS_SERVICE_REJECT ? "at will" : "in 10 s");
}

/* 5.3.9 */
static void
check_congestion_priority(judge_t *judge)
{
    const request_t *request = judge->request;
    const char *kind = !request                                             ? NULL
                       : request->emergency                                 ? "an emergency request"
                       : request->paged                                     ? "an answer to paging"
                       : request->connection.access == ACCESS_HIGH_PRIORITY ? "a high-priority request"
                       : request_has(request, IE_UNAVAILABILITY)            ? "an unavailability report"
                                                                            : NULL;

    if (kind && binds_with_cause(judge, CAUSE_CONGESTION))
        report(judge,
               (charge_t){.frame = request->frame,
                          .what = request->in_5gs && nas_is_service_request(request->type)
                                      ? "Service Request"
                                      : nas_type_name(request->type)},
               "The network should not reject %s for congestion", kind);
}

static void
check_reject_unprotected(judge_t *judge)
{
    const answer_t *answer = judge->answer;

    if (judge->event->protection == PROTECTION_NONE && answer_demands(answer, DO(START_T3247) | DO(START_T3346)))
        report(judge, (charge_t){0}, "Cause #%u without integrity protection: %s", answer->cause_number,
               reaction_if_unprotected(answer->cause));
}

static void
check_reject_discarded(judge_t *judge)
{
    const answer_t *answer = judge->answer;
    uint32_t secure_frame = judge->ue->signalling.secure_frame;
    bool never_valid = !nas_may_be_unprotected(&judge->event->nas);

    if (judge->binding == FAILS_UNCIPHERED)
        report(judge,
               (charge_t){.frame = secure_frame,
                          .what = "Start of secure exchange",
                          .doubts = judge->event->vantage == VANTAGE_S1 ? 0 : UNLESS(UNSEEN),
                          .clause = "TS 24.301 4.4.5"},
               "%s without ciphering on a secured connection, which the UE discards", answer->name);
    if (judge->binding != FAILS_UNPROTECTED)
        return;
    if (never_valid && !(secure_frame && judge->event->vantage == VANTAGE_S1)) {
        report(judge, (charge_t){.doubts = UNLESS(OTHER_RELEASE) | header_doubts(judge)},
               "Cause #%u without integrity protection, which the UE discards", answer->cause_number);
    } else {
        report(judge,
               (charge_t){.frame = secure_frame,
                          .what = "Start of secure exchange",
                          /* Only S1AP names the connection in each message. */
                          .doubts = judge->event->vantage == VANTAGE_S1 ? 0 : UNLESS(UNSEEN)},
               "%s without integrity protection on a secured connection, which the UE discards", answer->name);
    }
}

/* 5.3.5: the MME has no reason to drop a UE before its mobile reachable timer has run out. */
static void
check_context_lost(judge_t *judge)
{
    const ue_t *ue = judge->ue;
    const request_t *request = judge->request;
    usec_t t3412 = ue_t3412(ue, judge->settings);
    answer_t *contact = ue->history.last_answer;

    if (!answer_demands(judge->answer, DO(ATTACH)) ||
        !(binds_with_cause(judge, CAUSE_IDENTITY_UNKNOWN) || binds_with_cause(judge, CAUSE_IMPLICITLY_DETACHED)))
        return;
    if (!request || request->from_other_rat || !contact || contact->reaction.status != STATUS_EU1_UPDATED || !t3412 ||
        (!request->in_5gs && ue->sessions.knows_bearers && !ue->sessions.bearers) ||
        contact->tai.plmn != request->connection.tai.plmn)
        return;

    /* 5.5.1.2.7 g: a TAU before the Attach Complete is to get #10. */
    const duty_t *complete = duties_find(contact, ACTION_SEND_COMPLETE);

    if (contact->type == NAS_ATTACH_ACCEPT && (!complete || complete->outcome != DUTY_DONE))
        return;
    /* After messages that the MME has missed, #9 may as well be its answer to a MAC that failed. */
    if (!ue->trace.skipped && request->time - contact->time < t3412 + MOBILE_REACHABLE_EXTRA)
        report(judge, (charge_t){.origin = contact},
               "Cause #%u only %.0f s after the UE was accepted, with T3412 at %.0f s", judge->answer->cause_number,
               in_seconds(request->time - contact->time), in_seconds(t3412));
}

static void
check_cause_unexpected(judge_t *judge)
{
    const answer_t *answer = judge->answer;

    if (answer->reaction.abnormal && answer->cause_number != CAUSE_CONGESTION)
        report(judge, (charge_t){0},
               "Cause #%u has no meaning of its own here, so the UE just counts a failure and retries",
               answer->cause_number);
}

/* clang-format off */
static const rule_t rules[] = {
    {"reject_discarded", SIDE_NETWORK, V, S, NAS("4.4.4.2"), "Unprotected reject that the UE has to discard",
        "A new connection starts unsecured, and authentication alone doesn't secure it",
        .clause_5gs = N1("4.4.4.2"),
        .on = ON(REJECTS(REQUESTS)), .check = check_reject_discarded, .doubts = UNLESS(UNSEEN),
        .group = GROUP_PROTECTION, .visibility = UNSURE_IN_NAS},
    {"reject_unprotected", SIDE_NETWORK, N, N, NAS("5.3.7b"), "Unprotected reject with a lasting effect",
        "Legal, and usual where the MME has no context. A false base station sends the same",
        .clause_5gs = N1("5.3.20.2"),
        .on = ON(REJECTS(REQUESTS)), .check = check_reject_unprotected, .group = GROUP_PROTECTION},
    {"t3346_missing", SIDE_NETWORK, S, S, NAS("5.5.3.2.5"), "Reject for congestion without a usable T3346",
        "Service gap control, an MME from before Release 10, or a Service Reject with T3448",
        .clause_5gs = N1("5.5.1.3.5"),
        .on = ON(REJECTS(REQUESTS)), .check = check_t3346_missing, .doubts = UNLESS(SERVICE_GAP)},
    {"congestion_priority", SIDE_NETWORK, N, N, NAS("5.3.9"),
        "Reject for congestion of an emergency, paged or high-priority request",
        "Sparing these is only recommended",
        .clause_5gs = N1("5.3.9"),
        .on = ON(REJECTS(REQUESTS)), .check = check_congestion_priority},
    {"cause_unexpected", SIDE_NETWORK, N, N, NAS("5.5.3.2.6 d"),
        "TAU Reject with a cause that the UE treats as an abnormal case",
        "The MME may send any cause",
        .clause_5gs = N1("5.5.1.3.7 d"),
        .on = ON(REJECTS(P(TAU))), .check = check_cause_unexpected},
    {"context_lost", SIDE_NETWORK, N, N, NAS("5.3.5"), "#9 or #10 before the UE could have timed out",
        "An MME restart, no bearer left, a TAU before Attach Complete, or arrival from another RAT",
        .clause_5gs = N1("5.3.7"),
        .on = ON(REJECTS(REQUESTS)), .check = check_context_lost},
};
/* clang-format on */

const family_t reject_rules = {"The MME's rejects", rules, G_N_ELEMENTS(rules)};
