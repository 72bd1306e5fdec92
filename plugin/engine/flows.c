/* Gathers the core network's messages into the flow behind a UE's request, and explains the answer from it.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "engine/flows.h"

#include "correlate/s1/enodebs.h"
#include "engine/findings.h"
#include "engine/problems.h"

#define FLOW_RETENTION MINUTES(10) /* longer than any request waits for its answer */

static void
retain(const engine_t *engine, tracked_t *tracked)
{
    if (tracked->flow && !tracked->is_retained)
        retention_add(engine->flows, engine->capture, tracked);
    tracked->is_retained |= tracked->flow != NULL;
}

static void
free_flow(const engine_t *engine, tracked_t *tracked)
{
    if (tracked->flow)
        arena_give_back(&engine->capture->arena, tracked->flow, sizeof *tracked->flow);
    tracked->flow = NULL;
}

/* A missing reply is reported on its link's next frame, which may come at any time. */
static bool
is_finished(const flow_t *flow, usec_t now)
{
    for (core_part_t part = 0; part < PART_COUNT; part++) {
        if (flow->parts[part].unanswered)
            return false;
    }
    return !flow->awaits_acknowledge && ABS(now - flow->last_time) > FLOW_RETENTION;
}

void
flows_free_finished(const engine_t *engine)
{
    tracked_t *tracked = NULL;

    while ((tracked = retention_take_old(engine->flows, engine->capture, FLOW_RETENTION))) {
        tracked->is_retained = false;
        if (tracked->flow && is_finished(tracked->flow, engine->capture->time))
            free_flow(engine, tracked);
        else if (tracked->flow && ABS(engine->capture->time - tracked->flow->last_time) <= FLOW_RETENTION)
            retain(engine, tracked);
    }
}

/* The UE's last request owns what the core does for it soon after. Without one, a Context Request begins a flow. */
static flow_t *
flow_for(const engine_t *engine, tracked_t *tracked, const core_message_t *message)
{
    flow_t *flow = tracked->flow;
    const request_t *request = tracked->last_request;
    bool begins = core_procedures[message->procedure].part == PART_CONTEXT && message->role == ROLE_REQUEST;

    if (request &&
        (message->time - request->time > FLOW_DURATION_MAX || (begins && request->outcome > OUTCOME_UNKNOWN)))
        request = tracked->last_request = NULL;
    if (flow && message->role != ROLE_REQUEST && message->request_time)
        return flow;
    if (flow && flow->request == request &&
        (request || (!begins && message->time - flow->last_time <= FLOW_DURATION_MAX)))
        return flow;
    if (!flow)
        flow = tracked->flow = arena_new(&engine->capture->arena, flow_t);
    *flow = (flow_t){.request = request, .frame = request ? request->frame : message->frame};
    return flow;
}

static core_view_t *
describe(const engine_t *engine, const core_event_t *core, result_t *result)
{
    const core_message_t *message = &core->message;
    core_view_t *view = arena_new(&engine->capture->arena, core_view_t);

    result->core = view;
    result->copy_of = core->copy_of;
    result->caveat = core->caveat;
    view->interface = interface_name(message->interface);
    view->request_frame = core->request_frame;
    view->response_time = core->request_frame ? MAX(message->time - message->request_time, 0) : 0;
    if (core->request)
        core->request->response_frame = message->frame;
    return view;
}

core_view_t *
flows_take_message(const engine_t *engine, tracked_t *tracked, const core_event_t *core)
{
    const core_message_t *message = &core->message;
    event_t event = capture_event(engine->capture, EVENT_OTHER, core->name, VANTAGE_S1);
    result_t *result = results_add(engine->results, tracked, &event);
    core_view_t *view = describe(engine, core, result);

    if (!core->copy_of) {
        flow_t *flow = flow_for(engine, tracked, message);
        judge_t judge = findings_judge(engine, tracked, &event, moment(MOMENT_CORE_MESSAGE));

        judge.flow = flow;
        judge.core = message;
        rules_run(&judge);
        findings_keep(engine, &judge, result, NULL);
        flow_apply(flow, message);
        problems_take_core(engine, tracked, message, false);
        retain(engine, tracked);
        view->step = flow_step(flow, message);
    }
    view->procedure_frame = tracked->flow ? tracked->flow->frame : 0;
    return view;
}

