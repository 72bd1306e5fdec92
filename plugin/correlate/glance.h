/* A first look at a NAS PDU, which reads as much of it as can be read before its UE and keys are known.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_CORRELATE_GLANCE_H
#define EMM_TAU_CORRELATE_GLANCE_H

#include "codec/nas5gs/message.h"
#include "correlate/pdu.h"
#include "codec/nas/reader.h"

typedef struct {
    const nas_pdu_t *pdu;
    uint64_t print; /* of its octets */
    envelope_t envelope;
    nas_message_t nas; /* zeroed if the body looks ciphered; its identity may be set though the rest is malformed */
    bool readable;
} glance_t;

static inline glance_t
glance_at(const nas_pdu_t *pdu, direction_t direction)
{
    bool is_5gs = pdu->system == SYSTEM_5GS;
    glance_t glance = {.pdu = pdu,
                       .print = fingerprint(pdu->octets),
                       .envelope = (is_5gs ? n1_envelope_open : envelope_open)(pdu->octets)};
    nas_fit_t fit = is_5gs ? n1_read(glance.envelope.body, direction, &glance.nas, &(octets_t){0})
                           : nas_read(glance.envelope.body, direction, &glance.nas);
    bool ciphered = envelope_is_ciphered(&glance.envelope);

    glance.readable = !pdu->truncated && fit >= (ciphered ? NAS_WHOLE : NAS_TOLERATED);
    if (ciphered && !glance.readable)
        glance.nas = (nas_message_t){0};
    return glance;
}

#endif
