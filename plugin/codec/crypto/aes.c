/* 128-EEA2 and 128-EIA2, from libgcrypt's AES.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "codec/crypto/algorithm.h"
#include "codec/crypto/algorithms.h"

#include <string.h>

#include <gcrypt.h>
#include <glib.h>

#define BLOCK_LEN 16
#define PREFIX_LEN 8

/* COUNT | BEARER | DIRECTION | 26 zero bits, with which both algorithms start. */
static void
write_prefix(const algorithm_input_t *input, uint8_t prefix[PREFIX_LEN])
{
    const uint32_t words[] = {
        g_htonl(input->count),
        g_htonl((uint32_t)input->bearer << 27 | (uint32_t)input->direction << 26),
    };

    memcpy(prefix, words, PREFIX_LEN);
}

/* TS 33.401 B.1.3 */
static bool
eea2(const algorithm_input_t *input, uint8_t *out)
{
    gcry_cipher_hd_t aes;
    if (gcry_cipher_open(&aes, GCRY_CIPHER_AES128, GCRY_CIPHER_MODE_CTR, 0))
        return false;

    uint8_t counter[BLOCK_LEN] = {0};
    write_prefix(input, counter);
    memmove(out, input->message, input->len);

    bool ok = !gcry_cipher_setkey(aes, input->key, EPS_KEY_LEN) && !gcry_cipher_setctr(aes, counter, sizeof counter) &&
              !gcry_cipher_encrypt(aes, out, input->len, NULL, 0);
    gcry_cipher_close(aes);
    return ok;
}

/* TS 33.401 B.2.3 */
static bool
eia2(const algorithm_input_t *input, uint8_t *mac)
{
    gcry_mac_hd_t cmac;
    if (gcry_mac_open(&cmac, GCRY_MAC_CMAC_AES, 0, NULL))
        return false;

    uint8_t prefix[PREFIX_LEN];
    write_prefix(input, prefix);

    size_t mac_len = EPS_MAC_LEN;
    bool ok = !gcry_mac_setkey(cmac, input->key, EPS_KEY_LEN) && !gcry_mac_write(cmac, prefix, sizeof prefix) &&
              !gcry_mac_write(cmac, input->message, input->len) && !gcry_mac_read(cmac, mac, &mac_len);
    gcry_mac_close(cmac);
    return ok;
}

const algorithm_t *
aes_algorithm(void)
{
    static const algorithm_t aes = {eea2, eia2};

    return &aes;
}
