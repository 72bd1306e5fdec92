/* Reads a key file that has a row for each subscriber.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "cli/keys/forms.h"

#include <string.h>

#include "cli/keys/columns.h"
#include "cli/keys/sheet.h"
#include "codec/nas/keyring.h"

#define NOTE_LINES_MAX 50
#define COLUMNS_HINT " Unless a first line names them, the columns are IMSI and KASME, or IMSI, K and OPc."

typedef struct {
    key_table_t *table;
    GRegex *data; /* tells a row from a title or a footer */
    GRegex *key;  /* a whole key, anywhere in a text */
    columns_t header;
    char delimiter; /* the header's; NUL with no header */
    bool is_header_a_comment;
} reader_t;

static unsigned
cells_of_use(char **cells)
{
    unsigned count = 0;

    for (; *cells; cells++)
        count += is_whole_imsi(*cells) || key_length(*cells) || is_column_name(*cells);
    return count;
}

/* A note may hold any character, so the delimiter is the one that brings out the most of what we look for. */
static char
delimiter_of(const char *line)
{
    char best = ' ';
    int best_count = -1;

    for (const char *delimiter = ";,|\t "; *delimiter; delimiter++) {
        char **cells = strchr(line, *delimiter) ? sheet_cells(line, *delimiter) : NULL;
        int count = cells ? (int)cells_of_use(cells) : -1;

        if (count > best_count) {
            best = *delimiter;
            best_count = count;
        }
        g_strfreev(cells);
    }
    return best;
}

static void
read_header(reader_t *reader, const char *line, bool is_comment)
{
    char delimiter = delimiter_of(line);
    char **cells = sheet_cells(line, delimiter);

    if ((!is_comment || !reader->delimiter || reader->is_header_a_comment) &&
        columns_from_header(cells, &reader->header)) {
        reader->delimiter = delimiter;
        reader->is_header_a_comment = is_comment;
    }
    g_strfreev(cells);
}

/* With spaces both between and inside the keys, KASME can't be told from K and OPc, so both readings are added. */
static bool
add_spaced_keys(key_table_t *table, char **cells, char **problem)
{
    char *digits = g_strjoinv("", cells + 1);
    bool is_spaced = g_strv_length(cells) > 4 && key_length(digits) == KASME_LEN;

    if (is_spaced) {
        unsigned half = g_strv_length(cells + 1) / 2;
        char *opc = g_strjoinv("", cells + 1 + half);
        char *k = g_strndup(digits, strlen(digits) - strlen(opc));
        bool has_halves = key_length(k) == EPS_KEY_LEN;

        *problem = key_table_add(table, &(subscriber_t){{[PART_IMSI] = cells[0],
                                                         [PART_KASME] = digits,
                                                         [PART_K] = has_halves ? k : NULL,
                                                         [PART_OP_OR_OPC] = has_halves ? opc : NULL}});
        g_free(k);
        g_free(opc);
    }
    g_free(digits);
    return is_spaced;
}

/* srsRAN's rows have the algorithm just before the IMSI. */
static bool
is_xor_sim(const columns_t *columns, char **cells)
{
    unsigned imsi = columns->positions[PART_IMSI];

    return imsi > 2 && imsi <= g_strv_length(cells) && g_ascii_strcasecmp(cells[imsi - 2], "xor") == 0;
}

/* `header` may be NULL. */
static char *
add_cells(key_table_t *table, char **cells, const columns_t *header)
{
    columns_t columns = header ? *header : columns_from_shapes(cells);
    subscriber_t subscriber = columns_pick(&columns, cells);
    char *problem = NULL;

    if (is_xor_sim(&columns, cells))
        table->xor_sims++;
    else if ((problem = key_table_add(table, &subscriber)) && !header && cells[0]) {
        char *other = NULL;

        if (add_spaced_keys(table, cells, &other)) {
            g_free(problem);
            problem = other;
        }
    }
    return problem;
}

static char *
add_split(key_table_t *table, const char *line, char delimiter, const columns_t *header)
{
    char **cells = sheet_cells(line, delimiter);
    char *problem = add_cells(table, cells, header);

    g_strfreev(cells);
    return problem;
}

/* A header in a comment may describe only some of the rows below it. */
static char *
add_row(reader_t *reader, const char *line)
{
    char *problem = reader->delimiter ? add_split(reader->table, line, reader->delimiter, &reader->header) : NULL;

    if (reader->delimiter && !problem)
        return NULL;

    bool has_header = reader->delimiter && !reader->is_header_a_comment;
    char delimiter = delimiter_of(line);

    if (has_header && delimiter == reader->delimiter)
        return problem;
    g_free(problem);
    return add_split(reader->table, line, delimiter, has_header ? &reader->header : NULL);
}

static char *
add_line(reader_t *reader, const char *line)
{
    line += g_str_has_prefix(line, "\xef\xbb\xbf") ? 3 : 0;

    const char *start = line + strspn(line, " \t");
    bool is_comment = *start == '#' || g_str_has_prefix(start, "//");

    if (!g_regex_match(reader->data, line, 0, NULL))
        read_header(reader, is_comment ? start + strspn(start, "#/ ") : line, is_comment);
    else if (!is_comment)
        return add_row(reader, line);
    return NULL;
}

/* The row that starts at this line, and goes on over the lines of a quoted note. A stray quote never hides a key. */
static char *
take_row(const reader_t *reader, const GPtrArray *lines, unsigned *index)
{
    GString *row = g_string_new(lines->pdata[*index]);
    size_t first_length = row->len;
    unsigned last = *index;

    while (sheet_line_is_open(row->str) && last + 1 < MIN(lines->len, *index + NOTE_LINES_MAX)) {
        const char *next = lines->pdata[++last];
        const char *quote = strchr(next, '"');

        if (g_regex_match_full(reader->key, next, quote ? quote - next : -1, 0, 0, NULL, NULL))
            break;
        g_string_append_printf(row, " %s", next);
    }
    if (sheet_line_is_open(row->str))
        g_string_truncate(row, first_length);
    else
        *index = last;
    return g_string_free(row, FALSE);
}

char *
rows_read(key_table_t *table, const char *text)
{
    GRegexCompileFlags flags = G_REGEX_RAW | G_REGEX_CASELESS;
    reader_t reader = {
        .table = table,
        .data = g_regex_new("[0-9a-f]{12}|([0-9a-f]{2}\\W+){8}|([0-9a-f]{4,}\\W){3}|\\dE\\+\\d", flags, 0, NULL),
        .key = g_regex_new(KEY_PATTERN, flags, 0, NULL)};
    GPtrArray *lines = sheet_lines(text);
    char *problem = NULL;

    for (unsigned i = 0; i < lines->len && !problem; i++) {
        unsigned number = i + 1;
        char *row = take_row(&reader, lines, &i);
        char *fault = add_line(&reader, row);

        if (fault)
            problem = g_strdup_printf("line %u: %s.%s", number, fault, reader.delimiter ? "" : COLUMNS_HINT);
        g_free(fault);
        g_free(row);
    }
    g_ptr_array_unref(lines);
    g_regex_unref(reader.key);
    g_regex_unref(reader.data);
    return problem;
}
