/* The engine's sink: hands each thing that correlation emits to the stage that deals with it.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "engine/dispatch.h"

#include "diagnose/diagnose.h"
#include "engine/deadlines.h"
#include "engine/flows.h"
#include "engine/idle.h"
#include "engine/replay.h"

typedef struct {
    sink_t sink; /* first, so that it leads back here */
    const engine_t *engine;
} dispatch_t;

static const engine_t *
engine_of(sink_t *sink)
{
    return ((dispatch_t *)sink)->engine;
}

static subscriber_t *
new_subscriber(sink_t *sink)
{
    arena_t *arena = &engine_of(sink)->capture->arena;
    tracked_t *tracked = arena_new(arena, tracked_t);

    tracked->subscriber.slot.ue = arena_new(arena, ue_t);
    return &tracked->subscriber;
}

static void
merge(sink_t *sink, subscriber_t *other, subscriber_t *heir)
{
    tracked_t *from = tracked_of(other);
    tracked_t *to = tracked_of(heir);

    if (from->dialogues)
        to->dialogues = g_steal_pointer(&from->dialogues);
    flows_inherit(engine_of(sink), to, from, from->flow && to->flow && to->flow->last_time >= from->flow->last_time);
}

static void
hand_over(sink_t *sink, subscriber_t *subscriber, subscriber_t *heir)
{
    arena_t *arena = &engine_of(sink)->capture->arena;
    tracked_t *from = tracked_of(subscriber);
    tracked_t *to = tracked_of(heir);

    ue_copy(tracked_ue(to), tracked_ue(from), arena);
    to->last_request = from->last_request;
    to->dialogues = g_steal_pointer(&from->dialogues);
    to->vantage = from->vantage;
    to->steps++;
    flows_inherit(engine_of(sink), to, from, false);
    diagnosis_merge(&to->diagnosis, &from->diagnosis, arena);
    ue_clear(tracked_ue(from), arena);
    from->steps++;
    deadline_clear(&from->deadline);
}

static result_t *
run_message(const engine_t *engine, tracked_t *tracked, link_t *link, const event_t *event)
{
    deadlines_catch_up(engine, tracked, link, event);

    result_t *result = results_describe(engine->results, tracked, event);

    pipeline_run(engine, tracked, event, result, &(memo_t){0});
    return result;
}

static void
take_message(sink_t *sink, subscriber_t *subscriber, link_t *link, const event_t *event)
{
    const engine_t *engine = engine_of(sink);

    run_message(engine, tracked_of(subscriber), link, event);
    if (event->kind == EVENT_RELEASE)
        idle_note_release(engine->idle, engine->capture, tracked_of(subscriber));
}

static void
take_copy(sink_t *sink, subscriber_t *subscriber, const event_t *event, uint32_t original_frame)
{
    results_add(engine_of(sink)->results, tracked_of(subscriber), event)->copy_of = original_frame;
}

static void
take_aside(sink_t *sink, subscriber_t *subscriber, const event_t *event)
{
    tracked_t *tracked = tracked_of(subscriber);

    if (event_is_between_messages(event)) {
        pipeline_apply(engine_of(sink), tracked, event);
        tracked->steps += event->kind != EVENT_LOST_TRACK;
    } else {
        pipeline_run(engine_of(sink), tracked, event, NULL, &(memo_t){0});
    }
}

static void
take_gprs(sink_t *sink, subscriber_t *subscriber, const event_t *event, interface_t interface, uint32_t copy_of)
{
    const engine_t *engine = engine_of(sink);
    tracked_t *tracked = tracked_of(subscriber);
    result_t *result =
        copy_of ? results_add(engine->results, tracked, event) : run_message(engine, tracked, NULL, event);
    core_view_t *view = arena_new(&engine->capture->arena, core_view_t);

    if (result->core)
        *view = *result->core;
    view->interface = interface ? interface_name(interface) : "Um/Uu";
    view->step = "TS 23.401 5.3.3.3, 5.3.3.6 or annex D";
    view->procedure_frame = tracked->last_request ? tracked->last_request->frame : 0;
    result->core = view;
    result->copy_of = copy_of;
}

static core_view_t *
take_core_message(sink_t *sink, subscriber_t *subscriber, const core_event_t *event)
{
    return flows_take_message(engine_of(sink), tracked_of(subscriber), event);
}

static void
take_core_silence(sink_t *sink, subscriber_t *subscriber, const core_message_t *last)
{
    flows_take_silence(engine_of(sink), tracked_of(subscriber), last);
}

static void
take_log_entry(sink_t *sink, journal_t *journal, journal_entry_t *entry, link_t *link)
{
    replay_take_entry(engine_of(sink), journal, entry, link);
}

static void
take_log_copy(sink_t *sink, journal_t *journal, size_t index, const event_t *copy, bool tells_more)
{
    replay_take_copy(engine_of(sink), journal, index, copy, tells_more);
}

static void
take_log_correction(sink_t *sink, const journal_t *journal, const correction_t *correction)
{
    replay_correct(engine_of(sink), journal, correction);
}

static void
take_echo(sink_t *sink, uint32_t original_frame)
{
    results_add_echo(engine_of(sink)->results, original_frame);
}

static void
take_unreadable(sink_t *sink, const char *name, unreadable_t why)
{
    results_add_blank(engine_of(sink)->results, name)->unreadable = why;
}

static void
take_caveat(sink_t *sink, const char *text)
{
    results_add_blank(engine_of(sink)->results, NULL)->caveat = text;
}

sink_t *
dispatch_new(const engine_t *engine)
{
    dispatch_t *dispatch = wmem_new(engine->capture->memory, dispatch_t);

    dispatch->engine = engine;
    dispatch->sink = (sink_t){
        .new_subscriber = new_subscriber,
        .merge = merge,
        .hand_over = hand_over,
        .message = take_message,
        .copy = take_copy,
        .aside = take_aside,
        .gprs = take_gprs,
        .core_message = take_core_message,
        .core_silence = take_core_silence,
        .log_entry = take_log_entry,
        .log_copy = take_log_copy,
        .log_correction = take_log_correction,
        .echo = take_echo,
        .unreadable = take_unreadable,
        .caveat = take_caveat,
    };
    return &dispatch->sink;
}
