/* The USIM's side of authentication (TS 33.102 6.3.3) with Milenage (TS 35.206 4.1), on libgcrypt's AES.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "codec/crypto/milenage.h"

#include <string.h>

#include <gcrypt.h>

/* AUTN is SQN xor AK | AMF | MAC. */
#define AUTN_MAC_OFFSET 8
#define AUTN_MAC_LEN 8

typedef struct {
    uint8_t octets[MILENAGE_LEN];
} block_t;

typedef struct {
    gcry_cipher_hd_t aes;
    block_t opc;
    bool failed;
} milenage_t;

/* The rotation in bits and the constant of OUT1 to OUT4. */
enum {
    OUT1,
    OUT2,
    OUT3,
    OUT4
};
static const struct {
    unsigned r;
    uint8_t c;
} constants[] = {[OUT1] = {64, 0}, [OUT2] = {0, 1}, [OUT3] = {32, 2}, [OUT4] = {64, 4}};

static block_t
block_from(const uint8_t octets[MILENAGE_LEN])
{
    block_t block;

    memcpy(block.octets, octets, MILENAGE_LEN);
    return block;
}

static block_t
block_xor(block_t a, block_t b)
{
    for (size_t i = 0; i < MILENAGE_LEN; i++)
        a.octets[i] ^= b.octets[i];
    return a;
}

static block_t
block_rotate(block_t block, unsigned bits)
{
    block_t rotated;

    for (size_t i = 0; i < MILENAGE_LEN; i++)
        rotated.octets[i] = block.octets[(i + bits / 8) % MILENAGE_LEN];
    return rotated;
}

static block_t
block_encrypt(milenage_t *milenage, block_t block)
{
    if (gcry_cipher_encrypt(milenage->aes, block.octets, MILENAGE_LEN, NULL, 0))
        milenage->failed = true;
    return block;
}

/* OUTn = E[mask xor rot(in xor OPc, rn) xor cn] xor OPc. Only OUT1 has a mask. */
static block_t
output(milenage_t *milenage, unsigned n, block_t in, block_t mask)
{
    block_t block = block_xor(mask, block_rotate(block_xor(in, milenage->opc), constants[n].r));

    block.octets[MILENAGE_LEN - 1] ^= constants[n].c;
    return block_xor(block_encrypt(milenage, block), milenage->opc);
}

/* IN1 = SQN | AMF | SQN | AMF */
static block_t
recover_in1(const uint8_t autn[MILENAGE_LEN], block_t ak)
{
    block_t in1 = block_from(autn);

    for (size_t i = 0; i < KDF_SQN_LEN; i++)
        in1.octets[i] ^= ak.octets[i];
    memcpy(in1.octets + AUTN_MAC_OFFSET, in1.octets, AUTN_MAC_OFFSET);
    return in1;
}

static bool
authenticate(milenage_t *milenage, const uint8_t rand[MILENAGE_LEN], const uint8_t autn[MILENAGE_LEN], block_t *ck,
             block_t *ik)
{
    const block_t no_mask = {{0}};
    const block_t temp = block_encrypt(milenage, block_xor(block_from(rand), milenage->opc));
    const block_t ak = output(milenage, OUT2, temp, no_mask);
    const block_t xmac = output(milenage, OUT1, recover_in1(autn, ak), temp);

    *ck = output(milenage, OUT3, temp, no_mask);
    *ik = output(milenage, OUT4, temp, no_mask);
    return !milenage->failed && memcmp(xmac.octets, autn + AUTN_MAC_OFFSET, AUTN_MAC_LEN) == 0;
}

static bool
agree(const uint8_t k[MILENAGE_LEN], const uint8_t opc[MILENAGE_LEN], const uint8_t rand[MILENAGE_LEN],
      const uint8_t autn[MILENAGE_LEN], block_t *ck, block_t *ik)
{
    milenage_t milenage = {.opc = block_from(opc)};
    if (gcry_cipher_open(&milenage.aes, GCRY_CIPHER_AES128, GCRY_CIPHER_MODE_ECB, 0))
        return false;

    bool ok = !gcry_cipher_setkey(milenage.aes, k, MILENAGE_LEN) && authenticate(&milenage, rand, autn, ck, ik);
    gcry_cipher_close(milenage.aes);
    return ok;
}

bool
milenage_kasme(const uint8_t k[MILENAGE_LEN], const uint8_t opc[MILENAGE_LEN], const uint8_t rand[MILENAGE_LEN],
               const uint8_t autn[MILENAGE_LEN], const uint8_t plmn[KDF_PLMN_LEN], uint8_t kasme[KASME_LEN])
{
    block_t ck;
    block_t ik;

    if (!agree(k, opc, rand, autn, &ck, &ik))
        return false;
    kdf_kasme(ck.octets, ik.octets, plmn, autn, kasme);
    return true;
}

bool
milenage_kamf(const uint8_t k[MILENAGE_LEN], const uint8_t opc[MILENAGE_LEN], const uint8_t rand[MILENAGE_LEN],
              const uint8_t autn[MILENAGE_LEN], const kamf_binding_t *binding, uint8_t kamf[KASME_LEN])
{
    block_t ck;
    block_t ik;

    if (!agree(k, opc, rand, autn, &ck, &ik))
        return false;
    kdf_kamf(ck.octets, ik.octets, autn, binding, kamf);
    return true;
}

bool
milenage_opc(const uint8_t k[MILENAGE_LEN], const uint8_t op[MILENAGE_LEN], uint8_t opc[MILENAGE_LEN])
{
    milenage_t milenage = {0};
    if (gcry_cipher_open(&milenage.aes, GCRY_CIPHER_AES128, GCRY_CIPHER_MODE_ECB, 0))
        return false;

    milenage.failed = gcry_cipher_setkey(milenage.aes, k, MILENAGE_LEN) != 0;
    memcpy(opc, block_xor(block_encrypt(&milenage, block_from(op)), block_from(op)).octets, MILENAGE_LEN);
    gcry_cipher_close(milenage.aes);
    return !milenage.failed;
}
