/* One event on its way through a UE's procedures.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_PROCEDURE_STEP_H
#define EMM_TAU_PROCEDURE_STEP_H

#include "ue/ue.h"

/* Why the receiver of a message need not act on it. */
typedef enum {
    BINDS,
    FAILS_UNPROTECTED,
    FAILS_UNCIPHERED,
    FAILS_STRAY, /* no procedure is running that it could answer */
    FAILS_LATE,  /* the UE had given up */
    FAILS_SWITCHING_OFF,
    FAILS_ASTRAY /* it went to a connection that the UE has left */
} binding_failure_t;

typedef struct {
    binding_failure_t failure;
    doubt_set_t doubts; /* that it binds */
    bool may_be_stray;  /* it binds only if the capture has lost its request */
} binding_t;

typedef struct {
    arena_t *arena;
    const settings_t *settings;
    ue_t *ue;
    const event_t *event;
    imsi_t imsi;

    /* Filled in by machine_observe() */
    occasion_t occasion;
    request_t *request; /* that the event is, or that it answers */
    answer_t *answer;   /* that the event is */
    binding_t binding;
    reaction_t if_bound; /* what an answer that doesn't bind would have demanded */
    bool resent;         /* an Accept that repeats the last */
    bool keeps_counter;  /* a request that cuts T3402 short */
} step_t;

/* What a procedure does with each of its messages, beyond what the tables say. Either may be NULL. */
typedef struct {
    void (*explain)(step_t *step); /* makes the step's answer, and changes nothing in the UE */
    void (*apply)(step_t *step);
} handler_t;

typedef handler_t handlers_t[OCCASION_EXPIRY];

#endif
