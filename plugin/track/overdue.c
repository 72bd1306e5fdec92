/* What happens to a UE between its events: deadlines pass, and the capture has breaks.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "track/overdue.h"

#include "track/links.h"
#include "track/step.h"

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
    /* What the UE was told on a link without its downlink is unknown. */
    if (link && ue->link && link != ue->link && directions_only(&ue->link->directions) == DIRECTION_UPLINK)
        context_forget(context);
    /* TS 36.413 8.7.1: a reset ends every connection. */
    if (ue->link && ue->link->reset_frame > context->frame && context->signalling.open) {
        if (context->last_answer_unconfirmed || context->pending.request)
            context_forget(context);
        context->signalling.open = false;
        context->due[WATCH_COMPLETE] = context->due[WATCH_RESEND] = context->due[WATCH_BEARERS] = 0;
    }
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
    results_add_overdue(analysis, ue, &judge);
}

void
overdue_catch_up(analysis_t *analysis, ue_t *ue, link_t *link, const event_t *event)
{
    context_t *context = &ue->context;

    if (link)
        directions_note_nas(&link->directions, event);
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

static void
expire(analysis_t *analysis, link_t *link, deadline_t *deadline)
{
    ue_t *ue = (ue_t *)deadline;
    event_t event = analysis_event(analysis, EVENT_OTHER, NULL, ue->vantage);

    overdue_catch_up(analysis, ue, link, &event);
    overdue_schedule(ue);
}

void
overdue_schedule(ue_t *ue)
{
    usec_t next = 0;

    for (watch_t watch = 0; watch < WATCH_COUNT; watch++) {
        if (ue->context.due[watch] && (!next || ue->context.due[watch] < next))
            next = ue->context.due[watch];
    }
    ue->deadline.expire = expire;
    link_set_deadline(ue->link, &ue->deadline, next);
}
