/* Takes one UE through one event: the model observes it, the rules judge it, the model applies it.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_TRACK_STEP_H
#define EMM_TAU_TRACK_STEP_H

#include "track/state.h"

/* What the first run of an event leaves for a second, once a copy has told more. */
typedef struct {
    request_t *request;
    answer_t *answer;
    uint64_t reported; /* BIT(rule_id_t) */
} memo_t;

/* Deals with what lies between the UE's last event and this one: breaks in the capture, and passed deadlines. */
void step_catch_up(analysis_t *analysis, ue_t *ue, link_t *link, const event_t *event);

/* Without a result, the event is not judged. */
void step_run(analysis_t *analysis, ue_t *ue, const event_t *event, result_t *result, memo_t *memo);

/* Adds a result that describes the event and the UE as it is now. */
result_t *step_add_result(analysis_t *analysis, ue_t *ue, const event_t *event);

/* All three in turn. */
result_t *step(analysis_t *analysis, ue_t *ue, link_t *link, const event_t *event);

/* A judge for this UE as it is now. */
judge_t step_judge(const analysis_t *analysis, const ue_t *ue, const event_t *event);

/* Gives the findings about something missing a result of their own, if there are any. */
void step_report_overdue(analysis_t *analysis, ue_t *ue, const judge_t *judge);

/* Gives the judge's findings to the result, less the muted ones and those in `skip`, and marks the duties that they
 * break. Returns the rules that it kept. */
uint64_t step_keep_findings(const analysis_t *analysis, const judge_t *judge, result_t *result, uint64_t skip);

#endif
