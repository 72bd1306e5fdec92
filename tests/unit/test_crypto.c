/* The cryptographic primitives against published test data, and the reader of pasted keys.
 *
 * Buffers are allocated to their exact size, so that valgrind sees any access beyond them.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include <string.h>

#include <gcrypt.h>
#include <glib.h>

#include "codec/crypto/algorithms.h"
#include "codec/crypto/kdf.h"
#include "codec/crypto/key_text.h"
#include "codec/crypto/milenage.h"

typedef struct {
    const char *name;
    unsigned algorithm;
    const char *key;
    uint32_t count;
    unsigned bearer;
    bool downlink;
    size_t bits;
    const char *message;
    const char *expected;
} test_set_t;

/* EEA1 is UEA2, from TS 35.217. EEA2 is from TS 33.401 C.1, and EEA3 from TS 35.223. */
static const test_set_t cipher_sets[] = {
    {"/eea0", 0, "000102030405060708090a0b0c0d0e0f", 1, 0, true, 24, "074b16", "074b16"},
    {"/eea1/set-2", 1, "efa8b2229e720c2a7c36ea55e9605695", 0xe28bcf7b, 24, false, 510,
     "10111231e060253a43fd3f57e37607ab2827b599b6b1bbda37a8abcc5a8c550d1bfb2f494624fb50367fa36ce3bc68f11cf93b15"
     "10376b02130f812a9fa169d8",
     "e0da15ca8e2554f5e56c9468dc6c7c129c568aa5032317e04e0729646cabefa689864c410f24f919e61e3dfdfad77e560db0a9cd"
     "36c34ae4181490b29f5fa2fc"},
    {"/eea1/set-3", 1, "5acb1d644c0d51204ea5f1451010d852", 0xfa556b26, 3, true, 120, "ad9c441f890b38c457a49d421407e8",
     "ba0f31300334c56b52a7497cbac046"},
    {"/eea1/set-4", 1, "d3c5d592327fb11c4035c6680af8c6d1", 0x398a59b4, 5, true, 253,
     "981ba6824c1bfb1ab485472029b71d808ce33e2cc3c0b5fc1f3de8a6dc66b1f0",
     "989b719cdc33ceb7cf276a52827cef94a56c40c0ab9d81f7a2a9bac60e11c4b0"},
    {"/eea2/set-1", 2, "d3c5d592327fb11c4035c6680af8c6d1", 0x398a59b4, 21, true, 253,
     "981ba6824c1bfb1ab485472029b71d808ce33e2cc3c0b5fc1f3de8a6dc66b1f0",
     "e9fed8a63d155304d71df20bf3e82214b20ed7dad2f233dc3c22d7bdeeed8e78"},
    {"/eea2/set-3", 2, "0a8b6bd8d9b08b08d64e32d1817777fb", 0x544d49cd, 4, false, 310,
     "fd40a41d370a1f65745095687d47ba1d36d2349e23f644392c8ea9c49d40c13271aff264d0f248",
     "75750d37b4bba2a4dedb34235bd68c6645acdaaca48138a3b0c471e2a7041a576423d2927287f0"},
    {"/eea3/set-1", 3, "173d14ba5003731d7a60049470f00a29", 0x66035492, 15, false, 193,
     "6cf65340735552ab0c9752fa6f9025fe0bd675d9005875b200", "a6c85fc66afb8533aafc2518dfe784940ee1e4b030238cc800"},
    {"/eea3/set-2", 3, "e5bd3ea0eb55ade866c6ac58bd54302a", 0x00056823, 24, true, 800,
     "14a8ef693d678507bbe7270a7f67ff5006c3525b9807e467c4e56000ba338f5d429559036751822246c80d3b38f07f4be2d8ff58"
     "05f5132229bde93bbbdcaf382bf1ee972fbf9977bada8945847a2a6c9ad34a667554e04d1f7fa2c33241bd8f01ba220d",
     "131d43e0dea1be5c5a1bfd971d852cbf712d7b4f57961fea3208afa8bca433f456ad09c7417e58bc69cf8866d1353f74865e8078"
     "1d202dfb3ecff7fcbc3b190fe82a204ed0e350fc0f6f2613b2f2bca6df5a473a57a4a00d985ebad880d6f23864a07b01"},
};

