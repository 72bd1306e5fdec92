/* Linked into a copy of the plugin, prints each call into the analysis as a line: fuzzer, frame, and tape in Base64.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include <stdio.h>

#include "tape.h"

/* The linker sends the plugin's calls of `function` to the body that follows. REAL() is the function itself. */
#define WRAP(function, ...)                                                                                            \
    void REAL(function)(__VA_ARGS__);                                                                                  \
    void __wrap_##function(__VA_ARGS__)
#define REAL(function) __real_##function

static uint32_t current_frame;

static void
record(const char *fuzzer, call_t call)
{
    GByteArray *tape = g_byte_array_new();

    tape_append(tape, &call);

    char *text = g_base64_encode(tape->data, tape->len);

    printf("%s %u %s\n", fuzzer, current_frame, text);
    g_free(text);
    g_byte_array_unref(tape);
}

static void
record_nas(const nas_pdu_t *pdus, size_t count, security_input_t input)
{
    for (size_t i = 0; i < count; i++)
        record("nas", (call_t){CALL_NAS, .nas = {input, pdus[i].octets}});
}

/* NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp): the linker chooses these names */
WRAP(keyring_add_user_key, keyring_t *keyring, const subscriber_key_t *key)
{
    record("key", (call_t){CALL_KEY, .key = *key});
    REAL(keyring_add_user_key)(keyring, key);
}

WRAP(analysis_begin_frame, analysis_t *analysis, uint32_t frame, usec_t time)
{
    static usec_t last;
    usec_t step = last ? ABS(time - last) : 0;

    current_frame = frame;
    record("engine", (call_t){CALL_FRAME, .frame = {step / G_USEC_PER_SEC, step % G_USEC_PER_SEC, time < last}});
    last = time;
    REAL(analysis_begin_frame)(analysis, frame, time);
}

WRAP(analysis_s1ap, analysis_t *analysis, const path_t *path, const s1_pdu_t *pdu)
{
    record("engine", (call_t){CALL_S1AP, *path, .s1 = *pdu});
    record_nas(pdu->nas, pdu->nas_count,
               (security_input_t){.direction = pdu->direction, .serving = plmn_from_s1ap(pdu->tai_plmn)});
    REAL(analysis_s1ap)(analysis, path, pdu);
}

WRAP(analysis_radio, analysis_t *analysis, const path_t *path, const radio_pdu_t *pdu)
{
    record("engine", (call_t){CALL_RADIO, *path, .radio = *pdu});
    record_nas(pdu->nas, pdu->nas_count, (security_input_t){.direction = pdu->direction, .from_log = true});
    REAL(analysis_radio)(analysis, path, pdu);
}

WRAP(analysis_core, analysis_t *analysis, const path_t *path, const core_pdu_t *pdu)
{
    record("engine", (call_t){CALL_CORE, *path, .core = *pdu});
    REAL(analysis_core)(analysis, path, pdu);
}

WRAP(analysis_gprs, analysis_t *analysis, const path_t *path, const gprs_pdu_t *pdu)
{
    record("engine", (call_t){CALL_GPRS, *path, .gprs = *pdu});
    REAL(analysis_gprs)(analysis, path, pdu);
}

WRAP(analysis_link_damaged, analysis_t *analysis, link_kind_t kind, const path_t *path, unreadable_t why)
{
    record("engine", (call_t){CALL_LINK_DAMAGED, *path, .damage = {kind, why}});
    REAL(analysis_link_damaged)(analysis, kind, path, why);
}
/* NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */
