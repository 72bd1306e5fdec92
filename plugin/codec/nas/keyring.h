/* The keys at hand: the user's, and those that the capture itself carries.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_CODEC_NAS_KEYRING_H
#define EMM_TAU_CODEC_NAS_KEYRING_H

#include <wsutil/wmem/wmem.h>

#include "codec/crypto/algorithms.h"
#include "codec/crypto/kdf.h"
#include "codec/nas/message.h"

/* A KASME or KAMF, or the secrets of a test SIM, or both. */
typedef struct subscriber_key {
    const struct subscriber_key *next;        /* for the same IMSI */
    const struct subscriber_key *other_guess; /* where the capture doesn't show all that the key depends on */
    imsi_t imsi;                              /* may be unknown */
    bool is_guess;                            /* so a MAC that fails with it proves nothing */
    bool has_kasme;
    bool has_secrets;
    uint8_t kasme[KASME_LEN];
    uint8_t k[EPS_KEY_LEN];
    uint8_t opc[EPS_KEY_LEN];
    uint32_t count; /* a NAS COUNT that the context has reached, or 0 */
} subscriber_key_t;

typedef struct keyring keyring_t;

/* Reads one row of keys as a user typed it; any part may be empty or NULL. Returns NULL, or what is wrong with it, to
 * be freed with g_free(). The message never repeats a key. */
char *keyring_parse(const char *imsi, const char *kasme, const char *k, const char *opc, subscriber_key_t *key);

keyring_t *keyring_new(wmem_allocator_t *memory);

/* A row of the user's table. Such keys are also tried on UEs whose IMSI the capture doesn't show. */
void keyring_add_user_key(keyring_t *keyring, const subscriber_key_t *key);

/* The KASME of a context that one node handed to another. */
void keyring_add_context(keyring_t *keyring, imsi_t imsi, const uint8_t kasme[KASME_LEN], uint32_t count);

/* An authentication vector. `imsi` may be unknown. */
void keyring_add_vector(keyring_t *keyring, imsi_t imsi, const uint8_t rand[RAND_LEN], const uint8_t kasme[KASME_LEN]);

/* The key that this Authentication Request agrees on, from a vector or a test SIM's secrets, or NULL. */
const subscriber_key_t *keyring_answer(keyring_t *keyring, const nas_message_t *challenge, imsi_t imsi, plmn_t serving);

/* A guess at the root key of a context that is mapped from the one of `source`, with `others` as further guesses. */
const subscriber_key_t *keyring_map(keyring_t *keyring, const subscriber_key_t *source, kdf_mapping_t mapping,
                                    uint32_t count, const subscriber_key_t *others);

#define KEYRING_CANDIDATES_MAX 64

/* The keys worth trying on this subscriber, newest first. Returns how many. */
size_t keyring_candidates(const keyring_t *keyring, imsi_t imsi,
                          const subscriber_key_t *candidates[KEYRING_CANDIDATES_MAX]);

#endif