/* The sets of whole octets in TS 33.401 C.4 and C.2. */
static const test_set_t mac_sets[] = {
    {"/eia0", 0, "000102030405060708090a0b0c0d0e0f", 1, 0, true, 24, "074b16", "00000000"},
    {"/eia1/set-1", 1, "2bd6459f82c5b300952c49104881ff48", 0x38a6f056, 31, false, 88, "3332346263393861373479",
     "731f1165"},
    {"/eia1/set-4", 1, "83fd23a244a74cf358da3019f1722635", 0x36af6144, 15, true, 768,
     "35c68716633c66fb750c266865d53c11ea05b1e9fa49c8398d48e1efa5909d3947902837f5ae96d5a05bc8d61ca8dbef1b13a4b4"
     "abfe4fb1006045b674bb54729304c382be53a5af05556176f6eaa2ef1d05e4b083181ee674cda5a485f74d7a",
     "bba74492"},
    {"/eia2/set-2", 2, "d3c5d592327fb11c4035c6680af8c6d1", 0x398a59b4, 26, true, 64, "484583d5afe082ae", "b93787e6"},
    {"/eia2/set-5", 2, "83fd23a244a74cf358da3019f1722635", 0x36af6144, 15, true, 768,
     "35c68716633c66fb750c266865d53c11ea05b1e9fa49c8398d48e1efa5909d3947902837f5ae96d5a05bc8d61ca8dbef1b13a4b4"
     "abfe4fb1006045b674bb54729304c382be53a5af05556176f6eaa2ef1d05e4b083181ee674cda5a485f74d7a",
     "e657e182"},
};

/* TS 35.223, where no set has whole octets. */
static const test_set_t eia3_sets[] = {
    {"/eia3/set-1", 3, "00000000000000000000000000000000", 0x00000000, 0, false, 1, "00", "c8a9595e"},
    {"/eia3/set-2", 3, "47054125561eb2dda94059da05097850", 0x561eb2dd, 20, false, 90, "000000000000000000000000",
     "6719a088"},
    {"/eia3/set-3", 3, "c9e6cec4607c72db000aefa88385ab0a", 0xa94059da, 10, true, 577,
     "983b41d47d780c9e1ad11d7eb70391b1de0b35da2dc62f83e7b78d6306ca0ea07e941b7be91348f9fcb170e2217fecd97f9f68ad"
     "b16e5d7d21e569d280ed775cebde3f4093c5388100",
     "fae8ff0b"},
};

typedef struct {
    const char *name;
    const char *k, *opc, *rand, *sqn, *amf;
    const char *mac, *ck, *ik, *ak;
} milenage_set_t;

/* TS 35.207 */
static const milenage_set_t milenage_sets[] = {
    {"/milenage/set-1", "465b5ce8b199b49faa5f0a2ee238a6bc", "cd63cb71954a9f4e48a5994e37a02baf",
     "23553cbe9637a89d218ae64dae47bf35", "ff9bb4d0b607", "b9b9", "4a9ffac354dfafb3", "b40ba9a3c58b2a05bbf0d987b21bf8cb",
     "f769bcd751044604127672711c6d3441", "aa689c648370"},
    {"/milenage/set-2", "0396eb317b6d1c36f19c1c84cd6ffd16", "53c15671c60a4b731c55b4a441c0bde2",
     "c00d603103dcee52c4478119494202e8", "fd8eef40df7d", "af17", "5df5b31807e258b0", "58c433ff7a7082acd424220f2b67c556",
     "21a8c1f929702adb3e738488b9f5c5da", "c47783995f72"},
};

