/* Turns the time between a UE's messages into events: the gaps in the capture, and the waits that have expired.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_ENGINE_DEADLINES_H
#define EMM_TAU_ENGINE_DEADLINES_H

#include "engine/pipeline.h"

/* Runs all that lies between the UE's last event and this one, and notes the link that it is on, which may be NULL. */
void deadlines_catch_up(const engine_t *engine, tracked_t *tracked, link_t *link, const event_t *event);

/* Catches up with each of the link's UEs whose deadline has passed. */
void deadlines_expire(const engine_t *engine, link_t *link);

#endif
