/* Deadlines, in the order in which they fall due.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "correlate/schedule.h"

static gint
compare_deadlines(gconstpointer a, gconstpointer b, gpointer unused)
{
    const deadline_t *first = a;
    const deadline_t *second = b;

    (void)unused;
    return (first->time > second->time) - (first->time < second->time);
}

void
deadline_clear(deadline_t *deadline)
{
    g_clear_pointer(&deadline->place, g_sequence_remove);
}

void
schedule_set(schedule_t *schedule, deadline_t *deadline, usec_t time)
{
    if (deadline->place && deadline->time == time &&
        g_sequence_iter_get_sequence(deadline->place) == schedule->deadlines)
        return;
    deadline_clear(deadline);
    if (!schedule->deadlines)
        schedule->deadlines = g_sequence_new(NULL);
    deadline->time = time;
    deadline->place = g_sequence_insert_sorted(schedule->deadlines, deadline, compare_deadlines, NULL);
}

deadline_t *
schedule_take_due(schedule_t *schedule, usec_t now)
{
    if (!schedule->deadlines || g_sequence_is_empty(schedule->deadlines))
        return NULL;

    deadline_t *first = g_sequence_get(g_sequence_get_begin_iter(schedule->deadlines));

    if (first->time > now)
        return NULL;
    deadline_clear(first);
    return first;
}

void
schedule_free(schedule_t *schedule)
{
    g_clear_pointer(&schedule->deadlines, g_sequence_free);
}
