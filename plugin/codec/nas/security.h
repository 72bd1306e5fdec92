/* Follows one UE's NAS security context, to verify its messages and to read the ciphered ones.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_CODEC_NAS_SECURITY_H
#define EMM_TAU_CODEC_NAS_SECURITY_H

#include "codec/nas/envelope.h"
#include "codec/nas/keyring.h"

typedef enum {
    MAC_UNCHECKED,
    MAC_GOOD,
    MAC_BAD
} mac_check_t;

/* Why a message could not be checked. */
typedef enum {
    READABLE,
    UNREADABLE_CIPHERED,
    UNREADABLE_WRONG_KEY,
    UNREADABLE_NO_ALGORITHM,
    UNREADABLE_PDCP,
    UNREADABLE_BAD_MAC,
    UNREADABLE_MALFORMED,
    UNREADABLE_TRUNCATED,
    UNREADABLE_CARRIER,
    UNREADABLE_NON_3GPP,
    UNREADABLE_COUNT
} unreadable_t;

typedef struct nas_keys nas_keys_t;

/* Zeroed, it knows nothing. */
typedef struct {
    nas_keys_t *keys;               /* set once a MAC has verified with them */
    const subscriber_key_t *agreed; /* by the last authentication, or by a move between the systems */
    const nas_keys_t *other_system; /* those that were in use there */
    uint8_t system;                 /* system_t: where the rest applies */
    uint8_t ciphering;              /* tri_t: whether an algorithm other than EEA0 is in use */
    bool selected : 1;              /* a Security Mode Command gave the algorithms */
    bool wrong_key : 1;             /* a key meant for this UE didn't verify */
    bool has_ksi : 1;
    uint8_t ksi;
    uint8_t eea;
    uint8_t eia;
    uint8_t searches; /* of the keyring, in vain, since the context changed */
} security_t;

/* What is known about a PDU from outside it. */
typedef struct {
    wmem_allocator_t *memory;
    keyring_t *keyring;
    imsi_t imsi;
    plmn_t serving;
    direction_t direction;
    bool from_log;     /* a modem may log a deciphered message under its old header */
    bool link_ciphers; /* others on this link are ciphered, so what looks plain is not to be trusted */
} security_input_t;

typedef struct {
    unreadable_t unreadable;
    mac_check_t mac;
    direction_t direction;
    bool may_be_plain;   /* it is taken as ciphered only for want of proof, as an odd message under EEA0 is */
    octets_t deciphered; /* set if a key was needed */
    imsi_t imsi;         /* of the key that fitted */
} security_outcome_t;

/* Verifies, deciphers and reads one PDU into `message`, and learns from it. */
security_outcome_t security_read(security_t *security, const security_input_t *input, const envelope_t *envelope,
                                 nas_message_t *message);

const char *unreadable_reason(unreadable_t unreadable);

#endif
