/* Deadlines in a binary heap. Nearly every message moves one, and every UE has one, so GSequence costs too much.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "correlate/schedule.h"

/* The time is here and not in the deadline, so that a comparison needs nothing from outside the heap. */
typedef struct {
    usec_t time;
    deadline_t *deadline;
} entry_t;

static entry_t *
entry_at(const GArray *heap, uint32_t place)
{
    return &g_array_index(heap, entry_t, place);
}

static bool
is_before(const entry_t *a, const entry_t *b)
{
    return a->time != b->time ? a->time < b->time : a->deadline->turn < b->deadline->turn;
}

static void
put(GArray *heap, uint32_t place, const entry_t *entry)
{
    *entry_at(heap, place) = *entry;
    entry->deadline->place = place;
}

/* Puts the entry where it belongs, starting from a place that is free. */
static void
settle(GArray *heap, uint32_t place, entry_t entry)
{
    for (; place > 0 && is_before(&entry, entry_at(heap, (place - 1) / 2)); place = (place - 1) / 2)
        put(heap, place, entry_at(heap, (place - 1) / 2));
    for (uint32_t child = 2 * place + 1; child < heap->len; place = child, child = 2 * place + 1) {
        child += child + 1 < heap->len && is_before(entry_at(heap, child + 1), entry_at(heap, child));
        if (!is_before(entry_at(heap, child), &entry))
            break;
        put(heap, place, entry_at(heap, child));
    }
    put(heap, place, &entry);
}

void
deadline_clear(deadline_t *deadline)
{
    if (!deadline->schedule)
        return;

    GArray *heap = deadline->schedule->heap;
    entry_t last = *entry_at(heap, heap->len - 1);

    g_array_set_size(heap, heap->len - 1);
    if (last.deadline != deadline)
        settle(heap, deadline->place, last);
    deadline->schedule = NULL;
}

void
schedule_set(schedule_t *schedule, deadline_t *deadline, usec_t time)
{
    if (deadline->schedule != schedule) {
        deadline_clear(deadline);
        if (!schedule->heap)
            schedule->heap = g_array_new(FALSE, FALSE, sizeof(entry_t));
        *deadline = (deadline_t){.schedule = schedule, .place = schedule->heap->len};
        g_array_set_size(schedule->heap, deadline->place + 1);
    } else if (entry_at(schedule->heap, deadline->place)->time == time) {
        return;
    }
    deadline->turn = schedule->turns++;
    settle(schedule->heap, deadline->place, (entry_t){time, deadline});
}

deadline_t *
schedule_take_due(schedule_t *schedule, usec_t now)
{
    if (!schedule->heap || !schedule->heap->len || entry_at(schedule->heap, 0)->time > now)
        return NULL;

    deadline_t *first = entry_at(schedule->heap, 0)->deadline;

    deadline_clear(first);
    return first;
}

void
schedule_free(schedule_t *schedule)
{
    g_clear_pointer(&schedule->heap, g_array_unref);
}
