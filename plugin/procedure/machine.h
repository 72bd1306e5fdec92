/* The one state machine that runs all of a UE's procedures.
 *
 * Each event is first observed, then judged by the rules, and then applied.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_PROCEDURE_MACHINE_H
#define EMM_TAU_PROCEDURE_MACHINE_H

#include "procedure/step.h"

/* Draws what the event shows about the time before it, and fills in the step's records. Those that are already set are
 * used again. */
void machine_observe(step_t *step);

void machine_apply(step_t *step);

/* The first of the UE's waits that has expired by the time of this event, or TIMER_AND_WAIT_COUNT. */
timer_id_t machine_overdue(const ue_t *ue, const event_t *event);

#endif
