/* Joins S1 to S11 by the eNodeB's end of a bearer, which the MME passes on to the Serving GW.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_TRACK_BEARERS_H
#define EMM_TAU_TRACK_BEARERS_H

#include "track/state.h"

/* The eNodeB has named its end of this UE's bearers. */
void bearers_offer(analysis_t *analysis, subscriber_t *ue, const s1_pdu_t *pdu);

/* The UE whose bearers this request passes on, or NULL. An offer is good for one request. */
subscriber_t *bearers_take(analysis_t *analysis, const core_pdu_t *pdu);

#endif
