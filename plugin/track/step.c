/* Takes one UE through one event.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "track/step.h"

#include <string.h>

#include "model/duties.h"
#include "track/directory.h"
#include "track/joins.h"
#include "track/legs.h"
#include "track/links.h"

static void
view_timers(analysis_t *analysis, const context_t *context, ue_view_t *view)
{
    running_timer_t running[TIMER_COUNT];
    size_t count = 0;

    for (timer_id_t id = 0; id < TIMER_COUNT; id++) {
        const ue_timer_t *timer = &context->timers[id];

        /* The model keeps a T3346 that paging has stopped until the next request, to say why that is allowed. */
        if (timer_may_run(timer, analysis->time) && !(id == T3346 && context->paging_frame > timer->frame))
            running[count++] = (running_timer_t){MAX(timer_remaining(timer, analysis->time), 0), timer->frame,
                                                 timer->earliest, timer->latest, id};
    }
    view->timer_count = (uint8_t)count;
    view->timers =
        count ? memcpy(arena_take(&analysis->arena, count * sizeof *running), running, count * sizeof *running) : NULL;
}

static void
view_ue(analysis_t *analysis, const ue_t *ue, result_t *result)
{
    const context_t *context = &ue->context;

    result->view = (ue_view_t){
        .imsi = ue->imsi,
        .tai_list = context->tai_list,
        .eplmns = context->eplmns,
        .bans = context->bans,
        .guti = context->guti,
        .tai = context->tai,
        .bearers = context->has_bearer_list ? context->bearers : 0,
        .state = context->state,
        .status = context->status,
        .attempts = context->attempts,
        .cs_attached = context->cs_attached,
        .isr = context->isr,
    };
    view_timers(analysis, context, &result->view);
}

static result_t *
describe(analysis_t *analysis, ue_t *ue, const event_t *event)
{
    result_t *result = analysis_add_result(analysis, event->name);

    result->ue = ue->number;
    result->same_as = ue->merged_from;
    ue->merged_from = 0;
    result->direction = event->direction;
    result->vantage = event->vantage;
    result->protection = event->protection;
    result->mac = event->security.mac;
    result->unreadable = event->security.unreadable;
    result->deciphered = event->security.deciphered.data;
    result->deciphered_length = (uint16_t)event->security.deciphered.length;
    if (event->kind == EVENT_NAS || event->kind == EVENT_GPRS) {
        result->type = event->nas.type;
        result->has_cause = nas_has(&event->nas, IE_CAUSE);
        result->cause = event->nas.cause;
    }
    return result;
}

result_t *
step_add_result(analysis_t *analysis, ue_t *ue, const event_t *event)
{
    result_t *result = describe(analysis, ue, event);

    view_ue(analysis, ue, result);
    return result;
}

uint64_t
step_keep_findings(const analysis_t *analysis, const judge_t *judge, result_t *result, uint64_t skip)
{
    finding_t **last = &result->findings;
    finding_t *next = NULL;
    uint64_t kept = 0;

    while (*last)
        last = &(*last)->next;
    for (finding_t *finding = judge->findings; finding; finding = next) {
        const charge_t *charge = &finding->charge;

        next = finding->next;
        if ((analysis->settings.muted | skip) & BIT(charge->rule))
            continue;
        if (charge->origin && finding->level > LEVEL_NOTE)
            duties_break(charge->origin, rules[charge->rule].breaks, analysis->frame);
        kept |= BIT(charge->rule);
        finding->next = NULL;
        *last = finding;
        last = &finding->next;
    }
    return kept;
}

judge_t
step_judge(const analysis_t *analysis, const ue_t *ue, const event_t *event)
{
    return (judge_t){.memory = analysis->memory,
                     .settings = &analysis->settings,
                     .ue = &ue->context,
                     .imsi = ue->imsi,
                     .event = event};
}

static void
note_breaks(const analysis_t *analysis, ue_t *ue, const link_t *link)
{
    context_t *context = &ue->context;
    uint32_t loss_frame = MAX(link ? link->loss_frame : 0, ue->link ? ue->link->loss_frame : 0);

    if (!context->frame)
        return;
    if (analysis->clock_break_frame > context->frame) {
        context_drop_timers(context);
        if (context->last_answer)
            context->last_answer->doubts |= UNLESS(CLOCK);
    }
    /* A damaged packet may have been any UE's, but most likely that of a UE that was not idle. */
    if (loss_frame > context->frame || loss_frame == analysis->frame) {
        if (context->signalling.open || !context->signalling.id)
            context_forget(context);
        context->unreadable_frame = loss_frame;
        context->due[WATCH_ATTACH] = context->due[WATCH_TAU] = context->due[WATCH_PERIODIC] = 0;
    }
    /* TS 36.413 8.7.1: a reset ends every connection. */
    if (ue->link && ue->link->reset_frame > context->frame && context->signalling.open) {
        if (context->last_answer_unconfirmed || context->pending.request)
            context_forget(context);
        context->signalling.open = false;
        context->due[WATCH_COMPLETE] = context->due[WATCH_RESEND] = context->due[WATCH_BEARERS] = 0;
    }
}

void
step_report_overdue(analysis_t *analysis, ue_t *ue, const judge_t *judge)
{
    event_t time_is_up = analysis_event(analysis, EVENT_OTHER, NULL, judge->event->vantage);
    result_t holder = {0};

    if (step_keep_findings(analysis, judge, &holder, 0))
        step_add_result(analysis, ue, &time_is_up)->findings = holder.findings;
}

