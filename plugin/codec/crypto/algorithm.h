/* What each implementation gives to algorithms.c. Private to this folder.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_CODEC_CRYPTO_ALGORITHM_H
#define EMM_TAU_CODEC_CRYPTO_ALGORITHM_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* The input parameters of TS 33.401 B.1.1 and B.2.1, already checked. */
typedef struct {
    const uint8_t *key;
    uint32_t count;
    uint8_t bearer;
    uint8_t direction;
    const uint8_t *message;
    size_t len;
} algorithm_input_t;

/* Writes input->len octets if it is a cipher, or else EPS_MAC_LEN. */
typedef bool algorithm_fn(const algorithm_input_t *input, uint8_t *out);

typedef struct {
    algorithm_fn *cipher;
    algorithm_fn *mac;
} algorithm_t;

const algorithm_t *aes_algorithm(void);

#ifdef HAVE_IPSEC_MB
/* NULL on a CPU that IPsec-MB can't use. */
const algorithm_t *snow3g_algorithm(void);
const algorithm_t *zuc_algorithm(void);
void ipsec_mb_cleanup(void);
#endif

#endif
