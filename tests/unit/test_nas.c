/* Tests the reading of NAS elements that no field shows. The octets are written from TS 24.301 8 and 9.9.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "codec/nas/message.h"
#include "codec/nas/reader.h"

#define READ(...) read_whole((octets_t){(const uint8_t[]){__VA_ARGS__}, sizeof((const uint8_t[]){__VA_ARGS__})})

static nas_message_t
read_whole(octets_t plain)
{
    nas_message_t message;

    g_assert_cmpint(nas_read(plain, DIRECTION_UNKNOWN, &message), ==, NAS_WHOLE);
    return message;
}

static void
test_attach_request(void)
{
    nas_message_t m = READ(0x07, 0x41, 0x76, 8, 0x3b, 0x25, 0, 0, 0, 0, 0, 0x10, /* an IMEI */
                           4, 0xf0, 0x70, 0xc0, 0xc0,                            /* with UCS2 */
                           0, 5, 0x02, 9, 0xd0, 0x34, 0xd1,                      /* IPv4v6, emergency, APN to follow */
                           0xf1, 0x5d, 1, 0x03, 0x6e, 1, 0x25);

    g_assert_true(m.has_imei && m.identity_type == IDENTITY_TYPE_IMEI && !m.imsi);
    g_assert_cmphex(m.security_capabilities, ==, 0xf070c040);
    g_assert_cmphex(m.security_capabilities_mask, ==, 0xffffff7f);
    g_assert_true(m.esm.pdn_type == PDN_IPV4V6 && m.esm.emergency && m.esm.defers_apn && m.esm.transaction == 9);
    g_assert_true(m.sms_only && m.voice_centric && m.voice_preference == VOICE_IMS_PREFERRED);
    g_assert_cmphex(m.edrx, ==, 0x25);
}

static void
test_accept(void)
{
    nas_message_t granted = READ(0x07, 0x49, 0x01, 0x64, 1, 0x01, 0xf1);
    nas_message_t withheld = READ(0x07, 0x49, 0x01, 0x64, 1, 0x02, 0xf2);

    g_assert_true(granted.ims_voice && granted.csfb_not_preferred && !granted.sms_only);
    g_assert_true(!withheld.ims_voice && !withheld.csfb_not_preferred && withheld.sms_only);
}

static void
test_security_and_identity(void)
{
    nas_message_t command = READ(0x07, 0x5d, 0x02, 0x01, 2, 0xe0, 0x60);

    g_assert_cmphex(command.security_capabilities, ==, 0xe0600000);
    g_assert_cmphex(command.security_capabilities_mask, ==, 0xffff0000);
    g_assert_cmpint(READ(0x07, 0x55, 0x03).identity_type, ==, IDENTITY_TYPE_IMEISV);
    g_assert_true(READ(0x07, 0x56, 8, 0x3a, 0x25, 0, 0, 0, 0, 0, 0x10).has_imei);
    g_assert_false(READ(0x07, 0x56, 5, 0xf4, 1, 2, 3, 4).has_imei);
}

static void
test_sessions(void)
{
    nas_message_t reject = READ(0x07, 0x44, 19, 0x78, 0, 7, 0x02, 1, 0xd1, 26, 0x37, 1, 0xa2);
    nas_message_t bearer = READ(0x52, 1, 0xc1, 1, 9, 6, 1, 'a', 3, 'b', '\n', 0xff, 5, 1, 10, 0, 0, 1, 0x58, 50);

    g_assert_true(reject.cause == 19 && reject.esm.cause == 26 && reject.esm.has_backoff);
    g_assert_cmpint(reject.esm.backoff, ==, 120);
    g_assert_cmpint(READ(0x62, 0, 0xcd, 26, 0x37, 1, 0xe0).esm.backoff, ==, TIMER_DEACTIVATED);
    g_assert_true(bearer.esm.pdn_type == PDN_IPV4 && bearer.esm.cause == 50 && !bearer.esm.has_backoff);
    g_assert_cmpstr(bearer.esm.apn, ==, "a.b??");
    g_assert_cmpstr(READ(0x02, 1, 0xda, 0x28, 4, 3, 'i', 'm', 's').esm.apn, ==, "ims");
    g_assert_cmpuint(apn_network_length("ims.MNC001.mcc001.gprs"), ==, 3);
    g_assert_cmpuint(apn_network_length("a.long.name.of.a.firm.gprs"), ==, 26);
}

int
main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/nas/attach-request", test_attach_request);
    g_test_add_func("/nas/accept", test_accept);
    g_test_add_func("/nas/security-and-identity", test_security_and_identity);
    g_test_add_func("/nas/sessions", test_sessions);
    return g_test_run();
}
