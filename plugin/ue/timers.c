/* The timers and waits that one UE has running.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "ue/timers.h"

static const ue_timer_t stopped;

static bool
comes_before(const ue_timer_t *timer, timer_id_t id, apn_key_t apn)
{
    return timer && (timer->id < id || (timer->id == id && timer->apn < apn));
}

static bool
is_for(const ue_timer_t *timer, timer_id_t id, apn_key_t apn)
{
    return timer && timer->id == id && timer->apn == apn;
}

const ue_timer_t *
timers_find(const ue_timer_t *timers, timer_id_t id)
{
    while (timers && timers->id < id)
        timers = timers->next;
    return timers && timers->id == id ? timers : &stopped;
}

const ue_timer_t *
timers_find_for(const ue_timer_t *timers, timer_id_t id, apn_key_t apn)
{
    while (comes_before(timers, id, apn))
        timers = timers->next;
    return is_for(timers, id, apn) ? timers : &stopped;
}

size_t
timers_count(const ue_timer_t *timers, timer_id_t id)
{
    size_t count = 0;

    for (; timers; timers = timers->next)
        count += timers->id == id;
    return count;
}

static ue_timer_t **
place_of(ue_timer_t **timers, timer_id_t id, apn_key_t apn)
{
    while (comes_before(*timers, id, apn))
        timers = &(*timers)->next;
    return timers;
}

void
timers_start(ue_timer_t **timers, arena_t *arena, ue_timer_t timer)
{
    ue_timer_t **place = place_of(timers, timer.id, timer.apn);
    bool restarts = is_for(*place, timer.id, timer.apn);

    timer.next = restarts ? (*place)->next : *place;
    if (!restarts)
        *place = arena_new(arena, ue_timer_t);
    **place = timer;
}

void
timers_stop_for(ue_timer_t **timers, arena_t *arena, timer_id_t id, apn_key_t apn)
{
    ue_timer_t **place = place_of(timers, id, apn);
    ue_timer_t *timer = *place;

    if (is_for(timer, id, apn)) {
        *place = timer->next;
        arena_give_back(arena, timer, sizeof *timer);
    }
}

void
timers_stop(ue_timer_t **timers, arena_t *arena, timer_id_t id)
{
    timers_stop_for(timers, arena, id, timers_find(*timers, id)->apn);
}
