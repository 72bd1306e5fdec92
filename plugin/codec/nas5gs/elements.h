/* Decodes the value of one information element of a 5GS NAS message.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_CODEC_NAS5GS_ELEMENTS_H
#define EMM_TAU_CODEC_NAS5GS_ELEMENTS_H

#include "codec/nas/message.h"

/* The elements that EPS lacks, or codes in another way. For the others, a layout names the nas_ie_t. */
typedef enum {
    N1_IE_FIRST = 0xc0,
    N1_IE_REGISTRATION_TYPE = N1_IE_FIRST,
    N1_IE_DEREGISTRATION_TYPE,
    N1_IE_SERVICE_TYPE,
    N1_IE_KSI,
    N1_IE_IDENTITY,
    N1_IE_ADDITIONAL_GUTI,
    N1_IE_CAPABILITY,
    N1_IE_UE_STATUS,
    N1_IE_CONTAINER,
    N1_IE_EPS_CONTAINER,
    N1_IE_SMALL_DATA,
    N1_IE_RESULT,
    N1_IE_FEATURES,
    N1_IE_MICO,
    N1_IE_USAGE,
    N1_IE_T3324,
    N1_IE_UPDATE_INDICATION,
    N1_IE_SERVICE_AREAS,
    N1_IE_FORBIDDEN_REGIONAL,
    N1_IE_EXTENDED_CAUSE,
    N1_IE_REQUESTED_NSSAI,
    N1_IE_REJECTED_NSSAI,
    N1_IE_EXTENDED_REJECTED_NSSAI,
    N1_IE_ABBA,
    N1_IE_SESSIONS,
    N1_IE_UPLINK_DATA,
    N1_IE_PAYLOAD_TYPE,
    N1_IE_PAYLOAD,
    N1_IE_REQUEST_TYPE,
    N1_IE_SLICE,
    N1_IE_DNN,
    N1_IE_SESSION_TYPE,
    N1_IE_SESSION_CAUSE,
    N1_IE_BACKOFF,
    N1_IE_END
} n1_ie_t;

/* A message while it is being read, and what it holds of other messages. */
typedef struct {
    nas_message_t *message;
    octets_t container;
    octets_t payload;
    bool payload_is_5gsm;
} n1_reader_t;

/* An element_decoder_t, whose context is an n1_reader_t. */
bool n1_element_decode(nas_message_t *message, unsigned ie, octets_t value, void *context);

static inline bool
n1_has(const nas_message_t *message, n1_ie_t ie)
{
    return (message->n1.present & BIT(ie - N1_IE_FIRST)) != 0;
}

#endif