static uint8_t *
from_hex(const char *hex)
{
    const size_t len = strlen(hex) / 2;
    uint8_t *bytes = g_malloc(len);

    for (size_t i = 0; i < len; i++)
        bytes[i] = (uint8_t)(g_ascii_xdigit_value(hex[2 * i]) * 16 + g_ascii_xdigit_value(hex[2 * i + 1]));
    return bytes;
}

static void
assert_hex(const uint8_t *bytes, size_t len, const char *expected)
{
    GString *hex = g_string_new(NULL);

    for (size_t i = 0; i < len; i++)
        g_string_append_printf(hex, "%02x", bytes[i]);
    g_assert_cmpstr(hex->str, ==, expected);
    g_string_free(hex, TRUE);
}

static bool
is_built_in(unsigned algorithm)
{
#ifdef HAVE_IPSEC_MB
    return algorithm <= 3;
#else
    return algorithm == 0 || algorithm == 2;
#endif
}

static void
test_cipher(const void *data)
{
    const test_set_t *set = data;
    const size_t len = (set->bits + 7) / 8;
    uint8_t *key = from_hex(set->key);
    uint8_t *plain = from_hex(set->message);
    uint8_t *text = g_malloc(len);
    const uint8_t last_octet_mask = (uint8_t)(0xff << (len * 8 - set->bits));

    g_assert_true(eps_cipher(set->algorithm, key, set->count, set->bearer, set->downlink, plain, len, text));
    text[len - 1] &= last_octet_mask;
    assert_hex(text, len, set->expected);

    g_assert_true(eps_cipher(set->algorithm, key, set->count, set->bearer, set->downlink, text, len, text));
    text[len - 1] &= last_octet_mask;
    assert_hex(text, len, set->message);

    g_free(text);
    g_free(plain);
    g_free(key);
}

/* XORs the MAC of a message into sum. */
static void
add_mac(const test_set_t *set, const uint8_t *message, size_t len, uint8_t sum[EPS_MAC_LEN])
{
    uint8_t *key = from_hex(set->key);
    uint8_t mac[EPS_MAC_LEN];

    g_assert_true(eps_mac(set->algorithm, key, set->count, set->bearer, set->downlink, message, len, mac));
    for (size_t i = 0; i < EPS_MAC_LEN; i++)
        sum[i] ^= mac[i];
    g_free(key);
}

static void
test_mac(const void *data)
{
    const test_set_t *set = data;
    uint8_t *message = from_hex(set->message);
    uint8_t mac[EPS_MAC_LEN] = {0};

    add_mac(set, message, set->bits / 8, mac);
    assert_hex(mac, sizeof mac, set->expected);
    g_free(message);
}

/* EIA3 is the XOR of a keystream word for each bit that is set, one for the bit past the end, and a last word that
 * padding to whole octets leaves the same. So the published MAC is that of the message padded with 1 0 0 ..., less the
 * word for the bit past the padding. That word is the difference between two MACs, with and without this bit. */
static void
test_eia3(const void *data)
{
    const test_set_t *set = data;
    const size_t len = set->bits / 8 + 1;
    uint8_t *padded = from_hex(set->message);
    uint8_t *probe = g_malloc0(len + 1);
    uint8_t mac[EPS_MAC_LEN] = {0};

    padded[len - 1] |= 0x80 >> set->bits % 8;
    add_mac(set, padded, len, mac);
    add_mac(set, probe, len + 1, mac);
    probe[len] = 0x80;
    add_mac(set, probe, len + 1, mac);
    assert_hex(mac, sizeof mac, set->expected);

    g_free(probe);
    g_free(padded);
}

