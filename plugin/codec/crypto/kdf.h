/* The key derivations of EPS (TS 33.401 annex A) and of 5GS (TS 33.501 annex A).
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

/* What KAMF depends on, beside the challenge and the SIM's secrets. */
typedef struct {
    const char *network; /* the serving network name, such as 5G:mnc001.mcc001.3gppnetwork.org */
    const char *supi;    /* the digits of the IMSI */
    const uint8_t *abba; /* two octets */
} kamf_binding_t;

/* TS 33.501 A.2, A.6 and A.7, for 5G AKA. KAMF is as long as KASME. */
void kdf_kamf(const uint8_t ck[EPS_KEY_LEN], const uint8_t ik[EPS_KEY_LEN], const uint8_t sqn_xor_ak[KDF_SQN_LEN],
              const kamf_binding_t *binding, uint8_t kamf[KASME_LEN]);

/* The function codes of TS 33.501 A.14 and A.15 */
typedef enum {
    KDF_TO_EPS_IN_IDLE_MODE = 0x73,
    KDF_TO_EPS_IN_HANDOVER = 0x74,
    KDF_TO_5GS_IN_IDLE_MODE = 0x75
} kdf_mapping_t;

/* The root key of one system from that of the other, and a NAS COUNT of that other. */
void kdf_mapped_key(const uint8_t key[KASME_LEN], kdf_mapping_t mapping, uint32_t count, uint8_t mapped[KASME_LEN]);

/* TS 33.501 A.8, which differs from the next only in its function code. */
void kdf_5gs_nas_keys(const uint8_t kamf[KASME_LEN], unsigned nea, unsigned nia, uint8_t k_enc[EPS_KEY_LEN],
                      uint8_t k_int[EPS_KEY_LEN]);

/* A.7: KNASenc and KNASint for the algorithms that the Security Mode Command selected. */
void kdf_nas_keys(const uint8_t kasme[KASME_LEN], unsigned eea, unsigned eia, uint8_t k_enc[EPS_KEY_LEN],
                  uint8_t k_int[EPS_KEY_LEN]);

#endif