static void
report_overdue(analysis_t *analysis, ue_t *ue, const event_t *event, watch_t watch)
{
    context_t seen = ue->context;
    judge_t judge = step_judge(analysis, ue, event);

    model_observe_sequence(&seen, event);
    judge.ue = &seen;
    judge_overdue(&judge, watch);
    model_expire(&ue->context, &analysis->settings, watch);
    ue->steps++;
    step_report_overdue(analysis, ue, &judge);
}

void
step_catch_up(analysis_t *analysis, ue_t *ue, link_t *link, const event_t *event)
{
    context_t *context = &ue->context;

    note_breaks(analysis, ue, link);
    for (watch_t watch = 0; watch < WATCH_COUNT; watch++) {
        if (context->due[watch] && context->due[watch] <= event->time && !model_fulfils(event, watch))
            report_overdue(analysis, ue, event, watch);
    }
    if (link && (event->kind == EVENT_NAS || event->kind == EVENT_UNREADABLE || event->kind == EVENT_HANDOVER) &&
        !event->misdirected) {
        ue->link = link;
        ue->vantage = event->vantage;
    }
}

static void schedule(ue_t *ue);

static void
expire(analysis_t *analysis, link_t *link, deadline_t *deadline)
{
    ue_t *ue = (ue_t *)deadline;
    event_t event = analysis_event(analysis, EVENT_OTHER, NULL, ue->vantage);

    step_catch_up(analysis, ue, link, &event);
    schedule(ue);
}

static void
schedule(ue_t *ue)
{
    usec_t next = 0;

    for (watch_t watch = 0; watch < WATCH_COUNT; watch++) {
        if (ue->context.due[watch] && (!next || ue->context.due[watch] < next))
            next = ue->context.due[watch];
    }
    ue->deadline.expire = expire;
    link_set_deadline(ue->link, &ue->deadline, next);
}

/* What the core network did for the request that this event answers. */
static const flow_t *
flow_behind(const ue_t *ue, const step_t *step)
{
    const flow_t *flow = ue->flow;

    if (!flow || !step->answer || step->event->direction != DIRECTION_DOWNLINK)
        return NULL;
    if (step->request)
        return flow->request == step->request ? flow : NULL;
    return !flow->request && step->event->time - flow->last_time <= CORE_ANSWER_GRACE ? flow : NULL;
}

static void
explain_by_core(analysis_t *analysis, const flow_t *flow, const step_t *step, result_t *result)
{
    const nas_message_t *nas = &step->event->nas;
    bool is_accept = nas->type == NAS_TAU_ACCEPT || nas->type == NAS_ATTACH_ACCEPT;
    bool is_eps_only = is_accept && step->request && step->request->combined && !nas_is_combined(nas);

    if (step->answer && (nas->type == NAS_TAU_ACCEPT || nas->type == NAS_TAU_REJECT))
        result->kinds = (uint16_t)flow_kinds(flow, step->request, step->context->guti, nas);
    if (!flow || nas->type == NAS_DETACH_REQUEST)
        return;

    const part_state_t *failure =
        is_eps_only || (!is_accept && step->answer->cause) ? flow_failure(flow, is_eps_only) : NULL;
    core_view_t *view = arena_new(&analysis->arena, core_view_t);

    for (core_part_t part = 0; part < PART_COUNT; part++)
        view->time_spent[part] = flow->parts[part].time_spent;
    if (failure) {
        view->root_cause = flow_describe_failure(analysis->memory, failure);
        view->root_cause_frame = failure->frame;
    }
    result->core = view;
}

static bool
shows_sgs(analysis_t *analysis, const ue_t *ue, const flow_t *flow)
{
    return (flow && joins_find(analysis, JOIN_SGS_NODE, flow->serving_node, 0).interface) ||
           (ue->link && ue->link->enodeb &&
            joins_find(analysis, JOIN_SGS_NODE, ue->link->enodeb->uplink.destination.address, 0).interface);
}

/* The step has been observed, and is not yet applied. */
static void
judge_step(analysis_t *analysis, ue_t *ue, const step_t *step, const ue_t *guti_holder, result_t *result, memo_t *memo)
{
    judge_t judge = step_judge(analysis, ue, step->event);

    judge.request = step->request;
    judge.answer = step->answer;
    judge.resent = result->resent = step->resent;
    judge.guti_holder = guti_holder ? &guti_holder->context : NULL;
    judge.flow = flow_behind(ue, step);
    judge.shows_sgs = event_is(step->event, NAS_TAU_ACCEPT) && shows_sgs(analysis, ue, judge.flow);
    judge_event(&judge);
    duties_fulfil(step);
    memo->reported |= step_keep_findings(analysis, &judge, result, memo->reported);
    result->trigger = trigger_of(step);
    explain_by_core(analysis, judge.flow, step, result);
}

void
step_run(analysis_t *analysis, ue_t *ue, const event_t *event, result_t *result, memo_t *memo)
{
    context_t *context = &ue->context;
    step_t step = {
        .arena = &analysis->arena,
        .settings = &analysis->settings,
        .context = context,
        .event = event,
        .imsi = ue->imsi,
        .request = event_is_request(event) || event_is(event, NAS_DETACH_REQUEST) ? memo->request : NULL,
        .answer = memo->answer,
    };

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
    schedule(ue);
    if (result) {
        result->request = step.request;
        result->answer = step.answer;
        if (context->bans_overflowed)
            result->caveat = "the UE has more than 40 forbidden areas, so the oldest is no longer checked";
        view_ue(analysis, ue, result);
    }
    context->bans_overflowed = false;
}

result_t *
step(analysis_t *analysis, ue_t *ue, link_t *link, const event_t *event)
{
    memo_t memo = {0};

    step_catch_up(analysis, ue, link, event);

    result_t *result = describe(analysis, ue, event);

    step_run(analysis, ue, event, result, &memo);
    return result;
}
