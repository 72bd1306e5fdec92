/* Moves a UE's context along, one event at a time.
 *
 * Each event is first observed, then judged by the rules, and then applied.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_MODEL_MODEL_H
#define EMM_TAU_MODEL_MODEL_H

#include "arena.h"
#include "model/context.h"

/* Why the receiver of a message need not act on it. */
typedef enum {
    BINDS,
    FAILS_UNPROTECTED,
    FAILS_UNCIPHERED,
    FAILS_STRAY, /* no procedure is running that it could answer */
    FAILS_LATE,  /* the UE had given up */
    FAILS_ASTRAY /* it went to a connection that the UE has left */
} binding_failure_t;

typedef struct {
    binding_failure_t failure;
    doubt_set_t doubts; /* that it binds */
    bool may_be_stray;  /* it binds only if the capture has lost its request */
} binding_t;

/* One event on its way through the model. */
typedef struct {
    arena_t *arena;
    const settings_t *settings;
    context_t *context;
    const event_t *event;
    imsi_t imsi;
    request_t *request; /* that the event is, or that it answers */
    answer_t *answer;   /* that the event is */
    bool resent;        /* an Accept that repeats the last */
    binding_t binding;
    reaction_t if_bound; /* what an answer that doesn't bind would have demanded */
} step_t;

/* The part of observing that notes the uplink NAS COUNT. It also bears on deadlines that have passed. */
void model_observe_sequence(context_t *context, const event_t *event);

/* Draws what the event shows about the time before it, and fills in the step's records. Those that are already set
 * are used again. */
void model_observe(step_t *step);

void model_apply(step_t *step);

/* A deadline has passed. */
void model_expire(context_t *context, const settings_t *settings, watch_t watch);

/* Whether the event is what the watch was waiting for, and excuses its own lateness. */
bool model_fulfils(const event_t *event, watch_t watch);

#endif
