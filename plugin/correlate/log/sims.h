/* Tells apart the UEs of one device's log. A dual-SIM phone logs two, and most converters drop the marker.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_CORRELATE_LOG_SIMS_H
#define EMM_TAU_CORRELATE_LOG_SIMS_H

#include "correlate/correlator.h"
#include "correlate/glance.h"

#define SIMS_MAX 2

typedef struct {
    bool is_one; /* the log names the SIM of each record, and this is the part of one SIM */
    size_t count;
    subscriber_t *subscribers[SIMS_MAX]; /* the most recently active first */
} sims_t;

/* The UE that a NAS message belongs to. `connected` is the UE whose RRC connection is open, or NULL; `s_tmsi` is from
 * RRC. Adds to `doubts` where that is a guess. */
subscriber_t *sims_owner(const correlator_t *correlator, sims_t *sims, const glance_t *glance, subscriber_t *connected,
                         guti_t s_tmsi, doubt_set_t *doubts);

/* Notes that this UE is the device's, and active. */
void sims_touch(sims_t *sims, subscriber_t *subscriber);

#endif
