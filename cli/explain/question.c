/* Reads what was given to --explain: a cause, or the octets of a message, as people copy them from a log.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "cli/explain/question.h"

#include <string.h>

/* "22", "#22", "0x16", "ESM cause: #27" */
#define CAUSE                                                                                                          \
    "^(?:(EMM|ESM|5GMM|5GSM)[ _]*)?(?:cause[ :=]*)?(?:(#) *(\\d+)|(?:0x|(?=\\d?[a-f]))([0-9a-f]{1,2})|(\\d{1,3}))$"
#define SEPARATORS " :,;-[]{}()"
#define HEX_DIGITS "0123456789abcdefABCDEF"
#define QUOTED_MAX 24
#define EXPECTED "--explain takes a cause (22, '#22' or 0x16) or one NAS message in hex (07 4b 16)"

/* Makes a plain space of every kind of space, quotation mark and invisible mark that copying brings along. */
static char *
tidy(const char *text)
{
    char *valid = g_utf8_make_valid(text, -1);
    GString *plain = g_string_new(NULL);

    for (const char *p = valid; *p; p = g_utf8_next_char(p)) {
        gunichar c = g_utf8_get_char(p);
        GUnicodeType type = g_unichar_type(c);
        bool is_blank = g_unichar_isspace(c) || c == '"' || c == '\'' || type == G_UNICODE_FORMAT ||
                        type == G_UNICODE_INITIAL_PUNCTUATION || type == G_UNICODE_FINAL_PUNCTUATION;

        g_string_append_unichar(plain, is_blank ? ' ' : c);
    }
    g_free(valid);
    return g_strstrip(g_string_free(plain, FALSE));
}

static unsigned
protocols_named(const char *name)
{
    static const char *const names[] = {"EMM", "ESM", "5GMM", "5GSM"};

    for (size_t i = 0; i < G_N_ELEMENTS(names); i++) {
        if (!g_ascii_strcasecmp(name, names[i]))
            return 1u << i;
    }
    return PROTOCOLS_ALL;
}

/* `groups` are those of CAUSE. The last of them is the number. */
static char *
take_cause(question_t *question, char **groups)
{
    enum {
        GROUP_PROTOCOL = 1,
        GROUP_HEX = 4
    };
    unsigned last = g_strv_length(groups) - 1;
    guint64 number = 0;

    if (!g_ascii_string_to_unsigned(groups[last], last == GROUP_HEX ? 16 : 10, 0, UINT8_MAX, &number, NULL))
        return g_strdup_printf("%.*s is no cause: those go from 0 to 255.", QUOTED_MAX, groups[last]);
    question->cause = (unsigned)number;
    question->protocols = protocols_named(groups[GROUP_PROTOCOL]);
    return NULL;
}

/* One word is any number of whole octets, or one octet that lacks its leading zero. */
static char *
take_word(GByteArray *message, const char *word)
{
    const char *digits = word + (g_ascii_strncasecmp(word, "0x", 2) ? 0 : 2);
    size_t length = strlen(digits);

    if (length == 0 || strspn(digits, HEX_DIGITS) < length)
        return g_strdup_printf("\"%.*s\" is not hex. " EXPECTED ".", QUOTED_MAX, word);
    if (length > 1 && length % 2)
        return g_strdup_printf("\"%.*s%s\" has an odd number of hex digits, so one is missing or too many.", QUOTED_MAX,
                               word, strlen(word) > QUOTED_MAX ? "..." : "");
    for (size_t i = 0; i < length; i += 2) {
        int high = length == 1 ? 0 : g_ascii_xdigit_value(digits[i]);

        g_byte_array_append(message,
                            &(uint8_t){(uint8_t)(high << 4 | g_ascii_xdigit_value(digits[MIN(i + 1, length - 1)]))}, 1);
    }
    return NULL;
}

static char *
take_message(question_t *question, const char *text)
{
    GString *spaced = g_string_new(text);
    char *problem = NULL;

    g_string_replace(spaced, "\\x", " ", 0);

    char **words = g_strsplit_set(spaced->str, SEPARATORS, -1);

    question->message = g_byte_array_new();
    for (char **word = words; *word && !problem; word++)
        problem = **word ? take_word(question->message, *word) : NULL;
    g_strfreev(words);
    g_string_free(spaced, TRUE);
    return problem || question->message->len ? problem : g_strdup(EXPECTED ".");
}

char *
question_parse(question_t *question, const char *text)
{
    char *plain = tidy(text);
    GRegex *cause = g_regex_new(CAUSE, G_REGEX_CASELESS | G_REGEX_RAW, 0, NULL);
    GMatchInfo *match = NULL;
    char **groups = g_regex_match(cause, plain, 0, &match) ? g_match_info_fetch_all(match) : NULL;
    char *problem = groups ? take_cause(question, groups) : take_message(question, plain);

    g_strfreev(groups);
    g_match_info_free(match);
    g_regex_unref(cause);
    g_free(plain);
    return problem;
}
