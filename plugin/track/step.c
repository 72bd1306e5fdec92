/* Takes one UE through one event.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "track/step.h"

#include "model/duties.h"
#include "track/backing.h"
#include "track/directory.h"
#include "track/joins.h"

judge_t
step_judge(const analysis_t *analysis, const ue_t *ue, const event_t *event)
{
    return (judge_t){.memory = analysis->memory,
                     .settings = &analysis->settings,
                     .ue = &ue->context,
                     .imsi = ue->imsi,
                     .event = event};
}

/* The step has been observed, and is not yet applied. */
static void
judge_step(analysis_t *analysis, ue_t *ue, const step_t *step, const ue_t *guti_holder, result_t *result, memo_t *memo)
{
    judge_t judge = step_judge(analysis, ue, step->event);

    judge.request = step->request;
    judge.answer = step->answer;
    judge.binding = step->binding.failure;
    judge.resent = result->resent = step->resent;
    judge.guti_holder = guti_holder ? &guti_holder->context : NULL;
    judge.flow = backing_flow(ue, step);
    judge.shows_sgs = event_is(step->event, NAS_TAU_ACCEPT) && backing_shows_sgs(analysis, ue, judge.flow);
    judge_event(&judge);
    duties_fulfil(step);
    memo->reported |= results_keep_findings(analysis, &judge, result, memo->reported);
    result->trigger = trigger_of(step);
    backing_explain(analysis, judge.flow, step, result);
}

static step_t
new_step(analysis_t *analysis, ue_t *ue, const event_t *event, const memo_t *memo)
{
    return (step_t){
        .arena = &analysis->arena,
        .settings = &analysis->settings,
        .context = &ue->context,
        .event = event,
        .imsi = ue->imsi,
        .request = event_is_request(event) || event_is(event, NAS_DETACH_REQUEST) ? memo->request : NULL,
        .answer = memo->answer,
    };
}

void
step_run(analysis_t *analysis, ue_t *ue, const event_t *event, result_t *result, memo_t *memo)
{
    context_t *context = &ue->context;
    step_t step = new_step(analysis, ue, event, memo);

    model_observe(&step);

    const ue_t *guti_holder =
        answer_demands(step.answer, DO(STORE_GUTI)) ? directory_other_holder(analysis, ue, step.answer->guti) : NULL;

    if (result)
        judge_step(analysis, ue, &step, guti_holder, result, memo);
    model_apply(&step);
    context->shares_guti |= guti_holder != NULL;
    if (step.answer)
        duties_open(step.answer);
    memo->request = step.request;
    memo->answer = step.answer;

    ue->steps++;
    if (step.request && step.request->type == event->nas.type)
        ue->last_request = step.request;
    directory_file(analysis, ue, context->guti);
    if (event_is_request(event) && event_is_from_other_rat(event))
        joins_alias(analysis, ue, event->nas.guti);
    overdue_schedule(ue);
    if (result) {
        result->request = step.request;
        result->answer = step.answer;
        if (context->bans_overflowed)
            result->caveat = "the UE has more than 40 forbidden areas, so the oldest is no longer checked";
        results_view_ue(analysis, ue, result);
    }
    context->bans_overflowed = false;
}

void
step_rehearse(analysis_t *analysis, ue_t *stand_in, const event_t *event, memo_t *memo)
{
    step_t step = new_step(analysis, stand_in, event, memo);

    model_observe(&step);
    if (!event_is_request(event)) /* it has done what it could for the last answer's duties already */
        duties_fulfil(&step);
    model_apply(&step);
    if (step.answer)
        duties_open(step.answer);
    memo->request = step.request;
    memo->answer = step.answer;
}

void
step_move_guti(analysis_t *analysis, guti_t guti, ue_t *from, ue_t *to)
{
    context_t *loser = &from->context;

    if (guti_matches(guti, loser->guti))
        loser->guti = loser->old_guti;
    if (guti_matches(guti, loser->old_guti))
        loser->old_guti = (guti_t){0};
    to->context.old_guti = to->context.guti;
    to->context.guti = guti;
    context_forget(loser);
    context_forget(&to->context);
    from->steps++;
    to->steps++;
    directory_file(analysis, to, guti);
}

result_t *
step(analysis_t *analysis, ue_t *ue, link_t *link, const event_t *event)
{
    memo_t memo = {0};

    overdue_catch_up(analysis, ue, link, event);

    result_t *result = results_describe(analysis, ue, event);

    step_run(analysis, ue, event, result, &memo);
    return result;
}
