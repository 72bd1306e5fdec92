/* Ties an Accept or a reject to what the core network did for its request.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_TRACK_BACKING_H
#define EMM_TAU_TRACK_BACKING_H

#include "track/state.h"

/* The flow behind the step's answer, or NULL. */
const flow_t *backing_flow(const subscriber_t *ue, const step_t *step);

/* Gives the result its kind, its times and its root cause. `flow` may be NULL. */
void backing_explain(analysis_t *analysis, const flow_t *flow, const step_t *step, result_t *result);

/* Whether the capture holds the SGs traffic of this UE's MME. */
bool backing_shows_sgs(analysis_t *analysis, const subscriber_t *ue, const flow_t *flow);

#endif
