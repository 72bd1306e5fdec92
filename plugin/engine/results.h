/* Makes the results of each frame, and keeps them.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_ENGINE_RESULTS_H
#define EMM_TAU_ENGINE_RESULTS_H

#include "correlate/capture.h"
#include "engine/result.h"
#include "engine/tracked.h"

typedef struct results results_t;

results_t *results_new(capture_t *capture);
void results_free(results_t *results);

/* Frees the last frame's results, unless they are lasting. */
void results_begin_frame(results_t *results);

/* The first result of this frame so far, or NULL. */
result_t *results_in_frame(const results_t *results);

void results_end_frame(results_t *results);

/* The results of an earlier frame, or NULL. They last as long as `scope`. */
const result_t *results_find(const results_t *results, uint32_t frame, wmem_allocator_t *scope);

/* Adds an empty result, which belongs to no UE. */
result_t *results_add_blank(results_t *results, const char *name);

/* Adds a result for a second tap's copy of an earlier frame. */
void results_add_echo(results_t *results, uint32_t original_frame);

/* Adds a result that describes the event. */
result_t *results_describe(results_t *results, tracked_t *tracked, const event_t *event);

/* Notes in it what the UE holds now. */
void results_view_ue(results_t *results, const tracked_t *tracked, result_t *result);

/* The same in two steps, for a caller that holds something back. */
void results_view(const tracked_t *tracked, usec_t now, running_timer_t timers[TIMER_COUNT], ue_view_t *view);
void results_set_view(results_t *results, result_t *result, const ue_view_t *view);

/* Describes the event and notes what the UE holds. */
result_t *results_add(results_t *results, tracked_t *tracked, const event_t *event);

#endif
