/* Reads a key as people paste it.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "codec/crypto/key_text.h"

#include <stdbool.h>

#include <glib.h>

static bool
is_separator(gunichar c)
{
    return c == ':' || c == ',' || g_unichar_isspace(c) || g_unichar_type(c) == G_UNICODE_DASH_PUNCTUATION;
}

/* Collects the hex digits. Returns the first character that has no place in a key, or NULL. */
static const char *
collect_digits(const char *text, GString *digits)
{
    for (const char *p = text; *p; p = g_utf8_next_char(p)) {
        if (digits->len % 2 == 0 && g_ascii_strncasecmp(p, "0x", 2) == 0)
            p++;
        else if (g_ascii_isxdigit(*p))
            g_string_append_c(digits, *p);
        else if (!is_separator(g_utf8_get_char(p)))
            return p;
    }
    return NULL;
}

static char *
length_error(const char *name, size_t digits, size_t len)
{
    if (digits == 0)
        return g_strdup_printf("%s is empty, but must have %zu bytes (%zu hex digits)", name, len, 2 * len);
    if (digits % 2)
        return g_strdup_printf("%s has %zu hex digit%s, but must have %zu (%zu bytes)", name, digits,
                               digits == 1 ? "" : "s", 2 * len, len);
    return g_strdup_printf("%s has %zu byte%s, but must have %zu (%zu hex digits)", name, digits / 2,
                           digits == 2 ? "" : "s", len, 2 * len);
}

static void
decode(const char *digits, uint8_t *out, size_t len)
{
    for (size_t i = 0; i < len; i++)
        out[i] = (uint8_t)(g_ascii_xdigit_value(digits[2 * i]) * 16 + g_ascii_xdigit_value(digits[2 * i + 1]));
}

char *
key_text_parse(const char *text, const char *name, uint8_t *out, size_t len)
{
    char *valid = g_utf8_make_valid(text ? text : "", -1);
    GString *digits = g_string_new(NULL);
    const char *stray = collect_digits(valid, digits);
    char *error = NULL;

    if (stray)
        error =
            g_strdup_printf("Character %ld of %s is not a hex digit", g_utf8_strlen(valid, stray - valid) + 1, name);
    else if (digits->len != 2 * len)
        error = length_error(name, digits->len, len);
    else
        decode(digits->str, out, len);

    g_string_free(digits, TRUE);
    g_free(valid);
    return error;
}
