/* Spots a capture that was merged from taps whose clocks differ, where the same traffic comes twice at a fixed offset.
 *
 * The later copy of a message is its echo. Once the offset is sure, echoes are left out, and since a message that only
 * one tap caught may be out of place, nothing is more than a suspect.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_CORRELATE_ECHOES_H
#define EMM_TAU_CORRELATE_ECHOES_H

#include "correlate/links.h"
#include "correlate/sink.h"

typedef struct echoes echoes_t;

echoes_t *echoes_new(capture_t *capture, sink_t *sink);
void echoes_free(echoes_t *echoes);

/* Both remember the PDU. If they return true it is an echo, and has been emitted as one. */
bool echoes_take_s1ap(echoes_t *echoes, const link_t *link, const s1_pdu_t *pdu);
bool echoes_take_radio(echoes_t *echoes, const link_t *link, const radio_pdu_t *pdu);

/* SCTP has sent a chunk again, this long after the first time. */
void echoes_take_retransmission(echoes_t *echoes, link_t *link, const path_t *path, usec_t delay);

/* After a break in the clock, nothing earlier is looked for. */
void echoes_forget(echoes_t *echoes);

#endif
