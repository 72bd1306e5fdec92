/* 128-EEA1 and 128-EIA1 (SNOW 3G), 128-EEA3 and 128-EIA3 (ZUC), from Intel IPsec-MB.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "codec/crypto/algorithm.h"
#include "codec/crypto/algorithms.h"

#include <string.h>

#include <glib.h>
#include <intel-ipsec-mb.h>

#define IV_WORDS 4
#define VECTOR_LEN 64

static bool set_up;
static IMB_MGR *manager;

/* Sets the library up on first use, so that a capture without these algorithms doesn't pay for it. */
static bool
library_usable(void)
{
    if (set_up)
        return manager != NULL;
    set_up = true;

    manager = alloc_mb_mgr(0);
    if (!manager)
        return false;

    IMB_ARCH architecture = IMB_ARCH_NONE;
    init_mb_mgr_auto(manager, &architecture);
    if (architecture == IMB_ARCH_NONE || imb_get_errno(manager))
        g_clear_pointer(&manager, free_mb_mgr);
    return manager != NULL;
}

void
ipsec_mb_cleanup(void)
{
    g_clear_pointer(&manager, free_mb_mgr);
    set_up = false;
}

/* The library loads whole words and vectors, past the message's last octet, so it gets a copy with room to spare. */
static uint8_t *
padded_copy(const algorithm_input_t *input)
{
    return memcpy(g_malloc0(input->len + VECTOR_LEN), input->message, input->len);
}

/* Hands the result of the library's last call to the caller, and frees the copy that it worked on. */
static bool
finish(uint8_t *copy, const void *result, size_t len, uint8_t *out)
{
    memcpy(out, result, len);
    g_free(copy);
    return imb_get_errno(manager) == 0;
}

/* TS 33.401 B.1.2 */
static bool
eea1(const algorithm_input_t *input, uint8_t *out)
{
    uint32_t iv[IV_WORDS];
    snow3g_key_schedule_t schedule;
    if (snow3g_f8_iv_gen(input->count, input->bearer, input->direction, iv) ||
        IMB_SNOW3G_INIT_KEY_SCHED(manager, input->key, &schedule))
        return false;

    uint8_t *text = padded_copy(input);
    IMB_SNOW3G_F8_1_BUFFER(manager, &schedule, iv, text, text, (uint32_t)input->len);
    return finish(text, text, input->len, out);
}

/* TS 33.401 B.2.2: UIA2, with BEARER at the top of FRESH. */
static bool
eia1(const algorithm_input_t *input, uint8_t *mac)
{
    uint32_t iv[IV_WORDS];
    snow3g_key_schedule_t schedule;
    if (snow3g_f9_iv_gen(input->count, (uint32_t)input->bearer << 27, input->direction, iv) ||
        IMB_SNOW3G_INIT_KEY_SCHED(manager, input->key, &schedule))
        return false;

    uint8_t *message = padded_copy(input);
    uint32_t tag = 0;
    IMB_SNOW3G_F9_1_BUFFER(manager, &schedule, iv, message, (uint64_t)input->len * 8, &tag);
    return finish(message, &tag, EPS_MAC_LEN, mac);
}

/* TS 33.401 B.1.4 */
static bool
eea3(const algorithm_input_t *input, uint8_t *out)
{
    uint32_t iv[IV_WORDS];
    if (zuc_eea3_iv_gen(input->count, input->bearer, input->direction, iv))
        return false;

    uint8_t *text = padded_copy(input);
    IMB_ZUC_EEA3_1_BUFFER(manager, input->key, iv, text, text, (uint32_t)input->len);
    return finish(text, text, input->len, out);
}

/* TS 33.401 B.2.4 */
static bool
eia3(const algorithm_input_t *input, uint8_t *mac)
{
    uint32_t iv[IV_WORDS];
    if (zuc_eia3_iv_gen(input->count, input->bearer, input->direction, iv))
        return false;

    uint8_t *message = padded_copy(input);
    uint32_t tag = 0;
    IMB_ZUC_EIA3_1_BUFFER(manager, input->key, iv, message, (uint32_t)input->len * 8, &tag);
    return finish(message, &tag, EPS_MAC_LEN, mac);
}

const algorithm_t *
snow3g_algorithm(void)
{
    static const algorithm_t snow3g = {eea1, eia1};

    return library_usable() ? &snow3g : NULL;
}

const algorithm_t *
zuc_algorithm(void)
{
    static const algorithm_t zuc = {eea3, eia3};

    return library_usable() ? &zuc : NULL;
}
