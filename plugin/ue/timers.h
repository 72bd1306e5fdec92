/* The timers and waits that one UE has running. It holds no others.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_UE_TIMERS_H
#define EMM_TAU_UE_TIMERS_H

#include "arena.h"
#include "ue/apns.h"
#include "ue/records.h"
#include "ue/settings.h"

/* It ends between `earliest` and `latest` after `start`. One that has run out stays until something stops it. */
typedef struct ue_timer {
    struct ue_timer *next; /* by rising id */
    answer_t *origin;      /* NULL if the UE started it on its own */
    usec_t start;
    usec_t earliest;
    usec_t latest;
    uint32_t frame; /* 0 if it is not running, or not known to be */
    uint8_t id;     /* timer_id_t */

    /* T3396, of which each APN has its own */
    uint8_t transaction; /* of the request that was rejected */
    bool low_priority;
    bool is_deactivated; /* it has no length, and bars the APN until it is stopped */
    apn_key_t apn;
} ue_timer_t;

/* Never NULL: a timer that isn't running reads as zero. The result lasts until that timer is stopped. */
const ue_timer_t *timers_find(const ue_timer_t *timers, timer_id_t id);

/* Starts or restarts a copy of `timer`. */
void timers_start(ue_timer_t **timers, arena_t *arena, ue_timer_t timer);
void timers_stop(ue_timer_t **timers, arena_t *arena, timer_id_t id);

/* The same for one of several timers with that id. The functions above take the first. */
const ue_timer_t *timers_find_for(const ue_timer_t *timers, timer_id_t id, apn_key_t apn);
void timers_stop_for(ue_timer_t **timers, arena_t *arena, timer_id_t id, apn_key_t apn);
size_t timers_count(const ue_timer_t *timers, timer_id_t id);

/* Until its earliest end; negative once that has passed. */
static inline usec_t
timer_remaining(const ue_timer_t *timer, usec_t now)
{
    return timer->start + timer->earliest - now;
}

static inline usec_t
timer_latest_end(const ue_timer_t *timer)
{
    return timer->start + timer->latest;
}

/* It can't have run out, even allowing for the margin. */
static inline bool
timer_surely_runs(const ue_timer_t *timer, usec_t now, const settings_t *settings)
{
    return timer->frame && now - timer->start < less_margin(settings, timer->earliest);
}

static inline bool
timer_may_run(const ue_timer_t *timer, usec_t now)
{
    return timer->frame && now < timer_latest_end(timer);
}

#endif
