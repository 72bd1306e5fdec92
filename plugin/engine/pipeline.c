/* Takes one UE through one event.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "engine/pipeline.h"

#include "engine/dialogues.h"
#include "diagnose/diagnose.h"
#include "engine/flows.h"
#include "engine/problems.h"
#include "procedure/duties.h"
#include "procedure/machine.h"

static step_t
new_step(const engine_t *engine, tracked_t *tracked, const event_t *event, const memo_t *memo)
{
    return (step_t){
        .arena = &engine->capture->arena,
        .settings = &engine->capture->settings,
        .ue = tracked_ue(tracked),
        .event = event,
        .imsi = tracked->subscriber.imsi,
        .request = event_is_request(event) || event_is(event, NAS_DETACH_REQUEST) ? memo->request : NULL,
        .answer = memo->answer,
    };
}

static void
time_fallback(const step_t *step, result_t *result)
{
    const ue_timer_t *fallback = ue_timer(step->ue, WAIT_FALLBACK);
    const event_t *event = step->event;

    if (fallback->frame && event->system == SYSTEM_EPS && !step->binding.failure &&
        (event_is(event, NAS_TAU_ACCEPT) || event_is(event, NAS_ATTACH_ACCEPT))) {
        result->fallback_frame = fallback->frame;
        result->fallback_time = (uint32_t)CLAMP(event->time - fallback->start, 0, fallback->latest);
    }
}

/* The step has been observed, and is not yet applied. */
static void
judge_step(const engine_t *engine, const tracked_t *tracked, const step_t *step, const subscriber_t *guti_holder,
           result_t *result, memo_t *memo)
{
    judge_t judge = findings_judge(engine, tracked, step->event, step->occasion);

    judge.request = step->request;
    judge.answer = step->answer;
    judge.binding = step->binding.failure;
    judge.resent = result->resent = step->resent;
    judge.guti_holder = guti_holder ? subscriber_ue(guti_holder) : NULL;
    judge.flow = flows_behind(tracked, step);
    judge.shows_sgs = event_is(step->event, NAS_TAU_ACCEPT) && flows_show_sgs(engine, tracked, judge.flow);
    rules_run(&judge);
    duties_fulfil(step);
    findings_keep(engine, &judge, result, &memo->reported);
    result->trigger = trigger_of(step);
    time_fallback(step, result);
    flows_explain(engine, judge.flow, step, result);
}

static void
apply_step(step_t *step, memo_t *memo)
{
    machine_apply(step);
    if (step->answer)
        duties_open(step->answer, step->arena);
    memo->request = step->request;
    memo->answer = step->answer;
}

/* Lets correlation find the UE by the identities that it has after the event. */
static void
file_identities(const engine_t *engine, tracked_t *tracked, const event_t *event)
{
    directory_file(engine->directory, &tracked->subscriber, tracked_ue(tracked)->identity.guti);
    if (event_is_request(event) && event_is_from_other_rat(event))
        directory_file_mapped(engine->directory, &tracked->subscriber, event->nas.guti);
}

static void
complete_result(const engine_t *engine, tracked_t *tracked, const step_t *step, result_t *result)
{
    result->request = step->request;
    result->answer = step->answer;
    if (tracked_ue(tracked)->restrictions.overflowed)
        result->caveat = "the UE has more than 40 forbidden areas, so the oldest is no longer checked";
    results_view_ue(engine->results, tracked, result);
}

void
pipeline_run(const engine_t *engine, tracked_t *tracked, const event_t *event, result_t *result, memo_t *memo)
{
    step_t step = new_step(engine, tracked, event, memo);
    const subscriber_t *guti_holder = NULL;

    machine_observe(&step);
    if (answer_demands(step.answer, DO(STORE_GUTI)))
        guti_holder = directory_other_holder(engine->directory, &tracked->subscriber, step.answer->guti);
    if (result)
        judge_step(engine, tracked, &step, guti_holder, result, memo);
    if (result || !memo->has_run)
        problems_diagnose(engine, tracked, &step, result, memo->has_run);
    memo->has_run = true;
    apply_step(&step, memo);
    if (result && !result->copy_of)
        dialogues_follow(engine, tracked, event, result);
    tracked_ue(tracked)->identity.is_shared |= guti_holder != NULL;
    tracked->steps++;
    if (step.request && step.request->type == event->nas.type)
        tracked->last_request = step.request;
    file_identities(engine, tracked, event);
    pipeline_schedule(tracked);
    if (result)
        complete_result(engine, tracked, &step, result);
    tracked_ue(tracked)->restrictions.overflowed = false;
}

void
pipeline_apply(const engine_t *engine, tracked_t *tracked, const event_t *event)
{
    step_t step = new_step(engine, tracked, event, &(memo_t){0});

    if (event->kind != EVENT_EXPIRY)
        problems_diagnose(engine, tracked, &step, NULL, false);
    machine_apply(&step);
    dialogues_follow(engine, tracked, event, NULL);
}

void
pipeline_expire(const engine_t *engine, tracked_t *tracked, const event_t *expiry)
{
    judge_t judge = findings_judge(engine, tracked, expiry, (occasion_t){OCCASION_EXPIRY, expiry->timer});

    rules_run(&judge);
    pipeline_apply(engine, tracked, expiry);
    tracked->steps++;
    findings_keep_overdue(engine, tracked, &judge);
}

void
pipeline_rehearse(const engine_t *engine, tracked_t *stand_in, const event_t *event, memo_t *memo)
{
    step_t step = new_step(engine, stand_in, event, memo);

    machine_observe(&step);
    if (!event_is_request(event)) /* it has done what it could for the last answer's duties already */
        duties_fulfil(&step);
    apply_step(&step, memo);
}

void
pipeline_schedule(tracked_t *tracked)
{
    link_t *link = tracked->subscriber.link;
    usec_t next = earlier_deadline(ue_next_deadline(tracked_ue(tracked)), diagnosis_deadline(&tracked->diagnosis));

    if (link && next)
        schedule_set(&link->ue_deadlines, &tracked->deadline, next);
    else
        deadline_clear(&tracked->deadline);
}
