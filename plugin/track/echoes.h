/* Spots a capture that was merged from taps whose clocks differ, where the same traffic comes twice at a fixed offset.
 *
 * The later copy of a message is its echo. Once the offset is sure, echoes are left out, and since a message that only
 * one tap caught may be out of place, nothing is more than a suspect.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_TRACK_ECHOES_H
#define EMM_TAU_TRACK_ECHOES_H

#include "track/state.h"

/* Both remember the PDU. If they return true it is an echo, and has got its result. */
bool echoes_take_s1ap(analysis_t *analysis, const link_t *link, const s1_pdu_t *pdu);
bool echoes_take_radio(analysis_t *analysis, const link_t *link, const radio_pdu_t *pdu);

/* After a break in the clock, nothing earlier is looked for. */
void echoes_forget(analysis_t *analysis);

void echoes_free(analysis_t *analysis);

#endif
