/* Spots the copies of a subscriber's last few messages that a network's taps and retransmissions make.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_CORRELATE_COPIES_H
#define EMM_TAU_CORRELATE_COPIES_H

#include "correlate/capture.h"
#include "correlate/glance.h"
#include "correlate/subscriber.h"

/* A message that a later one may turn out to be a copy of. */
typedef struct recent {
    uint32_t print;
    uint32_t frame;
    uint32_t connection;
    uint32_t milliseconds; /* wraps; only differences count */
} recent_t;

/* The recent message that this PDU repeats, or NULL. `connection` is 0 where it opens a new one. */
const recent_t *copies_find_original(const capture_t *capture, const subscriber_t *subscriber, const glance_t *glance,
                                     uint32_t connection);

/* Remembers a PDU that is no copy. */
void copies_note(capture_t *capture, subscriber_t *subscriber, const glance_t *glance, uint32_t connection);

/* Both at once for a GMM message. Returns the frame that it repeats, or 0. */
uint32_t copies_check_gprs(capture_t *capture, subscriber_t *subscriber, octets_t message);

void copies_forget(capture_t *capture, subscriber_t *subscriber);

/* The same, if it is too late for a copy of any of them. */
void copies_forget_if_old(capture_t *capture, subscriber_t *subscriber);

#endif
