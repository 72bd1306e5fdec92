/* Turns a NAS PDU into an event, with its subscriber's keys.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_CORRELATE_NAS_PDU_H
#define EMM_TAU_CORRELATE_NAS_PDU_H

#include "correlate/correlator.h"
#include "correlate/glance.h"

/* Completes `event`, whose lower layers are filled in, with the subscriber's keys. Returns the subscriber, which an
 * IMSI may change. `from_log` is for a record outside RRC or S1AP, whose header may not be what was sent. */
subscriber_t *nas_pdu_read(const correlator_t *correlator, subscriber_t *subscriber, link_t *link,
                           const glance_t *glance, bool from_log, event_t *event);

/* Reads a PDU from S1AP or the air, and emits it as a message or as a copy. Returns the subscriber. */
subscriber_t *nas_pdu_emit(const correlator_t *correlator, subscriber_t *subscriber, link_t *link,
                           const glance_t *glance, event_t *event);

#endif
