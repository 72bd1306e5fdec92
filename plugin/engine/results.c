/* Makes the results of each frame, and keeps them.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "engine/results.h"

#include <stdlib.h>
#include <string.h>

#include "correlate/links.h"

struct results {
    capture_t *capture;
    result_t *first; /* of this frame */
    result_t **last;
    GPtrArray *frames; /* the first result of each frame that has any, in order */
};

results_t *
results_new(capture_t *capture)
{
    results_t *results = wmem_new(capture->memory, results_t);

    *results = (results_t){.capture = capture, .frames = g_ptr_array_new()};
    return results;
}

void
results_free(results_t *results)
{
    g_ptr_array_unref(results->frames);
}

void
results_begin_frame(results_t *results)
{
    results->first = NULL;
    results->last = &results->first;
}

result_t *
results_in_frame(const results_t *results)
{
    return results->first;
}

void
results_end_frame(results_t *results)
{
    if (results->first)
        g_ptr_array_add(results->frames, results->first);
}

static int
compare_frame(const void *frame, const void *element)
{
    uint32_t wanted = *(const uint32_t *)frame;
    uint32_t found = (*(const result_t *const *)element)->frame;

    return (wanted > found) - (wanted < found);
}

const result_t *
results_find(const results_t *results, uint32_t frame)
{
    const GPtrArray *frames = results->frames;
    const result_t *const *found =
        frames->len ? bsearch(&frame, frames->pdata, frames->len, sizeof(gpointer), compare_frame) : NULL;

    return found ? *found : NULL;
}

result_t *
results_add_blank(results_t *results, const char *name)
{
    static const ue_view_t nobody;
    result_t *result = arena_new(&results->capture->arena, result_t);

    result->view = &nobody;
    result->name = name;
    result->frame = results->capture->frame;
    result->time = results->capture->time;
    *results->last = result;
    results->last = &result->next;
    return result;
}

void
results_add_echo(results_t *results, uint32_t original_frame)
{
    const result_t *original = results_find(results, original_frame);

    while (original && !original->name)
        original = original->next;
    if (!original)
        return;

    result_t *copy = results_add_blank(results, original->name);

    copy->ue = original->ue;
    copy->view = original->view;
    copy->direction = original->direction;
    copy->vantage = original->vantage;
    copy->copy_of = original->copy_of ? original->copy_of : original_frame;
}

static const void *
keep(results_t *results, const void *value, size_t size)
{
    return memcpy(arena_take(&results->capture->arena, size), value, size);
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
view_timers(results_t *results, const tracked_t *tracked, usec_t now, ue_view_t *view)
{
    const ue_t *ue = &tracked->ue;
    running_timer_t running[TIMER_COUNT];

    for (timer_id_t id = 0; id < TIMER_COUNT; id++) {
        const ue_timer_t *timer = ue_timer(ue, id);

        /* The model keeps a T3346 that paging has stopped until the next request, to say why that is allowed. */
        if (timer_may_run(timer, now) && !(id == T3346 && ue->radio.paging_frame > timer->frame))
            running[view->timer_count++] = (running_timer_t){timer->start + timer->earliest, timer->frame,
                                                             (int32_t)(timer->earliest / G_USEC_PER_SEC),
                                                             (int32_t)(timer->latest / G_USEC_PER_SEC), id};
    }
    if (view->timer_count)
        view->timers = same_timers(tracked->view, running, view->timer_count)
                           ? tracked->view->timers
                           : keep(results, running, view->timer_count * sizeof *running);
}

ue_view_t
results_view(results_t *results, const tracked_t *tracked, usec_t now)
{
    const ue_t *ue = &tracked->ue;
    ue_view_t view = {
        .imsi = tracked->subscriber.imsi,
        .tai_list = ue->registration.tai_list,
        .eplmns = ue->registration.eplmns,
        .bans = ue->restrictions.bans,
        .guti = ue->identity.guti,
        .tai = ue->registration.tai,
        .bearers = ue->sessions.knows_bearers ? ue->sessions.bearers : 0,
        .state = ue->registration.state,
        .status = ue->registration.status,
        .attempts = ue->registration.attempts,
        .cs_attached = ue->registration.cs_attached,
        .isr = ue->registration.isr,
    };

    view_timers(results, tracked, now, &view);
    return view;
}

void
results_set_view(results_t *results, tracked_t *tracked, result_t *result, const ue_view_t *view)
{
    if (!tracked->view || !same_view(tracked->view, view))
        tracked->view = keep(results, view, sizeof *view);
    result->view = tracked->view;
}

void
results_view_ue(results_t *results, tracked_t *tracked, result_t *result)
{
    ue_view_t view = results_view(results, tracked, results->capture->time);

    results_set_view(results, tracked, result, &view);
}

result_t *
results_describe(results_t *results, tracked_t *tracked, const event_t *event)
{
    result_t *result = results_add_blank(results, event->name);

    result->ue = tracked->subscriber.number;
    result->directions = tracked->subscriber.link ? &tracked->subscriber.link->directions : NULL;
    result->same_as = tracked->subscriber.merged_from;
    tracked->subscriber.merged_from = 0;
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
results_add(results_t *results, tracked_t *tracked, const event_t *event)
{
    result_t *result = results_describe(results, tracked, event);

    results_view_ue(results, tracked, result);
    return result;
}
