/* Deadlines in a binary heap. Nearly every message moves one, and every UE has one, so GSequence costs too much.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "correlate/schedule.h"

static bool
is_before(const deadline_t *a, const deadline_t *b)
{
    return a->time != b->time ? a->time < b->time : a->turn < b->turn;
}

static void
put(GPtrArray *heap, uint32_t place, deadline_t *deadline)
{
    heap->pdata[place] = deadline;
    deadline->place = place;
}

/* Puts the deadline where it belongs, starting from a place that is free. */
static void
settle(GPtrArray *heap, uint32_t place, deadline_t *deadline)
{
    for (; place > 0 && is_before(deadline, heap->pdata[(place - 1) / 2]); place = (place - 1) / 2)
        put(heap, place, heap->pdata[(place - 1) / 2]);
    for (uint32_t child = 2 * place + 1; child < heap->len; place = child, child = 2 * place + 1) {
        child += child + 1 < heap->len && is_before(heap->pdata[child + 1], heap->pdata[child]);
        if (!is_before(heap->pdata[child], deadline))
            break;
        put(heap, place, heap->pdata[child]);
    }
    put(heap, place, deadline);
}

void
deadline_clear(deadline_t *deadline)
{
    if (!deadline->schedule)
        return;

    GPtrArray *heap = deadline->schedule->heap;
    deadline_t *last = g_ptr_array_remove_index_fast(heap, heap->len - 1);

    if (last != deadline)
        settle(heap, deadline->place, last);
    deadline->schedule = NULL;
}

void
schedule_set(schedule_t *schedule, deadline_t *deadline, usec_t time)
{
    if (deadline->schedule == schedule && deadline->time == time)
        return;
    deadline_clear(deadline);
    if (!schedule->heap)
        schedule->heap = g_ptr_array_new();
    *deadline = (deadline_t){.time = time, .schedule = schedule, .turn = schedule->turns++};
    g_ptr_array_add(schedule->heap, deadline);
    settle(schedule->heap, schedule->heap->len - 1, deadline);
}

deadline_t *
schedule_take_due(schedule_t *schedule, usec_t now)
{
    deadline_t *first = schedule->heap && schedule->heap->len ? schedule->heap->pdata[0] : NULL;

    if (!first || first->time > now)
        return NULL;
    deadline_clear(first);
    return first;
}

void
schedule_free(schedule_t *schedule)
{
    g_clear_pointer(&schedule->heap, g_ptr_array_unref);
}
