/* What happens to a UE between its events: deadlines pass, and the capture has breaks.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "track/overdue.h"

#include "procedure/machine.h"
#include "track/links.h"
#include "track/step.h"

static void
interrupt(analysis_t *analysis, subscriber_t *ue, event_kind_t kind, uint32_t frame)
{
    event_t event = analysis_event(analysis, kind, NULL, ue->vantage);

    event.frame = frame;
    step_between(analysis, ue, &event);
}

static void
note_breaks(analysis_t *analysis, subscriber_t *ue, const link_t *link)
{
    uint32_t last_frame = ue->context.trace.frame;
    uint32_t loss_frame = MAX(link ? link->loss_frame : 0, ue->link ? ue->link->loss_frame : 0);

    if (!last_frame)
        return;
    if (analysis->clock_break_frame > last_frame)
        interrupt(analysis, ue, EVENT_CLOCK_BREAK, analysis->clock_break_frame);
    if (loss_frame > last_frame || loss_frame == analysis->frame)
        interrupt(analysis, ue, EVENT_CAPTURE_GAP, loss_frame);
    /* What the UE was told on a link without its downlink is unknown. */
    if (link && ue->link && link != ue->link && directions_only(&ue->link->directions) == DIRECTION_UPLINK)
        step_lose_track(analysis, ue);
    if (ue->link && ue->link->reset_frame > last_frame)
        interrupt(analysis, ue, EVENT_RESET, ue->link->reset_frame);
}

static void
report_overdue(analysis_t *analysis, subscriber_t *ue, const event_t *event, timer_id_t wait)
{
    event_t expiry = analysis_event(analysis, EVENT_EXPIRY, NULL, event->vantage);
    judge_t judge = step_judge(analysis, ue, &expiry);

    expiry.timer = wait;
    expiry.revealed_by = event;
    expiry.doubts = event->doubts | (event->kind == EVENT_GPRS ? UNLESS(OTHER_RAT) : 0);
    judge.occasion = (occasion_t){OCCASION_EXPIRY, wait};
    rules_run(&judge);
    step_between(analysis, ue, &expiry);
    ue->steps++;
    results_add_overdue(analysis, ue, &judge);
}

void
overdue_catch_up(analysis_t *analysis, subscriber_t *ue, link_t *link, const event_t *event)
{
    timer_id_t wait = 0;

    if (link)
        directions_note_nas(&link->directions, event);
    note_breaks(analysis, ue, link);
    while ((wait = machine_overdue(&ue->context, event)) != TIMER_AND_WAIT_COUNT)
        report_overdue(analysis, ue, event, wait);
    if (link && (event->kind == EVENT_NAS || event->kind == EVENT_UNREADABLE || event->kind == EVENT_HANDOVER) &&
        !event->misdirected) {
        ue->link = link;
        ue->vantage = event->vantage;
    }
}

static void
expire(analysis_t *analysis, link_t *link, deadline_t *deadline)
{
    subscriber_t *ue = (subscriber_t *)deadline;
    event_t event = analysis_event(analysis, EVENT_OTHER, NULL, ue->vantage);

    overdue_catch_up(analysis, ue, link, &event);
    overdue_schedule(ue);
}

void
overdue_schedule(subscriber_t *ue)
{
    ue->deadline.expire = expire;
    link_set_deadline(ue->link, &ue->deadline, ue_next_deadline(&ue->context));
}
