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
