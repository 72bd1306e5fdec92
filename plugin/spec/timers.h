/* The timers that a UE and its MME run (TS 24.301 10.2), and our own waits for what is due, one row each.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_SPEC_TIMERS_H
#define EMM_TAU_SPEC_TIMERS_H

#include "spec/actions.h"
#include "spec/procedures.h"

typedef enum {
    T3247,
    T3325,
    T3346,
    T3396,
    T3402,
    T3410,
    T3411,
    T3412,
    T3417,
    T3421,
    T3422,
    T3430,
    T3442,
    T3447,
    T3448,
    T3450,
    T3460,
    T3470,
    T3482,
    T3485,
    T3495,

    /* Our own waits. A rule runs when one of them expires. */
    WAIT_ANSWER,
    WAIT_COMPLETE,
    WAIT_RESEND,
    WAIT_BEARERS,
    WAIT_ATTACH,
    WAIT_TAU,
    WAIT_PERIODIC,
    WAIT_FALLBACK,
    TIMER_AND_WAIT_COUNT
} timer_id_t;

#define TIMER_COUNT WAIT_ANSWER /* those of the specification */

/* Which column of the timer tables applies (4.7, 4.8). */
typedef enum {
    MODE_UNKNOWN,
    MODE_NORMAL,
    MODE_CE,
    MODE_NB_S1
} timer_mode_t;

/* A duration or an instant, known to lie between two bounds. */
typedef struct {
    usec_t earliest;
    usec_t latest;
} interval_t;

#define T3247_RANGE ((interval_t){MINUTES(30), MINUTES(60)})
#define T3346_UNPROTECTED ((interval_t){MINUTES(15), MINUTES(30)}) /* T3448 too */
#define T3325_LEAST MINUTES(1)                                     /* TS 24.008 table 11.3a */
#define T3402_DEFAULT MINUTES(12)
#define T3411_VALUE SECONDS(10)
#define T3440_VALUE SECONDS(10)
#define T3482_VALUE SECONDS(8)
#define MOBILE_REACHABLE_EXTRA MINUTES(4)                    /* beyond T3412 (5.3.5) */
#define SEARCH_PERIOD_DEFAULT MINUTES(60)                    /* T of TS 23.122 */
#define LIST_WIPE_RANGE ((interval_t){HOURS(12), HOURS(24)}) /* forbidden TAs (5.3.2), and T3245 (5.3.7a) */
#define ATTEMPTS_MAX 5
#define T3450_SENDS_MAX 5

/* What the UE does when a wait expires. The expiry of a timer only allows what the timer held back. */
typedef enum {
    EXPIRY_NOTHING,
    EXPIRY_FAILS_ATTEMPT,
    EXPIRY_OVERDUE_COMPLETE
} expiry_t;

typedef struct {
    const char *name;
    const char *field; /* in filters */
    const char *purpose;
    occasions_t starts;
    action_set_t started_by;
    occasions_t stops;
    action_set_t stopped_by;
    interval_t (*value)(timer_mode_t mode); /* NULL if it depends on more: see procedure/timing.c */
    expiry_t expiry;
    uint64_t guards; /* procedures: it starts with each send of their request, and runs while one of them does */
} timer_info_t;

extern const timer_info_t timer_info[TIMER_AND_WAIT_COUNT];

/* In an unknown mode, these span the shortest and the longest value. */
interval_t t3410_value(timer_mode_t mode);
interval_t t3417_value(timer_mode_t mode);       /* or one of its variants for CS fallback */
interval_t t3417_plain_value(timer_mode_t mode); /* for packet services */
interval_t t3430_value(timer_mode_t mode);
interval_t t3450_value(timer_mode_t mode);

static inline interval_t
exactly(usec_t value)
{
    return (interval_t){value, value};
}

/* BIT(timer_id_t) for each timer whose row starts it on this occasion. */
uint64_t timers_started_by(occasion_t occasion);

#endif
