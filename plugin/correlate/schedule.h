/* Deadlines, in the order in which they fall due. Those of one time keep the order in which they were set.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_CORRELATE_SCHEDULE_H
#define EMM_TAU_CORRELATE_SCHEDULE_H

#include "basics.h"

/* Zeroed, it is empty. */
typedef struct {
    GArray *heap;
    uint32_t turns;
} schedule_t;

/* It is the first member of whatever has it, so that it leads back there. Zeroed, it is not set. */
typedef struct {
    schedule_t *schedule;
    uint32_t place;
    uint32_t turn;
} deadline_t;

/* Moves the deadline here from wherever it was. */
void schedule_set(schedule_t *schedule, deadline_t *deadline, usec_t time);

void deadline_clear(deadline_t *deadline);

/* Clears and returns the first deadline at or before `now`, or NULL. */
deadline_t *schedule_take_due(schedule_t *schedule, usec_t now);

void schedule_free(schedule_t *schedule);

#endif
