/* Follows a UE's EPS security context through its messages (TS 24.301 4.4.2, 4.4.3, 5.4.3).
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_PLUGIN_PROCEDURE_CONTEXT_H
#define EMM_TAU_PLUGIN_PROCEDURE_CONTEXT_H

#include "procedure/step.h"

/* Drops what the event shows to belong to an earlier context or connection. Call it before the connection is noted. */
void context_observe(const step_t *step);

/* For every event, before its message is applied. */
void context_follow(const step_t *step);

/* Compares a Security Mode Command with what the UE last sent (5.4.3.2, 9.9.3.36). */
replayed_t context_check_replay(const algorithms_t *sent, const nas_message_t *command);

#endif
