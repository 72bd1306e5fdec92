/* The MME's rejects.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "model/duties.h"
#include "rules/families.h"

static void
judge_t3346_missing(judge_t *judge)
{
    const nas_message_t *nas = &judge->event->nas;

    if (nas_timer(nas, IE_T3346) > 0 || (nas->type == NAS_SERVICE_REJECT && nas_timer(nas, IE_T3448) > 0))
        return;
    report(judge,
           (charge_t){.rule = RULE_T3346_MISSING,
                      .is_note = judge->ue->t3447 > 0, /* under service gap control it is optional */
                      .clause = nas->type == NAS_ATTACH_REJECT    ? "TS 24.301 5.5.1.2.5"
                                : nas->type == NAS_SERVICE_REJECT ? "TS 24.301 5.6.1.5"
                                                                  : NULL},
           "%s for congestion %s, so the UE will retry %s", nas->name,
           nas_has(nas, IE_T3346) ? "with a T3346 that is zero or deactivated" : "without T3346",
           nas->type == NAS_SERVICE_REJECT ? "at will" : "in 10 s");
}

/* 5.3.9 */
static void
judge_congestion_priority(judge_t *judge)
{
    const request_t *request = judge->request;
    const char *kind = !request                                             ? NULL
                       : request->emergency                                 ? "an emergency request"
                       : request->paged                                     ? "an answer to paging"
                       : request->connection.access == ACCESS_HIGH_PRIORITY ? "a high-priority request"
                       : request_has(request, IE_UNAVAILABILITY)            ? "an unavailability report"
                                                                            : NULL;

    if (kind)
        report(
            judge,
            (charge_t){.rule = RULE_CONGESTION_PRIORITY, .frame = request->frame, .what = nas_type_name(request->type)},
            "The network should not reject %s for congestion", kind);
}

static void
judge_protection(judge_t *judge)
{
    const answer_t *answer = judge->answer;
    uint32_t secure_frame = judge->ue->signalling.secure_frame;
    bool never_valid =
        answer->cause_number == CAUSE_CSG_NOT_AUTHORIZED || answer->cause_number == CAUSE_NOT_AT_THIS_LOCATION;

    if (judge->binding == FAILS_UNCIPHERED)
        report(judge,
               (charge_t){.rule = RULE_REJECT_DISCARDED,
                          .frame = secure_frame,
                          .what = "Start of secure exchange",
                          .doubts = judge->event->vantage == VANTAGE_S1 ? 0 : UNLESS(UNSEEN),
                          .clause = "TS 24.301 4.4.5"},
               "%s without ciphering on a secured connection, which the UE discards", answer->name);
    if (judge->event->protection != PROTECTION_NONE || (judge->binding && judge->binding != FAILS_UNPROTECTED))
        return;
    if (!answer_demands(answer, DO(DISCARD))) {
        if (answer_demands(answer, DO(START_T3247) | DO(START_T3346)))
            report(judge, (charge_t){.rule = RULE_REJECT_UNPROTECTED}, "Cause #%u without integrity protection: %s",
                   answer->cause_number, reaction_if_unprotected(answer->cause));
    } else if (never_valid && !(secure_frame && judge->event->vantage == VANTAGE_S1)) {
        report(judge, (charge_t){.rule = RULE_REJECT_DISCARDED, .doubts = UNLESS(OTHER_RELEASE) | header_doubts(judge)},
               "Cause #%u without integrity protection, which the UE discards", answer->cause_number);
    } else {
        report(judge,
               (charge_t){.rule = RULE_REJECT_DISCARDED,
                          .frame = secure_frame,
                          .what = "Start of secure exchange",
                          /* Only S1AP names the connection in each message. */
                          .doubts = judge->event->vantage == VANTAGE_S1 ? 0 : UNLESS(UNSEEN)},
               "%s without integrity protection on a secured connection, which the UE discards", answer->name);
    }
}

/* 5.3.5: the MME has no reason to drop a UE before its mobile reachable timer has run out. */
static void
judge_context_lost(judge_t *judge)
{
    const context_t *ue = judge->ue;
    const request_t *request = judge->request;
    usec_t t3412 = context_t3412(ue, judge->settings);
    answer_t *contact = ue->last_answer;

    if (!request || request->from_other_rat || !contact || contact->reaction.status != STATUS_EU1_UPDATED || !t3412 ||
        (ue->has_bearer_list && !ue->bearers) || contact->tai.plmn != request->connection.tai.plmn)
        return;

    /* 5.5.1.2.7 g: a TAU before the Attach Complete is to get #10. */
    const duty_t *complete = duties_find(contact, ACTION_SEND_COMPLETE);

    if (contact->type == NAS_ATTACH_ACCEPT && (!complete || complete->outcome != DUTY_DONE))
        return;
    if (request->time - contact->time < t3412 + MOBILE_REACHABLE_EXTRA)
        report(judge, (charge_t){.rule = RULE_CONTEXT_LOST, .origin = contact},
               "The network lost this UE's context within %.0f s of accepting it, with T3412 at %.0f s",
               in_seconds(request->time - contact->time), in_seconds(t3412));
}

void
judge_reject(judge_t *judge)
{
    const answer_t *answer = judge->answer;

    judge_protection(judge);
    if (answer_demands(answer, DO(DISCARD)))
        return;
    if (answer->cause_number == CAUSE_CONGESTION) {
        judge_t3346_missing(judge);
        judge_congestion_priority(judge);
    } else if (answer->reaction.abnormal && answer->type == NAS_TAU_REJECT) {
        report(judge, (charge_t){.rule = RULE_CAUSE_UNEXPECTED},
               "Cause #%u has no meaning of its own here, so the UE just counts a failure and retries",
               answer->cause_number);
    } else if (answer_demands(answer, DO(ATTACH)) &&
               (answer->cause_number == CAUSE_IDENTITY_UNKNOWN || answer->cause_number == CAUSE_IMPLICITLY_DETACHED)) {
        judge_context_lost(judge);
    }
}