static bool
both_accept(unsigned algorithm, unsigned bearer, size_t len)
{
    const uint8_t key[EPS_KEY_LEN] = {1};
    uint8_t *in = g_malloc0(len);
    uint8_t *out = g_malloc(len);
    uint8_t mac[EPS_MAC_LEN];
    const bool ciphered = eps_cipher(algorithm, key, 7, bearer, true, in, len, out);

    g_assert_cmpint(eps_mac(algorithm, key, 7, bearer, true, in, len, mac), ==, ciphered);
    if (ciphered) {
        g_assert_true(eps_cipher(algorithm, key, 7, bearer, true, out, len, out));
        g_assert_cmpmem(out, len, in, len);
    }
    g_free(out);
    g_free(in);
    return ciphered;
}

static void
test_limits(void)
{
    for (unsigned algorithm = 0; algorithm < 8; algorithm++) {
        const bool available = is_built_in(algorithm);

        g_assert_cmpint(eps_algorithm_available(algorithm), ==, available);
        for (size_t len = 1; len <= 130; len++)
            g_assert_cmpint(both_accept(algorithm, 0, len), ==, available);
        g_assert_cmpint(both_accept(algorithm, 31, EPS_MAX_MESSAGE_LEN), ==, available);
        g_assert_false(both_accept(algorithm, 0, 0));
        g_assert_false(both_accept(algorithm, 0, EPS_MAX_MESSAGE_LEN + 1));
        g_assert_false(both_accept(algorithm, 32, 1));
        eps_algorithms_cleanup();
    }
}

static void
test_milenage(const void *data)
{
    const milenage_set_t *set = data;
    const uint8_t plmn[] = {0x00, 0xf1, 0x10};
    char *autn_hex = g_strconcat(set->sqn, set->amf, set->mac, NULL);
    uint8_t *k = from_hex(set->k), *opc = from_hex(set->opc), *rand = from_hex(set->rand), *autn = from_hex(autn_hex);
    uint8_t *ck = from_hex(set->ck), *ik = from_hex(set->ik), *ak = from_hex(set->ak);
    uint8_t kasme[KASME_LEN], expected[KASME_LEN];

    for (size_t i = 0; i < KDF_SQN_LEN; i++)
        autn[i] ^= ak[i];
    kdf_kasme(ck, ik, plmn, autn, expected);
    g_assert_true(milenage_kasme(k, opc, rand, autn, plmn, kasme));
    g_assert_cmpmem(kasme, KASME_LEN, expected, KASME_LEN);

    for (size_t i = 0; i < MILENAGE_LEN; i++) {
        autn[i] ^= 1;
        g_assert_false(milenage_kasme(k, opc, rand, autn, plmn, kasme));
        autn[i] ^= 1;
    }

    void *buffers[] = {autn_hex, k, opc, rand, autn, ck, ik, ak};
    for (size_t i = 0; i < G_N_ELEMENTS(buffers); i++)
        g_free(buffers[i]);
}

/* 3GPP publishes no test data for the KDF. These values are from Open5GS's tests. */
static void
test_kasme(void)
{
    const uint8_t plmn[] = {0x02, 0x48, 0x30};
    const uint8_t sqn_xor_ak[] = {0xfd ^ 0xaa, 0x8e ^ 0x68, 0xef ^ 0x9c, 0x40 ^ 0x64, 0xdf ^ 0x83, 0x7d ^ 0x70};
    uint8_t *ck = from_hex(milenage_sets[0].ck);
    uint8_t *ik = from_hex(milenage_sets[0].ik);
    uint8_t kasme[KASME_LEN];

    kdf_kasme(ck, ik, plmn, sqn_xor_ak, kasme);
    assert_hex(kasme, sizeof kasme, "238e457e0f758badbca8d34bb2612c10428d426757cb5553b2b184fa64bfc549");
    g_free(ik);
    g_free(ck);
}

