/* Turns a NAS PDU into an event, and spots the copies that a network's taps and retransmissions make.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_TRACK_INTAKE_H
#define EMM_TAU_TRACK_INTAKE_H

#include "track/state.h"

/* A PDU as far as it can be read before its UE is known. */
typedef struct {
    const nas_pdu_t *pdu;
    envelope_t envelope;
    nas_message_t nas; /* zeroed if the body looks ciphered; its identity may be set though the rest is malformed */
    bool readable;
} glance_t;

glance_t intake_glance(const nas_pdu_t *pdu, direction_t direction);

/* Completes `event`, whose carrier's part is set, with the UE's keys. Returns the UE, which an IMSI may change.
 * `from_log` is for a record outside RRC or S1AP, whose header may not be what was sent. */
subscriber_t *intake_read(analysis_t *analysis, subscriber_t *ue, link_t *link, const glance_t *glance, bool from_log,
                          event_t *event);

/* The UE's recent message that this PDU repeats, or NULL. `connection` is 0 where it opens a new one. */
const recent_t *intake_find_copy(const analysis_t *analysis, const subscriber_t *ue, const glance_t *glance,
                                 uint32_t connection);

/* Reads a PDU from S1AP or the air, unless it is a copy, and takes the UE through it. Returns the UE. */
subscriber_t *intake(analysis_t *analysis, subscriber_t *ue, link_t *link, const glance_t *glance, event_t *event);

#endif
