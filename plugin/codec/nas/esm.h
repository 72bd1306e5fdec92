/* Reads an ESM message, alone or from the container of an EMM one (TS 24.301 8.3).
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_CODEC_NAS_ESM_H
#define EMM_TAU_CODEC_NAS_ESM_H

#include "basics.h"

#define APN_TEXT_MAX 100 /* 9.9.4.1: 100 octets make 99 characters */

/* PDN type (9.9.4.10) */
enum {
    PDN_IPV4 = 1,
    PDN_IPV6 = 2,
    PDN_IPV4V6 = 3,
    PDN_NON_IP = 5,
    PDN_ETHERNET = 6
};

/* Request type (TS 24.008 10.5.6.17) */
enum {
    PDN_REQUEST_INITIAL = 1,
    PDN_REQUEST_HANDOVER = 2,
    PDN_REQUEST_RLOS = 3,
    PDN_REQUEST_EMERGENCY = 4,
    PDN_REQUEST_EMERGENCY_HANDOVER = 6
};

/* A member is zero unless its element is present. */
typedef struct {
    uint8_t type;
    uint8_t bearer;
    uint8_t transaction;
    uint8_t linked_bearer; /* the default bearer of the PDN connection that is meant */
    uint8_t cause;
    uint8_t pdn_type; /* asked for, or given */
    uint8_t request_type;
    bool emergency;
    bool defers_apn; /* the ESM information transfer flag */
    bool low_priority;
    bool has_backoff;
    int32_t backoff;        /* the seconds of T3396 or the back-off timer, or TIMER_DEACTIVATED */
    char apn[APN_TEXT_MAX]; /* with dots, and with ? for what is not printable ASCII */
} esm_message_t;

typedef enum {
    ESM_NONE,    /* the octets start no ESM message */
    ESM_DOUBTED, /* read as far as it goes, but ciphertext could look like this */
    ESM_WHOLE    /* with the identities that its type calls for, and every octet accounted for */
} esm_fit_t;

/* `esm` must be zeroed. */
esm_fit_t esm_read(octets_t plain, esm_message_t *esm);

/* Writes the labels of an APN or DNN (TS 23.003 9.1) as a text. */
void apn_from_labels(char apn[APN_TEXT_MAX], octets_t labels);

/* The length of the APN's network identifier: without the ".mncNNN.mccNNN.gprs" that a network may add. */
size_t apn_network_length(const char *apn);

/* NULL for a value that 9.9.4.10 doesn't define. */
const char *pdn_type_name(unsigned pdn_type);

#endif
