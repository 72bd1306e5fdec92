/* Folds each UE's repeats of one problem into one record.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_DIAGNOSE_FOLD_H
#define EMM_TAU_DIAGNOSE_FOLD_H

#include "diagnose/problem.h"

#define FOLDED_FRAMES_MAX 32

typedef struct {
    const problem_t *first;
    const problem_t *explained; /* the first whose reason is shown, or else the first */
    const problem_t *last;
    const void *owner;
    uint32_t count;
    uint32_t frame_count;
    uint32_t frames[FOLDED_FRAMES_MAX]; /* of its first occurrences */
} folded_t;

/* Calls `take` for each record, in the order of their first occurrences. `resolve` gives the subscriber that an owner
 * has turned out to be. */
void fold_problems(const problem_log_t *log, const void *(*resolve)(const void *owner),
                   void (*take)(const folded_t *, void *), void *user_data);

#endif
