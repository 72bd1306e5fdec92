/* Runs the diagnosis for a UE, beside the rules.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "engine/problems.h"

#include "correlate/links.h"
#include "diagnose/diagnose.h"

static look_t
new_look(const engine_t *engine, tracked_t *tracked, const step_t *step)
{
    const link_t *link = tracked->subscriber.link;
    const flow_t *flow = tracked->flow;

    return (look_t){
        .log = engine->problems,
        .diagnosis = &tracked->diagnosis,
        .owner = &tracked->subscriber,
        .ue = tracked->subscriber.number,
        .frame = engine->capture->frame,
        .step = step,
        .flow = flow && flow->request && flow->request == tracked->last_request ? flow : NULL,
        .is_one_way = link && directions_may_mislead(&link->directions),
    };
}

void
problems_diagnose(const engine_t *engine, tracked_t *tracked, const step_t *step, const result_t *result, bool is_rerun)
{
    look_t look = new_look(engine, tracked, step);

    look.findings = result ? result->findings : NULL;
    look.is_rerun = is_rerun;
    diagnose(&look);
}

/* A step in which the UE itself does nothing. */
static step_t
idle_step(const engine_t *engine, tracked_t *tracked, const event_t *event)
{
    return (step_t){.settings = &engine->capture->settings,
                    .ue = tracked_ue(tracked),
                    .event = event,
                    .imsi = tracked->subscriber.imsi};
}

void
problems_take_core(const engine_t *engine, tracked_t *tracked, const core_message_t *message, bool is_overdue)
{
    if (!is_overdue && !message->failed && message->procedure != CORE_CANCEL_LOCATION) /* most bear on no problem */
        return;

    event_t event = capture_event(engine->capture, EVENT_OTHER, NULL, VANTAGE_S1);
    step_t step = idle_step(engine, tracked, &event);
    look_t look = new_look(engine, tracked, &step);

    diagnose_core(&look, message, is_overdue);
    problems_give_result(engine, tracked, &event);
}

static bool
is_due(const tracked_t *tracked, const event_t *event)
{
    usec_t deadline = diagnosis_deadline(&tracked->diagnosis);

    return deadline && deadline <= event->time;
}

void
problems_catch_up(const engine_t *engine, tracked_t *tracked, const event_t *event)
{
    if (!is_due(tracked, event))
        return;

    event_t time_is_up = capture_event(engine->capture, EVENT_OTHER, NULL, tracked->vantage);
    step_t step = idle_step(engine, tracked, &time_is_up);
    look_t look = new_look(engine, tracked, &step);

    diagnose_deadline(&look);
}

void
problems_give_result(const engine_t *engine, tracked_t *tracked, const event_t *event)
{
    uint32_t ue = tracked->subscriber.number;
    const problem_link_t *link = problem_log_links(engine->problems, engine->capture->frame);
    const result_t *result = results_in_frame(engine->results);

    while (link && link->ue != ue)
        link = link->next;
    while (link && result && result->ue != ue)
        result = result->next;
    if (link && !result)
        results_add(engine->results, tracked, event);
}
