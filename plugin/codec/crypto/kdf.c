/* The key derivations of EPS (TS 33.401 annex A) and of 5GS (TS 33.501 annex A), from libgcrypt's HMAC-SHA-256.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "codec/crypto/kdf.h"

#include <string.h>

#include <gcrypt.h>
#include <glib.h>

#define KDF_KEY_LEN 32

enum {
    FC_KASME = 0x10,
    FC_ALGORITHM_KEY = 0x15,
    FC_5GS_ALGORITHM_KEY = 0x69,
    FC_KAUSF = 0x6a,
    FC_KSEAF = 0x6c,
    FC_KAMF = 0x6d
};

/* Algorithm type distinguishers, table A.7-1 */
enum {
    NAS_ENC_ALG = 0x01,
    NAS_INT_ALG = 0x02
};

static gcry_buffer_t
octets(const uint8_t *data, size_t len)
{
    return (gcry_buffer_t){.data = (void *)data, .len = len};
}

/* TS 33.220 B.2: the HMAC of FC | P0 | L0, and of P1 | L1 unless P1 is empty. Should libgcrypt fail, the key is zero
 * and verifies no MAC. */
static void
derive(const uint8_t key[KDF_KEY_LEN], uint8_t fc, gcry_buffer_t p0, gcry_buffer_t p1, uint8_t out[KDF_KEY_LEN])
{
    const uint8_t l0[] = {0, (uint8_t)p0.len};
    const uint8_t l1[] = {0, (uint8_t)p1.len};
    const gcry_buffer_t parts[] = {
        octets(key, KDF_KEY_LEN), octets(&fc, 1), p0, octets(l0, sizeof l0), p1, octets(l1, sizeof l1),
    };

    if (gcry_md_hash_buffers(GCRY_MD_SHA256, GCRY_MD_FLAG_HMAC, out, parts, p1.len ? 6 : 4))
        memset(out, 0, KDF_KEY_LEN);
}

void
kdf_kasme(const uint8_t ck[EPS_KEY_LEN], const uint8_t ik[EPS_KEY_LEN], const uint8_t plmn[KDF_PLMN_LEN],
          const uint8_t sqn_xor_ak[KDF_SQN_LEN], uint8_t kasme[KASME_LEN])
{
    uint8_t key[KDF_KEY_LEN];

    memcpy(key, ck, EPS_KEY_LEN);
    memcpy(key + EPS_KEY_LEN, ik, EPS_KEY_LEN);
    derive(key, FC_KASME, octets(plmn, KDF_PLMN_LEN), octets(sqn_xor_ak, KDF_SQN_LEN), kasme);
}

static gcry_buffer_t
text(const char *string)
{
    return octets((const uint8_t *)string, strlen(string));
}

void
kdf_kamf(const uint8_t ck[EPS_KEY_LEN], const uint8_t ik[EPS_KEY_LEN], const uint8_t sqn_xor_ak[KDF_SQN_LEN],
         const kamf_binding_t *binding, uint8_t kamf[KASME_LEN])
{
    uint8_t key[KDF_KEY_LEN];
    uint8_t kausf[KDF_KEY_LEN];
    uint8_t kseaf[KDF_KEY_LEN];

    memcpy(key, ck, EPS_KEY_LEN);
    memcpy(key + EPS_KEY_LEN, ik, EPS_KEY_LEN);
    derive(key, FC_KAUSF, text(binding->network), octets(sqn_xor_ak, KDF_SQN_LEN), kausf);
    derive(kausf, FC_KSEAF, text(binding->network), octets(NULL, 0), kseaf);
    derive(kseaf, FC_KAMF, text(binding->supi), octets(binding->abba, 2), kamf);
}

void
kdf_mapped_key(const uint8_t key[KASME_LEN], kdf_mapping_t mapping, uint32_t count, uint8_t mapped[KASME_LEN])
{
    const uint32_t wire = GUINT32_TO_BE(count);

    derive(key, (uint8_t)mapping, octets((const uint8_t *)&wire, sizeof wire), octets(NULL, 0), mapped);
}

/* An algorithm's key is the less significant half of what is derived. */
static void
algorithm_key(const uint8_t kasme[KASME_LEN], uint8_t fc, uint8_t type, uint8_t algorithm, uint8_t key[EPS_KEY_LEN])
{
    uint8_t derived[KDF_KEY_LEN];

    derive(kasme, fc, octets(&type, 1), octets(&algorithm, 1), derived);
    memcpy(key, derived + KDF_KEY_LEN - EPS_KEY_LEN, EPS_KEY_LEN);
}

void
kdf_nas_keys(const uint8_t kasme[KASME_LEN], unsigned eea, unsigned eia, uint8_t k_enc[EPS_KEY_LEN],
             uint8_t k_int[EPS_KEY_LEN])
{
    algorithm_key(kasme, FC_ALGORITHM_KEY, NAS_ENC_ALG, (uint8_t)eea, k_enc);
    algorithm_key(kasme, FC_ALGORITHM_KEY, NAS_INT_ALG, (uint8_t)eia, k_int);
}

void
kdf_5gs_nas_keys(const uint8_t kamf[KASME_LEN], unsigned nea, unsigned nia, uint8_t k_enc[EPS_KEY_LEN],
                 uint8_t k_int[EPS_KEY_LEN])
{
    algorithm_key(kamf, FC_5GS_ALGORITHM_KEY, NAS_ENC_ALG, (uint8_t)nea, k_enc);
    algorithm_key(kamf, FC_5GS_ALGORITHM_KEY, NAS_INT_ALG, (uint8_t)nia, k_int);
}
