/* Runs the rules for a UE, and puts what they find into its results.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_ENGINE_FINDINGS_H
#define EMM_TAU_ENGINE_FINDINGS_H

#include "engine/engine.h"

#define RUNS_MAX 4 /* of one event: as many as a log has copies of it */

/* The results that hold the findings of an event's earlier runs. */
typedef struct {
    size_t count;
    const result_t *results[RUNS_MAX];
} reported_t;

/* A judge for this UE as it is now. */
judge_t findings_judge(const engine_t *engine, const tracked_t *tracked, const event_t *event, occasion_t occasion);

/* Gives the judge's findings to the result, and marks the duties that they break. It leaves out the muted ones, and
 * those that are in `reported`, which may be NULL. */
void findings_keep(const engine_t *engine, const judge_t *judge, result_t *result, reported_t *reported);

/* Gives the findings about something missing a result of their own, if there are any. */
void findings_keep_overdue(const engine_t *engine, tracked_t *tracked, const judge_t *judge);

#endif
