/* Makes the results of each frame, and keeps them.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "engine/results.h"

#include <string.h>

#include "correlate/links.h"
#include "engine/archive.h"

/* Each result has a view of its own, and each view its own timers. */
typedef struct {
    result_t result;
    ue_view_t view;
} entry_t;

struct results {
    capture_t *capture;
    result_t *first; /* of this frame */
    result_t **last;
    archive_t *archive;
    wmem_allocator_t *scratch;
};

results_t *
results_new(capture_t *capture)
{
    results_t *results = wmem_new(capture->memory, results_t);

    *results = (results_t){.capture = capture,
                           .archive = archive_new(capture->memory),
                           .scratch = wmem_allocator_new(WMEM_ALLOCATOR_SIMPLE)};
    return results;
}

void
results_free(results_t *results)
{
    archive_free(results->archive);
    wmem_destroy_allocator(results->scratch);
}

static void
free_timers(const results_t *results, const ue_view_t *view)
{
    if (view->timer_count)
        arena_give_back(&results->capture->arena, (void *)view->timers, view->timer_count * sizeof *view->timers);
}

void
results_begin_frame(results_t *results)
{
    result_t *next = NULL;

    for (result_t *result = results->first; result && !result->is_lasting; result = next) {
        next = result->next;
        free_timers(results, result->view);
        arena_give_back(&results->capture->arena, result, sizeof(entry_t));
    }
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
    bool is_lasting = false;

    /* A frame lasts as a whole. The caveat of a one-way link may yet be withdrawn. */
    for (const result_t *result = results->first; result; result = result->next)
        is_lasting |= result->is_lasting || result->caveat;
    for (result_t *result = results->first; result; result = result->next)
        result->is_lasting = is_lasting;
    if (results->first)
        archive_add(results->archive, results->first);
}

const result_t *
results_find(const results_t *results, uint32_t frame, wmem_allocator_t *scope)
{
    return archive_find(results->archive, frame, scope);
}

result_t *
results_add_blank(results_t *results, const char *name)
{
    entry_t *entry = arena_new(&results->capture->arena, entry_t);
    result_t *result = &entry->result;

    result->view = &entry->view;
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
    const result_t *original = results_find(results, original_frame, results->scratch);

    while (original && !original->name)
        original = original->next;
    if (original) {
        result_t *copy = results_add_blank(results, original->name);

        copy->ue = original->ue;
        results_set_view(results, copy, original->view);
        copy->system = original->system;
        copy->direction = original->direction;
        copy->vantage = original->vantage;
        copy->copy_of = original->copy_of ? original->copy_of : original_frame;
    }
    wmem_free_all(results->scratch);
}

/* Returns how many of the UE's timers may be running. */
static uint8_t
view_timers(const ue_t *ue, usec_t now, running_timer_t running[TIMER_COUNT])
{
    uint8_t count = 0;

    for (const ue_timer_t *timer = ue->timers; timer && timer->id < TIMER_COUNT; timer = timer->next) {
        /* A T3346 that paging has stopped is kept until the next request, to say why that is allowed. */
        if (timer_may_run(timer, now) && !(timer->id == T3346 && ue->radio.paging_frame > timer->frame))
            running[count++] = (running_timer_t){timer->start + timer->earliest, timer->frame,
                                                 (int32_t)(timer->earliest / G_USEC_PER_SEC),
                                                 (int32_t)(timer->latest / G_USEC_PER_SEC), timer->id};
    }
    return count;
}

void
results_view(const tracked_t *tracked, usec_t now, running_timer_t timers[TIMER_COUNT], ue_view_t *view)
{
    const ue_t *ue = tracked_ue(tracked);

    memset(view, 0, sizeof *view); /* the archive reads the padding too */
    view->imsi = tracked->subscriber.imsi;
    view->tai_list = ue->registration.tai_list;
    view->eplmns = ue->registration.eplmns;
    view->bans = ue->restrictions.bans;
    view->guti = ue->identity.guti;
    view->tai = ue->registration.tai;
    view->bearers = ue->sessions.knows_bearers ? ue->sessions.bearers : 0;
    view->system = ue->registration.system;
    view->state = ue->registration.state;
    view->status = ue->registration.status;
    view->attempts = ue->registration.attempts;
    view->cs_attached = ue->registration.cs_attached;
    view->isr = ue->registration.isr;
    view->timers = timers;
    view->timer_count = view_timers(ue, now, timers);
}

void
results_set_view(results_t *results, result_t *result, const ue_view_t *view)
{
    ue_view_t *own = &((entry_t *)result)->view;
    size_t size = view->timer_count * sizeof *view->timers;
    const running_timer_t *timers =
        size ? memcpy(arena_take(&results->capture->arena, size), view->timers, size) : NULL;

    free_timers(results, own);
    *own = *view;
    own->timers = timers;
}

void
results_view_ue(results_t *results, const tracked_t *tracked, result_t *result)
{
    running_timer_t timers[TIMER_COUNT];
    ue_view_t view;

    results_view(tracked, results->capture->time, timers, &view);
    results_set_view(results, result, &view);
}

result_t *
results_describe(results_t *results, tracked_t *tracked, const event_t *event)
{
    result_t *result = results_add_blank(results, event->name);

    result->ue = tracked->subscriber.number;
    result->directions = tracked->subscriber.link ? &tracked->subscriber.link->directions : NULL;
    result->same_as = tracked->subscriber.merged_from;
    tracked->subscriber.merged_from = 0;
    result->system = event->name ? event->system : tracked_ue(tracked)->registration.system;
    result->direction = event->direction;
    result->vantage = event->vantage;
    result->cell = event->connection.cell;
    result->modem = event->modem;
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
