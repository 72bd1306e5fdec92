/* The EPS key derivations (TS 33.401 annex A).
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_CODEC_CRYPTO_KDF_H
#define EMM_TAU_CODEC_CRYPTO_KDF_H

#include <stdint.h>

#include "codec/crypto/algorithms.h"

#define KASME_LEN 32
#define KDF_PLMN_LEN 3
#define KDF_SQN_LEN 6

/* A.2. plmn is the serving network's id, coded as in NAS. */
void kdf_kasme(const uint8_t ck[EPS_KEY_LEN], const uint8_t ik[EPS_KEY_LEN], const uint8_t plmn[KDF_PLMN_LEN],
               const uint8_t sqn_xor_ak[KDF_SQN_LEN], uint8_t kasme[KASME_LEN]);

/* A.7: KNASenc and KNASint for the algorithms that the Security Mode Command selected. */
void kdf_nas_keys(const uint8_t kasme[KASME_LEN], unsigned eea, unsigned eia, uint8_t k_enc[EPS_KEY_LEN],
                  uint8_t k_int[EPS_KEY_LEN]);

#endif
