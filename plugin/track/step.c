/* Takes one UE through one event.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "track/step.h"

#include "procedure/duties.h"
#include "procedure/machine.h"
#include "track/backing.h"
#include "track/directory.h"
#include "track/joins.h"

judge_t
step_judge(const analysis_t *analysis, const subscriber_t *ue, const event_t *event)
{
    return (judge_t){.memory = analysis->memory,
                     .settings = &analysis->settings,
                     .ue = &ue->context,
                     .imsi = ue->imsi,
                     .event = event};
}

/* The step has been observed, and is not yet applied. */
static void
judge_step(analysis_t *analysis, subscriber_t *ue, const step_t *step, const subscriber_t *guti_holder,
           result_t *result, memo_t *memo)
{
    judge_t judge = step_judge(analysis, ue, step->event);

    judge.request = step->request;
    judge.answer = step->answer;
    judge.binding = step->binding.failure;
    judge.resent = result->resent = step->resent;
    judge.guti_holder = guti_holder ? &guti_holder->context : NULL;
    judge.flow = backing_flow(ue, step);
    judge.shows_sgs = event_is(step->event, NAS_TAU_ACCEPT) && backing_shows_sgs(analysis, ue, judge.flow);
    judge.occasion = step->occasion;
    rules_run(&judge);
    duties_fulfil(step);
    if (results_keep_findings(analysis, &judge, result, memo) && memo->result_count < RUNS_MAX)
        memo->results[memo->result_count++] = result;
    result->trigger = trigger_of(step);
    backing_explain(analysis, judge.flow, step, result);
}

static step_t
new_step(analysis_t *analysis, subscriber_t *ue, const event_t *event, const memo_t *memo)
{
    return (step_t){
        .arena = &analysis->arena,
        .settings = &analysis->settings,
        .ue = &ue->context,
        .event = event,
        .imsi = ue->imsi,
        .request = event_is_request(event) || event_is(event, NAS_DETACH_REQUEST) ? memo->request : NULL,
        .answer = memo->answer,
    };
}

void
step_run(analysis_t *analysis, subscriber_t *ue, const event_t *event, result_t *result, memo_t *memo)
{
    ue_t *context = &ue->context;
    step_t step = new_step(analysis, ue, event, memo);

    machine_observe(&step);

    const subscriber_t *guti_holder =
        answer_demands(step.answer, DO(STORE_GUTI)) ? directory_other_holder(analysis, ue, step.answer->guti) : NULL;

    if (result)
        judge_step(analysis, ue, &step, guti_holder, result, memo);
    machine_apply(&step);
    context->identity.is_shared |= guti_holder != NULL;
    if (step.answer)
        duties_open(step.answer);
    memo->request = step.request;
    memo->answer = step.answer;

    ue->steps++;
    if (step.request && step.request->type == event->nas.type)
        ue->last_request = step.request;
    directory_file(analysis, ue, context->identity.guti);
    if (event_is_request(event) && event_is_from_other_rat(event))
        joins_alias(analysis, ue, event->nas.guti);
    overdue_schedule(ue);
    if (result) {
        result->request = step.request;
        result->answer = step.answer;
        if (context->restrictions.overflowed)
            result->caveat = "the UE has more than 40 forbidden areas, so the oldest is no longer checked";
        results_view_ue(analysis, ue, result);
    }
    context->restrictions.overflowed = false;
}

void
step_between(analysis_t *analysis, subscriber_t *ue, const event_t *event)
{
    step_t step = new_step(analysis, ue, event, &(memo_t){0});

    machine_apply(&step);
}

void
step_lose_track(analysis_t *analysis, subscriber_t *ue)
{
    event_t event = analysis_event(analysis, EVENT_LOST_TRACK, NULL, ue->vantage);

    step_between(analysis, ue, &event);
}

void
step_rehearse(analysis_t *analysis, subscriber_t *stand_in, const event_t *event, memo_t *memo)
{
    step_t step = new_step(analysis, stand_in, event, memo);

    machine_observe(&step);
    if (!event_is_request(event)) /* it has done what it could for the last answer's duties already */
        duties_fulfil(&step);
    machine_apply(&step);
    if (step.answer)
        duties_open(step.answer);
    memo->request = step.request;
    memo->answer = step.answer;
}

void
step_move_guti(analysis_t *analysis, guti_t guti, subscriber_t *from, subscriber_t *to)
{
    ue_t *loser = &from->context;

    if (guti_matches(guti, loser->identity.guti))
        loser->identity.guti = loser->identity.old_guti;
    if (guti_matches(guti, loser->identity.old_guti))
        loser->identity.old_guti = (guti_t){0};
    to->context.identity.old_guti = to->context.identity.guti;
    to->context.identity.guti = guti;
    step_lose_track(analysis, from);
    step_lose_track(analysis, to);
    from->steps++;
    to->steps++;
    directory_file(analysis, to, guti);
}

result_t *
step(analysis_t *analysis, subscriber_t *ue, link_t *link, const event_t *event)
{
    memo_t memo = {0};

    overdue_catch_up(analysis, ue, link, event);

    result_t *result = results_describe(analysis, ue, event);

    step_run(analysis, ue, event, result, &memo);
    return result;
}