/* These are from OpenAirInterface's tests. */
static void
test_nas_keys(void)
{
    uint8_t *kasme = from_hex("70d7071aa016a087f9d888ad51f3a83e2c83443ab27843b35bd1b4923615091c");
    uint8_t k_enc[EPS_KEY_LEN], k_int[EPS_KEY_LEN];

    kdf_nas_keys(kasme, 1, 2, k_enc, k_int);
    assert_hex(k_enc, sizeof k_enc, "9e59ed7564879150f6bb0daef5932e89");
    assert_hex(k_int, sizeof k_int, "1a4329fd23fd3a93c9d2d92d853ec9db");

    kdf_nas_keys(kasme, 2, 1, k_enc, k_int);
    assert_hex(k_enc, sizeof k_enc, "1cf7897f31d6270c19c4836070fe11f0");
    assert_hex(k_int, sizeof k_int, "ae172a3267343479caa826034a90a250");
    g_free(kasme);
}

static void
test_pasted_keys(void)
{
    static const char *const forms[] = {
        "00abc0ef",   "00ABc0EF",   " 00 ab\tc0 ef\r\n",      "00:ab:c0:ef",      "00ab-c0ef",
        "0x00abc0ef", "0X00ABC0EF", "0x00, 0xab, 0xc0, 0xef", "0x000xab0xc00xef", "00\u00a0ab\u202fc0\u2013ef",
    };

    for (size_t i = 0; i < G_N_ELEMENTS(forms); i++) {
        uint8_t key[4] = {0};

        g_assert_cmpstr(key_text_parse(forms[i], "K", key, sizeof key), ==, NULL);
        assert_hex(key, sizeof key, "00abc0ef");
    }
}

static void
test_bad_keys(void)
{
    static const struct {
        const char *text;
        const char *message;
    } cases[] = {
        {NULL, "K is empty, but must have 4 bytes (8 hex digits)"},
        {" 0x ", "K is empty, but must have 4 bytes (8 hex digits)"},
        {"ab", "K has 1 byte, but must have 4 (8 hex digits)"},
        {"00abc0", "K has 3 bytes, but must have 4 (8 hex digits)"},
        {"00abc0ef11", "K has 5 bytes, but must have 4 (8 hex digits)"},
        {"00abc0e", "K has 7 hex digits, but must have 8 (4 bytes)"},
        {"00\u00a0abcOef", "Character 7 of K is not a hex digit"},
        {"00abc0xef0", "Character 7 of K is not a hex digit"},
        {"00abc0ef\xe2", "Character 9 of K is not a hex digit"},
    };

    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        uint8_t key[] = {1, 2, 3, 4};
        char *message = key_text_parse(cases[i].text, "K", key, sizeof key);

        g_assert_cmpstr(message, ==, cases[i].message);
        assert_hex(key, sizeof key, "01020304");
        g_free(message);
    }
}

static void
add_sets(const test_set_t *sets, size_t count, GTestDataFunc test)
{
    for (size_t i = 0; i < count; i++) {
        if (is_built_in(sets[i].algorithm))
            g_test_add_data_func(sets[i].name, &sets[i], test);
    }
}

int
main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    gcry_check_version(NULL);

    add_sets(cipher_sets, G_N_ELEMENTS(cipher_sets), test_cipher);
    add_sets(mac_sets, G_N_ELEMENTS(mac_sets), test_mac);
    add_sets(eia3_sets, G_N_ELEMENTS(eia3_sets), test_eia3);
    for (size_t i = 0; i < G_N_ELEMENTS(milenage_sets); i++)
        g_test_add_data_func(milenage_sets[i].name, &milenage_sets[i], test_milenage);
    g_test_add_func("/algorithms/limits", test_limits);
    g_test_add_func("/kdf/kasme", test_kasme);
    g_test_add_func("/kdf/nas-keys", test_nas_keys);
    g_test_add_func("/key-text/pasted", test_pasted_keys);
    g_test_add_func("/key-text/bad", test_bad_keys);

    const int status = g_test_run();
    eps_algorithms_cleanup();
    return status;
}
