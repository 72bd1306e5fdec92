/* Faults of the exchange as a whole: no answer, a wrong connection, an early release, a shared GUTI, a loop.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "rules/families.h"

#define LOOP_REJECTS 4
#define PROMPT_RELEASE SECONDS(2) /* a release this soon after an Accept is part of the TAU */

void
judge_no_answer(judge_t *judge)
{
    const request_t *request = judge->ue->pending.request;

    if (request && !judge->ue->pending.obscured)
        report(judge, (charge_t){.rule = RULE_NO_ANSWER, .frame = request->frame, .what = "TAU Request"},
               "Neither Accept nor Reject in the %.1f s since the TAU Request", seconds_since(judge, request->time));
}

/* The UE's retry ends the wait before our deadline, which allows for the longest T3430. */
static void
judge_retry_without_answer(judge_t *judge)
{
    const context_t *ue = judge->ue;
    const request_t *request = ue->pending.request;

    if (ue->due[WATCH_ANSWER] && request && tai_same(judge->event->connection.tai, request->connection.tai) != TRI_NO &&
        (judge->event->time - request->time >= t3430_value(MODE_NORMAL).earliest ||
         (!ue->pending.obscured && ue->last_release == RELEASE_BY_MME && request->connection.id &&
          request->connection.id == ue->released)))
        judge_no_answer(judge);
}

static void
judge_release(judge_t *judge)
{
    const context_t *ue = judge->ue;
    const event_t *event = judge->event;
    answer_t *accept = ue->accepted.answer;
    bool by_mme = event->release == RELEASE_BY_MME;

    if (!accept || !ue->signalling.open || context_has_left(ue, event) || !(by_mme || event->release == RELEASE_BY_RAN))
        return;

    charge_t early = {.rule = RULE_EARLY_RELEASE, .origin = accept, .doubts = UNLESS(UNSEEN)};

    if (ue->due[WATCH_COMPLETE] &&
        (ue->accepted.sends > 1 || !timer_surely_runs(&ue->timers[T3450], event->time, judge->settings)))
        judge_complete_missing(judge);
    else if (ue->due[WATCH_COMPLETE] && by_mme && ue->accepted.sends == 1)
        report(judge, early, "Release %.1f s after the Accept, before the TAU Complete that is due",
               seconds_since(judge, accept->time));
    else if (ue->due[WATCH_BEARERS] && (by_mme || event->vantage != VANTAGE_S1))
        judge_active_flag_ignored(judge);
    else if (by_mme && accept->request && accept->request->from_idle == TRI_NO && ue->signalling.has_bearers &&
             event->time - accept->time < PROMPT_RELEASE) {
        early.clause = "TS 23.401 5.3.3.2";
        report(judge, early, "Release right after the TAU of a UE that was connected with bearers");
    }
}

static void
judge_wrong_connection(judge_t *judge)
{
    const event_t *event = judge->event;
    const request_t *request = judge->request;

    if (request && request->type == NAS_TAU_REQUEST && event->vantage == VANTAGE_S1 &&
        (event->misdirected || context_has_left(judge->ue, event)))
        report(judge, (charge_t){.rule = RULE_WRONG_CONNECTION, .frame = request->frame, .what = "TAU Request"},
               "%s sent %s", event->name,
               event->misdirected ? "to another eNodeB than the request came from"
                                  : "on an old connection instead of the request's");
}

static void
judge_guti_collision(judge_t *judge)
{
    const context_t *holder = judge->guti_holder;

    if (holder)
        report(judge, (charge_t){.rule = RULE_GUTI_COLLISION, .frame = holder->frame, .what = "The other UE"},
               "GUTI %s assigned while another UE still holds it", guti_label(judge->answer->guti).text);
}

static void
judge_loop(judge_t *judge)
{
    const context_t *ue = judge->ue;
    const event_t *event = judge->event;
    unsigned count = ue->rejects.count + 1;

    if (ue->rejects.type == event->nas.type && ue->rejects.cause == event->nas.cause &&
        event->time - ue->rejects.time <= LOOP_GAP_MAX &&
        count >= (judge->answer->reaction.abnormal ? ATTEMPTS_MAX + 1 : LOOP_REJECTS))
        report(judge, (charge_t){.rule = RULE_LOOP, .frame = ue->rejects.first_frame, .what = "The first"},
               "%s #%u, %u times in a row", event->name, event->nas.cause, count);
}

void
judge_connection(judge_t *judge)
{
    const event_t *event = judge->event;

    if (event->kind == EVENT_RELEASE) {
        judge_release(judge);
    } else if (event_is_request(event)) {
        judge_retry_without_answer(judge);
    } else if (judge->answer) {
        judge_wrong_connection(judge);
        judge_guti_collision(judge);
        if (nas_is_reject(event->nas.type))
            judge_loop(judge);
    }
}
