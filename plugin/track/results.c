/* Makes the results of a UE's events.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "track/results.h"

#include <string.h>

#include "procedure/duties.h"
#include "rules/families.h"

static const void *
keep(analysis_t *analysis, const void *value, size_t size)
{
    return memcpy(arena_take(&analysis->arena, size), value, size);
}

static bool
same_timers(const ue_view_t *last, const running_timer_t *timers, size_t count)
{
    if (!last || last->timer_count != count)
        return false;
    for (size_t i = 0; i < count; i++) {
        const running_timer_t *a = &last->timers[i];
        const running_timer_t *b = &timers[i];

        if (a->id != b->id || a->end != b->end || a->frame != b->frame || a->earliest != b->earliest ||
            a->latest != b->latest)
            return false;
    }
    return true;
}

static bool
same_view(const ue_view_t *a, const ue_view_t *b)
{
    return a->imsi == b->imsi && a->tai_list == b->tai_list && a->eplmns == b->eplmns && a->bans == b->bans &&
           a->timers == b->timers && a->guti.plmn == b->guti.plmn && a->guti.mme_group == b->guti.mme_group &&
           a->guti.mme_code == b->guti.mme_code && a->guti.m_tmsi == b->guti.m_tmsi && tai_equal(a->tai, b->tai) &&
           a->bearers == b->bearers && a->state == b->state && a->status == b->status && a->attempts == b->attempts &&
           a->cs_attached == b->cs_attached && a->isr == b->isr;
}

static void
view_timers(analysis_t *analysis, const subscriber_t *ue, usec_t now, ue_view_t *view)
{
    const ue_t *context = &ue->context;
    running_timer_t running[TIMER_COUNT];

    for (timer_id_t id = 0; id < TIMER_COUNT; id++) {
        const ue_timer_t *timer = ue_timer(context, id);

        /* The model keeps a T3346 that paging has stopped until the next request, to say why that is allowed. */
        if (timer_may_run(timer, now) && !(id == T3346 && context->radio.paging_frame > timer->frame))
            running[view->timer_count++] = (running_timer_t){timer->start + timer->earliest, timer->frame,
                                                             (int32_t)(timer->earliest / G_USEC_PER_SEC),
                                                             (int32_t)(timer->latest / G_USEC_PER_SEC), id};
    }
    if (view->timer_count)
        view->timers = same_timers(ue->view, running, view->timer_count)
                           ? ue->view->timers
                           : keep(analysis, running, view->timer_count * sizeof *running);
}

ue_view_t
results_view(analysis_t *analysis, const subscriber_t *ue, usec_t now)
{
    const ue_t *context = &ue->context;
    ue_view_t view = {
        .imsi = ue->imsi,
        .tai_list = context->registration.tai_list,
        .eplmns = context->registration.eplmns,
        .bans = context->restrictions.bans,
        .guti = context->identity.guti,
        .tai = context->registration.tai,
        .bearers = context->sessions.knows_bearers ? context->sessions.bearers : 0,
        .state = context->registration.state,
        .status = context->registration.status,
        .attempts = context->registration.attempts,
        .cs_attached = context->registration.cs_attached,
        .isr = context->registration.isr,
    };

    view_timers(analysis, ue, now, &view);
    return view;
}

void
results_set_view(analysis_t *analysis, subscriber_t *ue, result_t *result, const ue_view_t *view)
{
    if (!ue->view || !same_view(ue->view, view))
        ue->view = keep(analysis, view, sizeof *view);
    result->view = ue->view;
}

void
results_view_ue(analysis_t *analysis, subscriber_t *ue, result_t *result)
{
    ue_view_t view = results_view(analysis, ue, analysis->time);

    results_set_view(analysis, ue, result, &view);
}

result_t *
results_describe(analysis_t *analysis, subscriber_t *ue, const event_t *event)
{
    result_t *result = analysis_add_result(analysis, event->name);

    result->ue = ue->number;
    result->directions = ue->link ? &ue->link->directions : NULL;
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
results_add(analysis_t *analysis, subscriber_t *ue, const event_t *event)
{
    result_t *result = results_describe(analysis, ue, event);

    results_view_ue(analysis, ue, result);
    return result;
}

/* The charge rests on what came, or failed to come, over the UE's link before this message. */
static bool
spans_link(const judge_t *judge, const finding_t *finding)
{
    const charge_t *charge = &finding->charge;

    return !rule_is_in(finding->rule, &core_rules) &&
           (judge->event->kind != EVENT_NAS || (charge->frame && charge->frame != judge->event->frame));
}

static bool
is_reported(const memo_t *memo, const rule_t *rule)
{
    for (size_t i = 0; memo && i < memo->result_count; i++) {
        for (const finding_t *finding = memo->results[i]->findings; finding; finding = finding->next) {
            if (finding->rule == rule)
                return true;
        }
    }
    return false;
}

bool
results_keep_findings(const analysis_t *analysis, const judge_t *judge, result_t *result, const memo_t *memo)
{
    finding_t **last = &result->findings;
    finding_t *next = NULL;
    const char *const *muted = analysis->settings.muted;
    bool kept = false;

    while (*last)
        last = &(*last)->next;
    for (finding_t *finding = judge->findings; finding; finding = next) {
        const charge_t *charge = &finding->charge;

        next = finding->next;
        if ((muted && g_strv_contains(muted, finding->rule->id)) || is_reported(memo, finding->rule))
            continue;
        if (directions_may_mislead(result->directions) && spans_link(judge, finding))
            continue;
        if (charge->origin && finding->level > LEVEL_NOTE)
            duties_break(charge->origin, finding->rule->breaks, finding->level == LEVEL_VIOLATION, analysis->frame);
        kept = true;
        finding->next = NULL;
        *last = finding;
        last = &finding->next;
    }
    return kept;
}

void
results_add_overdue(analysis_t *analysis, subscriber_t *ue, const judge_t *judge)
{
    event_t time_is_up = analysis_event(analysis, EVENT_OTHER, NULL, judge->event->vantage);
    result_t holder = {.directions = ue->link ? &ue->link->directions : NULL};

    if (results_keep_findings(analysis, judge, &holder, NULL))
        results_add(analysis, ue, &time_is_up)->findings = holder.findings;
}
