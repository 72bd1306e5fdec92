/* Turns the time between a UE's messages into events.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "engine/deadlines.h"

#include "correlate/gaps.h"
#include "engine/problems.h"
#include "procedure/machine.h"

#define RESET_HORIZON MINUTES(5) /* a UE with a deadline this near may be in mid-procedure */

static void
run_gaps(const engine_t *engine, tracked_t *tracked, const link_t *link)
{
    gap_t gaps[GAPS_MAX];
    size_t count = gaps_find(engine->capture, &tracked->subscriber, link, gaps);

    for (size_t i = 0; i < count; i++) {
        event_t event = capture_event(engine->capture, gaps[i].kind, NULL, tracked->vantage);

        event.frame = gaps[i].frame;
        if (event.kind == EVENT_RESET)
            event.link_break = tracked->subscriber.link->reset_kind;
        pipeline_apply(engine, tracked, &event);
    }
}

static void
run_expiries(const engine_t *engine, tracked_t *tracked, const event_t *event)
{
    timer_id_t wait = 0;

    while ((wait = machine_overdue(tracked_ue(tracked), event)) != TIMER_AND_WAIT_COUNT) {
        event_t expiry = capture_event(engine->capture, EVENT_EXPIRY, NULL, event->vantage);

        expiry.system = tracked_ue(tracked)->registration.system;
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
    problems_catch_up(engine, tracked, event);
    run_expiries(engine, tracked, event);
    if (link && shows_where_ue_is(event)) {
        tracked->subscriber.link = link;
        tracked->vantage = event->vantage;
    }
}

static void
pass_time(const engine_t *engine, tracked_t *tracked, link_t *link)
{
    event_t time_is_up = capture_event(engine->capture, EVENT_OTHER, NULL, tracked->vantage);

    deadlines_catch_up(engine, tracked, link, &time_is_up);
    problems_give_result(engine, tracked, &time_is_up);
    pipeline_schedule(tracked);
}

/* The link may never be heard of again, so the UEs that await something on it learn of its reset at once. */
static void
announce_reset(const engine_t *engine, link_t *link)
{
    GPtrArray *waiting = g_ptr_array_new();
    deadline_t *deadline = NULL;

    while ((deadline = schedule_take_due(&link->ue_deadlines, engine->capture->time + RESET_HORIZON)))
        g_ptr_array_add(waiting, deadline);
    for (unsigned i = 0; i < waiting->len; i++)
        pass_time(engine, waiting->pdata[i], link);
    g_ptr_array_unref(waiting);
}

void
deadlines_expire(const engine_t *engine, link_t *link)
{
    tracked_t *tracked = NULL;

    if (link->reset_frame == engine->capture->frame)
        announce_reset(engine, link);
    while ((tracked = (tracked_t *)schedule_take_due(&link->ue_deadlines, engine->capture->time)))
        pass_time(engine, tracked, link);
}
