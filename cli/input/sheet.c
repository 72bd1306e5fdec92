/* Reads a small table of text, as people type it or as spreadsheets export it.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "cli/input/sheet.h"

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

char **
sheet_lines(const char *path, char **problem)
{
    GError *error = NULL;
    char *data = NULL;
    size_t length = 0;
    char *text = g_file_get_contents(path, &data, &length, &error) ? decode(data, length) : NULL;
    char **lines = text ? g_regex_split_simple("\r*\n|\r", text, 0, 0) : NULL;

    if (!lines)
        *problem = error ? g_strdup(error->message) : g_strdup_printf("%s is not text. Save it as CSV.", path);
    g_clear_error(&error);
    g_free(text);
    g_free(data);
    return lines;
}

/* The first of these that the line has outside quotes, or else a space. */
static gunichar
delimiter_of(const char *line)
{
    for (const char *delimiter = ";,|\t"; *delimiter; delimiter++) {
        bool is_quoted = false;

        for (const char *c = line; *c && (is_quoted || *c != '#'); c++) {
            is_quoted ^= *c == '"';
            if (*c == *delimiter && !is_quoted)
                return (gunichar)*delimiter;
        }
    }
    return ' ';
}

/* Quotes of any kind, the sign in ="0010...", and what can't be seen. */
static bool
is_wrapping(gunichar c)
{
    GUnicodeType type = g_unichar_type(c);

    return c == '"' || c == '\'' || c == '`' || c == '=' || type == G_UNICODE_INITIAL_PUNCTUATION ||
           type == G_UNICODE_FINAL_PUNCTUATION || type == G_UNICODE_FORMAT || (type == G_UNICODE_CONTROL && c != '\t');
}

static void
end_cell(GPtrArray *cells, GString *cell, gunichar delimiter)
{
    g_strstrip(cell->str);
    if (*cell->str || delimiter != ' ')
        g_ptr_array_add(cells, g_strdup(cell->str));
    g_string_truncate(cell, 0);
}

char **
sheet_cells(const char *line)
{
    GPtrArray *cells = g_ptr_array_new_with_free_func(g_free);
    GString *cell = g_string_new(NULL);
    gunichar delimiter = delimiter_of(line);
    bool is_quoted = false;

    for (const char *p = line; *p && (is_quoted || (*p != '#' && !g_str_has_prefix(p, "//")));
         p = g_utf8_next_char(p)) {
        gunichar c = g_utf8_get_char(p);

        is_quoted ^= c == '"';
        if (c != delimiter && g_unichar_isspace(c))
            c = ' ';
        if (c == delimiter && !is_quoted)
            end_cell(cells, cell, delimiter);
        else if (!is_wrapping(c))
            g_string_append_unichar(cell, c);
    }
    end_cell(cells, cell, delimiter);
    while (cells->len > 0 && !*(const char *)cells->pdata[cells->len - 1])
        g_ptr_array_remove_index(cells, cells->len - 1);
    g_ptr_array_add(cells, NULL);
    g_string_free(cell, TRUE);
    return (char **)g_ptr_array_free(cells, FALSE);
}
