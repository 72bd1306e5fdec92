/* Reads a table of text, as people type it or as spreadsheets export it.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "cli/keys/sheet.h"

#include <string.h>

/* By the byte order mark, or by the zeros that UTF-16 puts beside ASCII. NULL for the encodings that extend ASCII. */
static const char *
wide_encoding(const char *data, size_t length)
{
    if (length < 2)
        return NULL;
    if (memcmp(data, "\xff\xfe", 2) == 0 || (data[0] && !data[1]))
        return "UTF-16LE";
    return memcmp(data, "\xfe\xff", 2) == 0 || (!data[0] && data[1]) ? "UTF-16BE" : NULL;
}

/* What matters in the table is ASCII, so any legacy code page may be read as Latin-1. */
static char *
decode(const char *data, size_t length)
{
    const char *encoding = wide_encoding(data, length);

    if (!encoding && memchr(data, '\0', length))
        return NULL;
    if (!encoding && g_utf8_validate(data, (gssize)length, NULL))
        return g_strdup(data);
    return g_convert(data, (gssize)length, "UTF-8", encoding ? encoding : "ISO-8859-1", NULL, NULL, NULL);
}

char *
sheet_read(const char *path, char **problem)
{
    GError *error = NULL;
    char *data = NULL;
    size_t length = 0;
    char *text = g_file_get_contents(path, &data, &length, &error) ? decode(data, length) : NULL;

    if (!text)
        *problem = error ? g_strdup(error->message) : g_strdup_printf("%s is not text. Save it as CSV.", path);
    g_clear_error(&error);
    g_free(data);
    return text;
}

GPtrArray *
sheet_lines(const char *text)
{
    GPtrArray *lines = g_ptr_array_new_with_free_func(g_free);

    while (*text) {
        size_t length = strcspn(text, "\r\n");

        g_ptr_array_add(lines, g_strndup(text, length));
        text += length;
        text += strncmp(text, "\r\r\n", 3) == 0 ? 3 : strncmp(text, "\r\n", 2) == 0 ? 2 : *text != '\0';
    }
    return lines;
}

/* The quote that ends the cell which this one opens, or NULL. Inside, a quote is doubled. */
static const char *
closing_quote(const char *quote)
{
    while ((quote = strchr(quote + 1, '"')) && quote[1] == '"')
        quote++;
    return quote;
}

bool
sheet_line_is_open(const char *line)
{
    for (const char *c = line; *c; c++) {
        if (*c == '"' && (c == line || strchr(";,|\t", c[-1])) && !(c = closing_quote(c)))
            return true;
    }
    return false;
}

/* Quotes of any kind, the sign in ="0010...", and what can't be seen. */
static bool
is_wrapping(gunichar c)
{
    GUnicodeType type = g_unichar_type(c);

    return c == '"' || c == '\'' || c == '`' || c == '=' || type == G_UNICODE_INITIAL_PUNCTUATION ||
           type == G_UNICODE_FINAL_PUNCTUATION || type == G_UNICODE_FORMAT || (type == G_UNICODE_CONTROL && c != '\t');
}

static bool
is_delimiter(const char *at, char delimiter)
{
    return delimiter == ' ' ? g_unichar_isspace(g_utf8_get_char(at)) : *at == delimiter;
}

/* A quote counts only at the start of a cell, so that a note may say: 5" screen. */
static const char *
end_of_cell(const char *at, char delimiter)
{
    const char *start = at + strspn(at, delimiter == ' ' ? "=" : " =");
    const char *quote = *start == '"' ? closing_quote(start) : NULL;

    for (at = quote ? quote : at; *at && !is_delimiter(at, delimiter);)
        at = g_utf8_next_char(at);
    return at;
}

static char *
clean_cell(const char *at, const char *end)
{
    GString *cell = g_string_new(NULL);

    for (; at < end && *at != '#' && strncmp(at, "//", 2) != 0; at = g_utf8_next_char(at)) {
        gunichar c = g_utf8_get_char(at);

        if (g_unichar_isspace(c))
            g_string_append_c(cell, ' ');
        else if (g_unichar_isdigit(c)) /* also a wide one, as East Asian keyboards type it */
            g_string_append_c(cell, (char)('0' + g_unichar_digit_value(c)));
        else if (!is_wrapping(c))
            g_string_append_unichar(cell, c);
    }
    return g_strstrip(g_string_free(cell, FALSE));
}

char **
sheet_cells(const char *line, char delimiter)
{
    GPtrArray *cells = g_ptr_array_new();

    for (const char *at = line, *end; *at && !(delimiter == ' ' && *at == '#');
         at = *end ? g_utf8_next_char(end) : end) {
        end = end_of_cell(at, delimiter);
        if (end > at || delimiter != ' ')
            g_ptr_array_add(cells, clean_cell(at, end));
    }
    g_ptr_array_add(cells, NULL);
    return (char **)g_ptr_array_free(cells, FALSE);
}
