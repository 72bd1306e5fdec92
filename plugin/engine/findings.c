/* Runs the rules for a UE, and puts what they find into its results.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "engine/findings.h"

#include "correlate/links.h"
#include "procedure/duties.h"
#include "rules/families.h"

judge_t
findings_judge(const engine_t *engine, const tracked_t *tracked, const event_t *event, occasion_t occasion)
{
    return (judge_t){.memory = engine->capture->memory,
                     .settings = &engine->capture->settings,
                     .occasion = occasion,
                     .ue = tracked_ue(tracked),
                     .imsi = tracked->subscriber.imsi,
                     .event = event};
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
is_reported(const reported_t *reported, const rule_t *rule)
{
    for (size_t i = 0; reported && i < reported->count; i++) {
        for (const finding_t *finding = reported->results[i]->findings; finding; finding = finding->next) {
            if (finding->rule == rule)
                return true;
        }
    }
    return false;
}

static bool
is_muted(const settings_t *settings, const rule_t *rule)
{
    return settings->muted && g_strv_contains(settings->muted, rule->id);
}

void
findings_keep(const engine_t *engine, const judge_t *judge, result_t *result, reported_t *reported)
{
    finding_t **last = &result->findings;
    finding_t *next = NULL;
    bool kept = false;

    while (*last)
        last = &(*last)->next;
    for (finding_t *finding = judge->findings; finding; finding = next) {
        answer_t *origin = finding->charge.origin;

        next = finding->next;
        if (is_muted(judge->settings, finding->rule) || is_reported(reported, finding->rule))
            continue;
        if (directions_may_mislead(result->directions) && spans_link(judge, finding))
            continue;
        if (origin && finding->level > LEVEL_NOTE)
            duties_break(origin, finding->rule->breaks, finding->level == LEVEL_VIOLATION, engine->capture->frame);
        kept = true;
        finding->next = NULL;
        *last = finding;
        last = &finding->next;
    }
    if (kept && reported && reported->count < RUNS_MAX)
        reported->results[reported->count++] = result;
}

void
findings_keep_overdue(const engine_t *engine, tracked_t *tracked, const judge_t *judge)
{
    const link_t *link = tracked->subscriber.link;
    result_t holder = {.directions = link ? &link->directions : NULL};

    findings_keep(engine, judge, &holder, NULL);
    if (holder.findings) {
        event_t time_is_up = capture_event(engine->capture, EVENT_OTHER, NULL, judge->event->vantage);

        results_add(engine->results, tracked, &time_is_up)->findings = holder.findings;
    }
}
