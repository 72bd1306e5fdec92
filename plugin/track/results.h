/* Makes the results of a UE's events.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_TRACK_RESULTS_H
#define EMM_TAU_TRACK_RESULTS_H

#include "track/state.h"

#define RUNS_MAX 4 /* of one event: as many as a log has copies of it */

/* What the first run of an event leaves for a second, once a copy has told more. */
typedef struct {
    request_t *request;
    answer_t *answer;
    size_t result_count;
    const result_t *results[RUNS_MAX]; /* which hold its findings so far */
} memo_t;

/* Adds a result that describes the event. */
result_t *results_describe(analysis_t *analysis, subscriber_t *ue, const event_t *event);

/* Notes in it what the UE holds now. */
void results_view_ue(analysis_t *analysis, subscriber_t *ue, result_t *result);

/* The same in two steps, for a caller that holds something back. */
ue_view_t results_view(analysis_t *analysis, const subscriber_t *ue, usec_t now);
void results_set_view(analysis_t *analysis, subscriber_t *ue, result_t *result, const ue_view_t *view);

/* Describes the event and notes what the UE holds. */
result_t *results_add(analysis_t *analysis, subscriber_t *ue, const event_t *event);

/* Gives the judge's findings to the result, less the muted ones and those that `memo`, which may be NULL, has already,
 * and marks the duties that they break. Returns whether it kept any. */
bool results_keep_findings(const analysis_t *analysis, const judge_t *judge, result_t *result, const memo_t *memo);

/* Gives the findings about something missing a result of their own, if there are any. */
void results_add_overdue(analysis_t *analysis, subscriber_t *ue, const judge_t *judge);

#endif
