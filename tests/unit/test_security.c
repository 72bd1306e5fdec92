/* Tests the reading of a protected NAS message whose direction only its MAC tells.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include <gcrypt.h>

#include "codec/crypto/algorithms.h"
#include "codec/crypto/kdf.h"
#include "codec/nas/security.h"

#define EIA2 2
#define MAC_OFFSET 1
#define SEQUENCE_OFFSET 5

/* Reads a TAU Complete under EEA0, on a link where others are ciphered, with the MAC of this direction. */
static security_outcome_t
read_tau_complete(direction_t direction, nas_message_t *message)
{
    wmem_allocator_t *memory = wmem_allocator_new(WMEM_ALLOCATOR_SIMPLE);
    subscriber_key_t key = {.has_kasme = true, .kasme = {1, 2, 3}};
    security_input_t input = {.memory = memory, .keyring = keyring_new(memory), .link_ciphers = true};
    security_t security = {0};
    uint8_t pdu[] = {0x27, 0, 0, 0, 0, 0, 0x07, NAS_TAU_COMPLETE};
    uint8_t ciphering[EPS_KEY_LEN], integrity[EPS_KEY_LEN];

    keyring_add_user_key(input.keyring, &key);
    kdf_nas_keys(key.kasme, 0, EIA2, ciphering, integrity);
    g_assert_true(eps_mac(EIA2, integrity, 0, 0, direction == DIRECTION_DOWNLINK, pdu + SEQUENCE_OFFSET,
                          sizeof pdu - SEQUENCE_OFFSET, pdu + MAC_OFFSET));

    envelope_t envelope = envelope_open((octets_t){pdu, sizeof pdu});
    security_outcome_t outcome = security_read(&security, &input, &envelope, message);

    wmem_destroy_allocator(memory);
    g_assert_cmpint(outcome.mac, ==, MAC_GOOD);
    g_assert_cmpint(outcome.direction, ==, direction);
    return outcome;
}

static void
test_valid_direction(void)
{
    nas_message_t message = {0};

    g_assert_cmpint(read_tau_complete(DIRECTION_UPLINK, &message).unreadable, ==, READABLE);
    g_assert_cmpstr(message.name, ==, "TAU Complete");
}

/* Only a UE sends a TAU Complete (TS 24.301 8.2.27). Taken as readable, it would be a message without a name. */
static void
test_invalid_direction(void)
{
    nas_message_t message = {0};

    g_assert_cmpint(read_tau_complete(DIRECTION_DOWNLINK, &message).unreadable, ==, UNREADABLE_MALFORMED);
}

int
main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    gcry_check_version(NULL);
    wmem_init();

    g_test_add_func("/security/mac-shows-a-valid-direction", test_valid_direction);
    g_test_add_func("/security/mac-shows-an-invalid-direction", test_invalid_direction);

    const int status = g_test_run();

    eps_algorithms_cleanup();
    wmem_cleanup();
    return status;
}
