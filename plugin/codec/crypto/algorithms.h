/* The EPS ciphering and integrity algorithms (TS 33.401 annex B), on whole octets.
 *
 * An algorithm goes by its number in the Security Mode Command: 0 null, 1 SNOW 3G, 2 AES, 3 ZUC.
 * The program must have initialised libgcrypt, as Wireshark does.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_CODEC_CRYPTO_ALGORITHMS_H
#define EMM_TAU_CODEC_CRYPTO_ALGORITHMS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define EPS_KEY_LEN 16
#define EPS_MAC_LEN 4

/* The largest PDCP SDU (TS 36.323 4.3.1), and the most that IPsec-MB's ZUC takes. */
#define EPS_MAX_MESSAGE_LEN 8188

/* SNOW 3G and ZUC need a build with Intel IPsec-MB, and a CPU that can run it. */
bool eps_algorithm_available(unsigned algorithm);

/* Ciphers or deciphers len octets. in and out may be the same buffer.
 * False if the algorithm is not available, or len is 0 or above EPS_MAX_MESSAGE_LEN. */
bool eps_cipher(unsigned eea, const uint8_t key[EPS_KEY_LEN], uint32_t count, unsigned bearer, bool downlink,
                const uint8_t *in, size_t len, uint8_t *out);

/* False as for eps_cipher(). EIA0 gives zeros under every key, so a match with it proves nothing. */
bool eps_mac(unsigned eia, const uint8_t key[EPS_KEY_LEN], uint32_t count, unsigned bearer, bool downlink,
             const uint8_t *msg, size_t len, uint8_t mac[EPS_MAC_LEN]);

/* Frees what the algorithms set up on first use. They may be used again afterwards. */
void eps_algorithms_cleanup(void);

#endif
