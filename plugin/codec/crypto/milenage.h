/* KASME or KAMF from a test SIM's secrets and an Authentication Request, by Milenage (TS 35.206).
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_CODEC_CRYPTO_MILENAGE_H
#define EMM_TAU_CODEC_CRYPTO_MILENAGE_H

#include <stdbool.h>
#include <stdint.h>

#include "codec/crypto/kdf.h"

/* The length of K, OPc, RAND and AUTN. */
#define MILENAGE_LEN 16

/* False when AUTN's MAC doesn't verify: the challenge was made for another SIM.
 * plmn is the serving network's id, coded as in NAS. */
bool milenage_kasme(const uint8_t k[MILENAGE_LEN], const uint8_t opc[MILENAGE_LEN], const uint8_t rand[MILENAGE_LEN],
                    const uint8_t autn[MILENAGE_LEN], const uint8_t plmn[KDF_PLMN_LEN], uint8_t kasme[KASME_LEN]);
bool milenage_kamf(const uint8_t k[MILENAGE_LEN], const uint8_t opc[MILENAGE_LEN], const uint8_t rand[MILENAGE_LEN],
                   const uint8_t autn[MILENAGE_LEN], const kamf_binding_t *binding, uint8_t kamf[KASME_LEN]);

/* OPc from the operator's OP (TS 35.206 4.1). False if AES is not to be had. */
bool milenage_opc(const uint8_t k[MILENAGE_LEN], const uint8_t op[MILENAGE_LEN], uint8_t opc[MILENAGE_LEN]);

#endif
