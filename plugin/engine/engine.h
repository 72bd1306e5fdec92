/* What the stages of the engine work with. Each part is private to the file of its name.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_ENGINE_ENGINE_H
#define EMM_TAU_ENGINE_ENGINE_H

#include "correlate/core/node_ids.h"
#include "correlate/directory.h"
#include "correlate/retention.h"
#include "engine/results.h"

typedef struct {
    capture_t *capture;
    results_t *results;
    problem_log_t *problems;
    directory_t *directory;
    const node_ids_t *node_ids;
    retention_t *flows; /* the tracked subscribers that have one */
    wmem_map_t *apns;   /* each name once */
    struct idle_ues *idle;
} engine_t;

#endif
