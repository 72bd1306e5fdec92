/* Finds the gaps in the capture since a subscriber's last event: damaged packets, breaks in the clock, and resets.
 *
 * One gap may concern every UE, so each UE learns of it only when it next has an event or a deadline.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_CORRELATE_GAPS_H
#define EMM_TAU_CORRELATE_GAPS_H

#include "correlate/links.h"
#include "correlate/subscriber.h"

#define GAPS_MAX 4

typedef struct {
    event_kind_t kind;
    uint32_t frame;
} gap_t;

/* Returns how many there are. `link` is the one that it is on now, or NULL. */
size_t gaps_find(const capture_t *capture, const subscriber_t *subscriber, const link_t *link, gap_t gaps[GAPS_MAX]);

#endif
