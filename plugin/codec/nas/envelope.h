/* Takes the security header off a NAS PDU (TS 24.301 9.1, 9.3.1).
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_CODEC_NAS_ENVELOPE_H
#define EMM_TAU_CODEC_NAS_ENVELOPE_H

#include "codec/nas/identity.h"

typedef enum {
    HEADER_NONE = 0,
    HEADER_PROTECTED = 1,
    HEADER_CIPHERED = 2,
    HEADER_NEW_CONTEXT = 3,
    HEADER_NEW_CONTEXT_CIPHERED = 4,
    HEADER_PARTLY_CIPHERED = 5,
    HEADER_EMM_TRANSPORT = 11,
    HEADER_SERVICE_REQUEST = 12
} security_header_t;

typedef struct {
    system_t system;
    security_header_t header;
    octets_t body;    /* the message inside; for a SERVICE REQUEST, its four octets */
    octets_t covered; /* what the MAC covers */
    octets_t mac;
    uint8_t sequence;
    uint8_t sequence_mask; /* the bits of NAS COUNT that `sequence` shows; 0 if it shows none */
} envelope_t;

/* A PDU whose header is cut short or undefined is returned whole as a body, which then reads as malformed. */
envelope_t envelope_open(octets_t pdu);

/* Qualcomm's modems log a SERVICE REQUEST before they fill in its eKSI, sequence number and MAC. */
static inline bool
service_request_is_blank(octets_t pdu)
{
    return !big_endian(pdu.data + 1, 3);
}

static inline bool
envelope_is_ciphered(const envelope_t *envelope)
{
    return envelope->header == HEADER_CIPHERED || envelope->header == HEADER_NEW_CONTEXT_CIPHERED;
}

#endif