static bool
awaits_acknowledge(const flow_t *flow, const core_message_t *response)
{
    return core_procedures[response->procedure].part == PART_CONTEXT && flow && flow->awaits_acknowledge &&
           flow->context_response_frame == response->frame;
}

void
flows_take_silence(const engine_t *engine, tracked_t *tracked, const core_message_t *last)
{
    bool is_request = last->role == ROLE_REQUEST;

    if (!is_request && !awaits_acknowledge(tracked->flow, last))
        return;

    event_t event = capture_event(engine->capture, EVENT_OTHER, NULL, VANTAGE_S1);
    judge_t judge = findings_judge(engine, tracked, &event,
                                   moment(is_request ? MOMENT_CORE_NO_ANSWER : MOMENT_CORE_NO_ACKNOWLEDGE));

    judge.core = last;
    rules_run(&judge);
    findings_keep_overdue(engine, tracked, &judge);
    if (is_request)
        problems_take_core(engine, tracked, last, true);
}

const flow_t *
flows_behind(const tracked_t *tracked, const step_t *step)
{
    const flow_t *flow = tracked->flow;

    if (!flow || !step->answer || step->event->direction != DIRECTION_DOWNLINK)
        return NULL;
    if (step->request)
        return flow->request == step->request ? flow : NULL;
    return !flow->request && step->event->time - flow->last_time <= CORE_ANSWER_GRACE ? flow : NULL;
}

void
flows_explain(const engine_t *engine, const flow_t *flow, const step_t *step, result_t *result)
{
    const nas_message_t *nas = &step->event->nas;
    bool is_accept = nas->type == NAS_TAU_ACCEPT || nas->type == NAS_ATTACH_ACCEPT;
    bool is_eps_only = is_accept && step->request && step->request->combined && !nas_is_combined(nas);

    if (step->answer && (nas->type == NAS_TAU_ACCEPT || nas->type == NAS_TAU_REJECT))
        result->kinds = (uint16_t)flow_kinds(flow, step->request, step->ue->identity.guti, nas);
    if (!flow || nas->type == NAS_DETACH_REQUEST)
        return;

    const part_state_t *failure =
        is_eps_only || (!is_accept && step->answer && step->answer->cause) ? flow_failure(flow, is_eps_only) : NULL;
    core_view_t *view = arena_new(&engine->capture->arena, core_view_t);

    for (core_part_t part = 0; part < PART_COUNT; part++)
        view->time_spent[part] = flow->parts[part].time_spent;
    if (failure) {
        view->root_cause = flow_describe_failure(engine->capture->memory, failure);
        view->root_cause_frame = failure->frame;
    }
    result->core = view;
}

bool
flows_show_sgs(const engine_t *engine, const tracked_t *tracked, const flow_t *flow)
{
    const link_t *link = tracked->subscriber.link;

    return (flow && node_ids_show_sgs(engine->node_ids, flow->serving_node)) ||
           (link && link->enodeb && node_ids_show_sgs(engine->node_ids, link->enodeb->uplink.destination.address));
}

void
flows_inherit(const engine_t *engine, tracked_t *heir, tracked_t *other, bool prefers_own)
{
    if (other->flow && !(heir->flow && prefers_own)) {
        free_flow(engine, heir);
        heir->flow = g_steal_pointer(&other->flow);
    }
    free_flow(engine, other);
    retain(engine, heir);

    flow_t *flow = heir->flow;

    /* What the core did for the IMSI belongs to the UE's request only if it began after that request. */
    if (flow && !flow->request && heir->last_request && flow->frame > heir->last_request->frame) {
        flow->request = heir->last_request;
        flow->frame = heir->last_request->frame;
    }
}
