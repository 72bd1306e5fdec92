/* The timers and waits that one UE has running.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "ue/timers.h"

const ue_timer_t *
timers_find(const ue_timer_t *timers, timer_id_t id)
{
    static const ue_timer_t stopped;

    while (timers && timers->id < id)
        timers = timers->next;
    return timers && timers->id == id ? timers : &stopped;
}

static ue_timer_t **
place_of(ue_timer_t **timers, timer_id_t id)
{
    while (*timers && (*timers)->id < id)
        timers = &(*timers)->next;
    return timers;
}

void
timers_start(ue_timer_t **timers, arena_t *arena, ue_timer_t timer)
{
    ue_timer_t **place = place_of(timers, timer.id);
    bool restarts = *place && (*place)->id == timer.id;

    timer.next = restarts ? (*place)->next : *place;
    if (!restarts)
        *place = arena_new(arena, ue_timer_t);
    **place = timer;
}

void
timers_stop(ue_timer_t **timers, arena_t *arena, timer_id_t id)
{
    ue_timer_t **place = place_of(timers, id);
    ue_timer_t *timer = *place;

    if (timer && timer->id == id) {
        *place = timer->next;
        arena_give_back(arena, timer, sizeof *timer);
    }
}
