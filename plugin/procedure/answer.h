/* Makes the record of a network's message, with what it obliges this UE to do.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_PROCEDURE_ANSWER_H
#define EMM_TAU_PROCEDURE_ANSWER_H

#include "procedure/step.h"

/* Sets the step's answer, with no actions yet. */
answer_t *answer_new(step_t *step);

/* Looks the cause up in its table, and applies this UE's circumstances. */
void answer_react(const step_t *step, refusal_t refusal, const cause_t *cause);

/* Adds the GUTI and the lists that the message assigns. */
void answer_add_assignments(const step_t *step);

/* Adds T3448, if the message gives a value that the UE may understand. */
void answer_add_cp_backoff(const step_t *step);

#endif
