/* Turns the time between a UE's messages into events.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "engine/deadlines.h"

#include "correlate/gaps.h"
#include "procedure/machine.h"

static void
run_gaps(const engine_t *engine, tracked_t *tracked, const link_t *link)
{
    gap_t gaps[GAPS_MAX];
    size_t count = gaps_find(engine->capture, &tracked->subscriber, link, gaps);

    for (size_t i = 0; i < count; i++) {
        event_t event = capture_event(engine->capture, gaps[i].kind, NULL, tracked->vantage);

        event.frame = gaps[i].frame;
        pipeline_apply(engine, tracked, &event);
    }
}

static void
run_expiries(const engine_t *engine, tracked_t *tracked, const event_t *event)
{
    timer_id_t wait = 0;

    while ((wait = machine_overdue(&tracked->ue, event)) != TIMER_AND_WAIT_COUNT) {
        event_t expiry = capture_event(engine->capture, EVENT_EXPIRY, NULL, event->vantage);

        expiry.timer = wait;
        expiry.revealed_by = event;
        expiry.doubts = event->doubts | (event->kind == EVENT_GPRS ? UNLESS(OTHER_RAT) : 0);
        pipeline_expire(engine, tracked, &expiry);
    }
}

static bool
shows_where_ue_is(const event_t *event)
{
    return (event->kind == EVENT_NAS || event->kind == EVENT_UNREADABLE || event->kind == EVENT_HANDOVER) &&
           !event->misdirected;
}

void
deadlines_catch_up(const engine_t *engine, tracked_t *tracked, link_t *link, const event_t *event)
{
    if (link)
        directions_note_nas(&link->directions, event);
    run_gaps(engine, tracked, link);
    run_expiries(engine, tracked, event);
    if (link && shows_where_ue_is(event)) {
        tracked->subscriber.link = link;
        tracked->vantage = event->vantage;
    }
}

void
deadlines_expire(const engine_t *engine, link_t *link)
{
    tracked_t *tracked = NULL;

    while ((tracked = (tracked_t *)schedule_take_due(&link->ue_deadlines, engine->capture->time))) {
        event_t time_is_up = capture_event(engine->capture, EVENT_OTHER, NULL, tracked->vantage);

        deadlines_catch_up(engine, tracked, link, &time_is_up);
        pipeline_schedule(tracked);
    }
}
