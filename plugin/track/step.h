/* Takes one UE through one event: the model observes it, the rules judge it, the model applies it.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_TRACK_STEP_H
#define EMM_TAU_TRACK_STEP_H

#include "track/overdue.h"
#include "track/results.h"

/* A stretch of the UE's story is missing, or may be another UE's. */
void step_lose_track(analysis_t *analysis, subscriber_t *ue);

/* Applies an event that comes between the UE's messages. */
void step_between(analysis_t *analysis, subscriber_t *ue, const event_t *event);

/* A judge for this UE as it is now. */
judge_t step_judge(const analysis_t *analysis, const subscriber_t *ue, const event_t *event);

/* Without a result, the event is not judged. */
void step_run(analysis_t *analysis, subscriber_t *ue, const event_t *event, result_t *result, memo_t *memo);

/* Takes a copy of a UE through the event, to see what it would hold. Nothing is judged, filed or scheduled. */
void step_rehearse(analysis_t *analysis, subscriber_t *stand_in, const event_t *event, memo_t *memo);

/* A GUTI was credited to the wrong UE. Neither is certain of its own from here on. */
void step_move_guti(analysis_t *analysis, guti_t guti, subscriber_t *from, subscriber_t *to);

/* Catches up with the UE, adds a result for the event, and runs it. */
result_t *step(analysis_t *analysis, subscriber_t *ue, link_t *link, const event_t *event);

#endif
