/* Follows the UEs of an S1 interface (TS 36.413): turns each S1AP message into events for its UE.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_CORRELATE_S1_S1AP_H
#define EMM_TAU_CORRELATE_S1_S1AP_H

#include "correlate/correlator.h"

void correlate_s1ap(const correlator_t *correlator, const path_t *path, const s1_pdu_t *pdu);

/* An SCTP ABORT, which ends every connection of its association. */
void correlate_abort(const correlator_t *correlator, const path_t *path);

#endif
