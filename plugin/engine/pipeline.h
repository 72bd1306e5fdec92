/* Takes one UE through one event: its procedures observe the event, the rules judge it, and the procedures apply it.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_ENGINE_PIPELINE_H
#define EMM_TAU_ENGINE_PIPELINE_H

#include "correlate/links.h"
#include "engine/findings.h"

/* What the first run of an event leaves for a second, once a log's copy has told more. */
typedef struct {
    request_t *request;
    answer_t *answer;
    reported_t reported;
    bool has_run;
} memo_t;

/* Without a result, the event is not judged. */
void pipeline_run(const engine_t *engine, tracked_t *tracked, const event_t *event, result_t *result, memo_t *memo);

/* Applies an event that comes between the UE's messages. */
void pipeline_apply(const engine_t *engine, tracked_t *tracked, const event_t *event);

/* Judges and applies the expiry of one of the UE's waits. */
void pipeline_expire(const engine_t *engine, tracked_t *tracked, const event_t *expiry);

/* Takes a copy of a UE through the event, to see what it would hold. Nothing is judged, filed or scheduled. */
void pipeline_rehearse(const engine_t *engine, tracked_t *stand_in, const event_t *event, memo_t *memo);

/* Puts the UE's next deadline on its link. */
void pipeline_schedule(tracked_t *tracked);

#endif
