/* Did the UE do it? Ties each action that a capture can show to the frame that keeps or breaks it.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_PROCEDURE_DUTIES_H
#define EMM_TAU_PROCEDURE_DUTIES_H

#include "procedure/step.h"

/* Lists the duties of the step's answer, once it has been applied. */
void duties_open(answer_t *answer, arena_t *arena);

/* Marks what the event fulfils of the last answer's duties. Call it before the event is applied. */
void duties_fulfil(const step_t *step);

/* A broken duty stays broken, at the first frame that proves it, or else the first that suggests it. */
void duties_break(answer_t *answer, action_set_t actions, bool is_proven, uint32_t frame);

const duty_t *duties_find(const answer_t *answer, action_t action);

#endif
