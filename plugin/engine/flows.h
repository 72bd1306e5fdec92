/* Gathers the core network's messages into the flow behind a UE's request, and explains the answer from it.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_ENGINE_FLOWS_H
#define EMM_TAU_ENGINE_FLOWS_H

#include "engine/engine.h"

/* Judges a message of the core network, adds it to its flow, and gives it a result. */
core_view_t *flows_take_message(const engine_t *engine, tracked_t *tracked, const core_event_t *core);

/* Judges the lack of a reply to this message. */
void flows_take_silence(const engine_t *engine, tracked_t *tracked, const core_message_t *last);

/* The flow behind the step's answer, or NULL. */
const flow_t *flows_behind(const tracked_t *tracked, const step_t *step);

/* Gives the result its kind, its times and its root cause. `flow` may be NULL. */
void flows_explain(const engine_t *engine, const flow_t *flow, const step_t *step, result_t *result);

/* Whether the capture holds the SGs traffic of this UE's MME. */
bool flows_show_sgs(const engine_t *engine, const tracked_t *tracked, const flow_t *flow);

/* The two have turned out to be one subscriber. `heir` gets the flow of `other`, unless it has one and `prefers_own`.
 */
void flows_inherit(const engine_t *engine, tracked_t *heir, tracked_t *other, bool prefers_own);

/* Frees the flows that are complete, and that nothing has added to for ten minutes. */
void flows_free_finished(const engine_t *engine);

#endif
