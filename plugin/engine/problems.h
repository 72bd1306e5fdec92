/* Runs the diagnosis for a UE, beside the rules.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_ENGINE_PROBLEMS_H
#define EMM_TAU_ENGINE_PROBLEMS_H

#include "engine/engine.h"
#include "procedure/step.h"

/* For a step that has been observed and not yet applied. `result` is the step's own, or NULL. */
void problems_diagnose(const engine_t *engine, tracked_t *tracked, const step_t *step, const result_t *result,
                       bool is_rerun);

/* For a core network message that the UE's flow has taken, or a request among them that is overdue. */
void problems_take_core(const engine_t *engine, tracked_t *tracked, const core_message_t *message, bool is_overdue);

/* Deals with the diagnosis' deadlines that have passed by the time of this event. */
void problems_catch_up(const engine_t *engine, tracked_t *tracked, const event_t *event);

/* If a problem has come to light in this frame and the UE has no result there, it gets one to show it on. */
void problems_give_result(const engine_t *engine, tracked_t *tracked, const event_t *event);

#endif
