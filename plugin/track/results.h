/* Makes the results of a UE's events.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_TRACK_RESULTS_H
#define EMM_TAU_TRACK_RESULTS_H

#include "track/state.h"

/* Adds a result that describes the event. */
result_t *results_describe(analysis_t *analysis, ue_t *ue, const event_t *event);

/* Notes in it what the UE holds now. */
void results_view_ue(analysis_t *analysis, ue_t *ue, result_t *result);

/* The same in two steps, for a caller that holds something back. */
ue_view_t results_view(analysis_t *analysis, const ue_t *ue, usec_t now);
void results_set_view(analysis_t *analysis, ue_t *ue, result_t *result, const ue_view_t *view);

/* Describes the event and notes what the UE holds. */
result_t *results_add(analysis_t *analysis, ue_t *ue, const event_t *event);

/* Gives the judge's findings to the result, less the muted ones and those in `skip`, and marks the duties that they
 * break. Returns the rules that it kept. */
uint64_t results_keep_findings(const analysis_t *analysis, const judge_t *judge, result_t *result, uint64_t skip);

/* Gives the findings about something missing a result of their own, if there are any. */
void results_add_overdue(analysis_t *analysis, ue_t *ue, const judge_t *judge);

#endif
