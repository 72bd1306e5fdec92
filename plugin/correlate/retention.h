/* A queue of things that are finished, and are kept a while longer in case a late message names them.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_CORRELATE_RETENTION_H
#define EMM_TAU_CORRELATE_RETENTION_H

#include "correlate/capture.h"

/* Zeroed, it is empty. */
typedef struct {
    struct retained *oldest;
    struct retained *newest;
} retention_t;

void retention_add(retention_t *retention, capture_t *capture, void *item);

/* Takes out the oldest item if the clock has moved on, or back, by more than `period` since it came. Else NULL. */
void *retention_take_old(retention_t *retention, capture_t *capture, usec_t period);

#endif
