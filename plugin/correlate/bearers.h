/* Ties S1 to S11 by the eNodeB's end of a bearer, which the MME passes on to the Serving GW.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_CORRELATE_BEARERS_H
#define EMM_TAU_CORRELATE_BEARERS_H

#include "correlate/capture.h"
#include "correlate/pdu.h"
#include "correlate/subscriber.h"

typedef struct bearers bearers_t;

bearers_t *bearers_new(capture_t *capture);
void bearers_free(bearers_t *bearers);

/* The eNodeB has named its end of this subscriber's bearers. */
void bearers_offer(bearers_t *bearers, subscriber_t *subscriber, const s1_pdu_t *pdu);

/* The subscriber whose bearers this request passes on, or NULL. An offer is good for one request. */
subscriber_t *bearers_take(bearers_t *bearers, const core_pdu_t *pdu);

#endif
