/* Gathers the keys of a file into the form of Wireshark's own key table.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "cli/keys/table.h"

#include <string.h>

#include "codec/crypto/key_text.h"
#include "codec/crypto/milenage.h"
#include "codec/nas/keyring.h"

#define IMSI_DIGITS_USUAL 14 /* or 15 */
#define IMSI_DIGITS_MAX 15

static bool
is_given(const char *text)
{
    return text && *text;
}

size_t
key_length(const char *text)
{
    size_t length = strlen(text);

    for (size_t octets = EPS_KEY_LEN; octets <= KASME_LEN && 2 * octets <= length; octets *= 2) {
        uint8_t key[KASME_LEN];
        char *problem = key_text_parse(text, "", key, octets);

        if (!problem)
            return octets;
        g_free(problem);
    }
    return 0;
}

/* Steps over the prefix of "imsi-001010000000001", as a 5G core writes it, and of "IMSI 001010000000001". */
static const char *
bare_imsi(const char *text)
{
    return text && g_ascii_strncasecmp(text, "imsi", 4) == 0 ? text + 4 + strspn(text + 4, "-: ") : text;
}

bool
is_whole_imsi(const char *text)
{
    size_t digits = 0;

    for (text = bare_imsi(text); g_ascii_isdigit(*text) || *text == ' ' || *text == '-'; text++)
        digits += g_ascii_isdigit(*text);
    return !*text && digits >= IMSI_DIGITS_USUAL && digits <= IMSI_DIGITS_MAX;
}

/* Such as 1.01E+12, 1010123456789.00 and 1,010,123,456,789. */
static bool
is_formatted_number(const char *text)
{
    return is_given(text) && g_ascii_isdigit(*text) && !text[strspn(text, "0123456789.,Ee+")] && strpbrk(text, ".,+") &&
           !key_length(text);
}

static char *
spreadsheet_damage(const subscriber_t *subscriber)
{
    for (part_t part = 0; part < PART_COUNT; part++) {
        if (is_formatted_number(subscriber->parts[part]))
            return g_strdup_printf("A spreadsheet has turned %s into a number, which may lose digits. Format that "
                                   "column as text, and enter it again",
                                   part == PART_IMSI ? "the IMSI" : "a key");
    }
    return NULL;
}

static void
write_hex(GString *out, const uint8_t *octets, size_t length)
{
    static const char digits[] = "0123456789abcdef";

    g_string_append(out, ",\"");
    for (size_t i = 0; i < length; i++)
        g_string_append_c(g_string_append_c(out, digits[octets[i] >> 4]), digits[octets[i] & 0xf]);
    g_string_append_c(out, '"');
}

static void
write_row(GString *out, const subscriber_key_t *key)
{
    g_string_append_printf(out, "\"%s\"", key->imsi ? imsi_label(key->imsi).text : "");
    write_hex(out, key->kasme, key->has_kasme ? sizeof key->kasme : 0);
    write_hex(out, key->k, key->has_secrets ? sizeof key->k : 0);
    write_hex(out, key->opc, key->has_secrets ? sizeof key->opc : 0);
    g_string_append_c(out, '\n');
}

/* For a key whose `opc` was read from an OP. */
static char *
write_row_from_op(GString *out, const subscriber_key_t *key)
{
    subscriber_key_t derived = *key;

    if (!milenage_opc(key->k, key->opc, derived.opc))
        return g_strdup("libgcrypt can't derive OPc from OP");
    write_row(out, &derived);
    return NULL;
}

char *
key_table_add(key_table_t *table, const subscriber_t *subscriber)
{
    const char *const *parts = subscriber->parts;
    part_t operator_part = is_given(parts[PART_OPC]) ? PART_OPC : is_given(parts[PART_OP]) ? PART_OP : PART_OP_OR_OPC;
    subscriber_key_t key;
    char *problem = spreadsheet_damage(subscriber);

    if (!problem && operator_part == PART_OP)
        problem = key_text_parse(parts[PART_OP], "OP", key.opc, sizeof key.opc);
    if (!problem)
        problem =
            keyring_parse(bare_imsi(parts[PART_IMSI]), parts[PART_KASME], parts[PART_K], parts[operator_part], &key);
    if (problem)
        return problem;
    if (key.imsi && !is_whole_imsi(parts[PART_IMSI]))
        return g_strdup("The IMSI is too short. If a spreadsheet dropped its leading zeros, put them back");
    if (operator_part == PART_OP)
        return write_row_from_op(table->rows, &key);
    write_row(table->rows, &key);
    /* Both readings go to the plugin, which uses a key only once a MAC has verified with it. */
    key.has_kasme = false;
    return operator_part == PART_OP_OR_OPC && key.has_secrets ? write_row_from_op(table->guesses, &key) : NULL;
}
