/* Takes a UE through an occasion, by the tables of states, procedures and timers.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_PROCEDURE_ADVANCE_H
#define EMM_TAU_PROCEDURE_ADVANCE_H

#include "procedure/step.h"

/* Changes its state, ends the procedures and stops the timers that this ends, and starts the timers that it starts. */
void advance(const step_t *step, occasion_t occasion);

static inline void
reach(const step_t *step, moment_t subject)
{
    advance(step, moment(subject));
}

/* The UE enters the state that an answer names. An unknown state changes nothing. */
void enter_ordered_state(const step_t *step, emm_state_t state);

/* Ends the attach, TAU or service request that is running, with this outcome for the step's request. */
void close_request(const step_t *step, outcome_t outcome);

/* Ends the TAU that was accepted. */
void drop_accepted(const step_t *step);

/* After something that the capture can't show: drops all that a network's message could have changed. */
void lose_track(const step_t *step);

/* Drops what only timing could tell: after a break in the capture's clock, and as part of losing track. */
void lose_time(const step_t *step);

#endif
