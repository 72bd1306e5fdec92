/* Pairs the messages of the procedures that run beside an attach, TAU or service request.
 *
 * These pairs tell what was sent and answered. What the UE had to make of a message is for procedure/ to say.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_ENGINE_DIALOGUES_H
#define EMM_TAU_ENGINE_DIALOGUES_H

#include "engine/engine.h"

/* Takes each of a UE's events once. `result` is NULL if the event has none. */
void dialogues_follow(const engine_t *engine, tracked_t *tracked, const event_t *event, result_t *result);

#endif
