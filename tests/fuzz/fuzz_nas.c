/* Fuzzes the NAS reader and its security: one UE's PDUs, and the keys that may fit them.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "codec/nas5gs/message.h"
#include "tape.h"
#include "codec/nas/reader.h"

static void
check_message(const nas_message_t *message)
{
    g_assert_nonnull(message->name);
    g_assert_cmpuint(message->tai_count, <=, TAI_LIST_MAX);
    g_assert_cmpuint(message->plmn_count, <=, PLMN_LIST_MAX);
    for (nas_ie_t timer = IE_T3324; timer < IE_TIMERS_END; timer++)
        g_assert_cmpint(nas_timer(message, timer), >=, TIMER_DEACTIVATED);
    g_assert_true(g_str_is_ascii(imsi_label(message->imsi).text));
    g_assert_true(g_str_is_ascii(guti_label(message->guti).text));
    g_assert_true(g_str_is_ascii(tai_label(message->last_visited_tai).text));
    g_assert_cmpuint(message->n1.rejected.count, <=, REJECTED_SLICES_MAX);
}

static void
read_pdu(security_t *security, const security_input_t *input, octets_t pdu)
{
    bool is_5gs = pdu.length > 0 && (pdu.data[0] & 0xf) == 0xe; /* an extended protocol discriminator */
    envelope_t envelope = is_5gs ? n1_envelope_open(pdu) : envelope_open(pdu);
    octets_t sealed;
    nas_message_t message = {0};
    security_outcome_t outcome = security_read(security, input, &envelope, &message);

    if (outcome.unreadable)
        g_assert_nonnull(unreadable_reason(outcome.unreadable));
    else
        check_message(&message);
    /* The reader alone, so that it also meets what the security context would have called ciphered. */
    if (nas_read(envelope.body, input->direction, &message) != NAS_MALFORMED)
        check_message(&message);
    if (n1_read(envelope.body, input->direction, &message, &sealed) != NAS_MALFORMED)
        check_message(&message);
}

int
LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    wmem_allocator_t *memory = wmem_allocator_new(WMEM_ALLOCATOR_SIMPLE);
    keyring_t *keyring = keyring_new(memory);
    security_t security = {0};
    call_t call;

    for (tape_t tape = tape_open((octets_t){data, size}); tape_next(&tape, CALL_NAS + 1, &call);) {
        if (call.kind == CALL_KEY) {
            keyring_add_user_key(keyring, &call.key);
        } else {
            call.nas.input.memory = memory;
            call.nas.input.keyring = keyring;
            read_pdu(&security, &call.nas.input, call.nas.pdu);
        }
    }
    wmem_destroy_allocator(memory);
    return 0;
}
