/* When a timer starts, how long it runs, and what ends a wait in time.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_PROCEDURE_TIMING_H
#define EMM_TAU_PROCEDURE_TIMING_H

#include "procedure/step.h"

/* Starts the timer as of this step, if its own conditions hold. */
void timing_start(const step_t *step, timer_id_t id);

/* Starts and stops the timers that these of the step's actions name. */
void timing_obey(const step_t *step, action_set_t actions);

/* Starts the timers that guard the procedure whose request this step is, and stops those whose procedures are over. */
void timing_guard(const step_t *step);

/* How long a back-off of this value runs, by the protection of the reject that gives it. */
interval_t timing_backoff(protection_t protection, int32_t seconds);

/* Whether the event is what the wait was for, and so excuses its own lateness. */
bool timing_fulfils(const event_t *event, timer_id_t wait);

static inline void
timing_stop(const step_t *step, timer_id_t id)
{
    timers_stop(&step->ue->timers, step->arena, id);
}

#endif
