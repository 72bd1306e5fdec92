/* Checks the input of an EPS algorithm and hands it to the implementation.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "codec/crypto/algorithms.h"

#include <string.h>

#include "codec/crypto/algorithm.h"

#define MAX_BEARER 31

/* TS 33.401 5.1.3.2 and 5.1.4.2 */
enum {
    ALGORITHM_NULL,
    ALGORITHM_SNOW_3G,
    ALGORITHM_AES,
    ALGORITHM_ZUC
};

/* TS 33.401 B.0 */
static bool
eea0(const algorithm_input_t *input, uint8_t *out)
{
    memmove(out, input->message, input->len);
    return true;
}

static bool
eia0(const algorithm_input_t *input, uint8_t *mac)
{
    (void)input;
    memset(mac, 0, EPS_MAC_LEN);
    return true;
}

static const algorithm_t *
find_algorithm(unsigned number)
{
    static const algorithm_t null_algorithm = {eea0, eia0};

    switch (number) {
    case ALGORITHM_NULL:
        return &null_algorithm;
    case ALGORITHM_AES:
        return aes_algorithm();
#ifdef HAVE_IPSEC_MB
    case ALGORITHM_SNOW_3G:
        return snow3g_algorithm();
    case ALGORITHM_ZUC:
        return zuc_algorithm();
#endif
    default:
        return NULL;
    }
}

static bool
in_range(unsigned bearer, size_t len)
{
    return bearer <= MAX_BEARER && len > 0 && len <= EPS_MAX_MESSAGE_LEN;
}

bool
eps_algorithm_available(unsigned algorithm)
{
    return find_algorithm(algorithm) != NULL;
}

bool
eps_cipher(unsigned eea, const uint8_t key[EPS_KEY_LEN], uint32_t count, unsigned bearer, bool downlink,
           const uint8_t *in, size_t len, uint8_t *out)
{
    const algorithm_t *algorithm = find_algorithm(eea);
    const algorithm_input_t input = {key, count, (uint8_t)bearer, downlink, in, len};

    return algorithm && in_range(bearer, len) && algorithm->cipher(&input, out);
}

bool
eps_mac(unsigned eia, const uint8_t key[EPS_KEY_LEN], uint32_t count, unsigned bearer, bool downlink,
        const uint8_t *msg, size_t len, uint8_t mac[EPS_MAC_LEN])
{
    const algorithm_t *algorithm = find_algorithm(eia);
    const algorithm_input_t input = {key, count, (uint8_t)bearer, downlink, msg, len};

    return algorithm && in_range(bearer, len) && algorithm->mac(&input, mac);
}

void
eps_algorithms_cleanup(void)
{
#ifdef HAVE_IPSEC_MB
    ipsec_mb_cleanup();
#endif
}
