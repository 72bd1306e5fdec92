/* Reads the user's key file, and hands its keys to the plugin.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "cli/input/keys.h"

#include <string.h>

#include <glib/gstdio.h>

#include "codec/nas/keyring.h"
#include "cli/input/sheet.h"
#include "report/record.h"

#define IMSI_DIGITS_USUAL 14 /* or 15 */
#define ABSENT (-1)
#define COLUMNS_HINT " Unless a first line names them, the columns are IMSI and KASME, or IMSI, K and OPc."

typedef enum {
    PART_IMSI,
    PART_KASME,
    PART_K,
    PART_OPC,
    PART_COUNT
} part_t;

typedef struct {
    GString *table; /* in the form of Wireshark's own file */
    int columns[PART_COUNT];
    bool has_header;
} parser_t;

static char *table_path;

static bool
matches(const char *pattern, const char *text)
{
    return g_regex_match_simple(pattern, text, G_REGEX_CASELESS, 0);
}

/* Whether the row names its columns. */
static bool
read_header(parser_t *parser, char **cells)
{
    static const char *const names[PART_COUNT] = {"^imsi$", "^k[ _-]?asme$", "^(k|ki|key)$", "^op[ _-]?c$"};
    int columns[PART_COUNT] = {ABSENT, ABSENT, ABSENT, ABSENT};
    bool is_header = false;

    for (int i = 0; cells[i]; i++) {
        for (part_t part = 0; part < PART_COUNT; part++) {
            if (g_ascii_isalpha(cells[i][0]) && matches(names[part], cells[i])) {
                columns[part] = i;
                is_header = true;
            }
        }
    }
    if (is_header) {
        memcpy(parser->columns, columns, sizeof columns);
        parser->has_header = true;
    }
    return is_header;
}

static void
write_hex(GString *table, const uint8_t *octets, size_t length)
{
    g_string_append(table, ",\"");
    for (size_t i = 0; i < length; i++)
        g_string_append_printf(table, "%02x", octets[i]);
    g_string_append_c(table, '"');
}

static char *
add_key(parser_t *parser, const char *const parts[PART_COUNT])
{
    subscriber_key_t key;
    char *problem = keyring_parse(parts[PART_IMSI], parts[PART_KASME], parts[PART_K], parts[PART_OPC], &key);

    if (problem)
        return problem;
    if (key.imsi && strlen(imsi_label(key.imsi).text) < IMSI_DIGITS_USUAL)
        return g_strdup("The IMSI is too short. If a spreadsheet dropped its leading zeros, put them back");
    g_string_append_printf(parser->table, "\"%s\"", key.imsi ? imsi_label(key.imsi).text : "");
    write_hex(parser->table, key.kasme, key.has_kasme ? sizeof key.kasme : 0);
    write_hex(parser->table, key.k, key.has_secrets ? sizeof key.k : 0);
    write_hex(parser->table, key.opc, key.has_secrets ? sizeof key.opc : 0);
    g_string_append_c(parser->table, '\n');
    return NULL;
}

/* With spaces both between and inside the keys, KASME can't be told from K and OPc. Both readings go to the plugin,
 * which uses a key only once a MAC has verified with it. */
static char *
add_spaced_key(parser_t *parser, char **cells)
{
    char *digits = g_strjoinv(" ", cells + 1);
    subscriber_key_t key;
    char *problem = keyring_parse(cells[0], digits, NULL, NULL, &key);

    if (!problem) {
        GString *k = g_string_new(NULL), *opc = g_string_new(NULL);

        for (size_t i = 0; i < sizeof key.kasme; i++)
            g_string_append_printf(i < EPS_KEY_LEN ? k : opc, "%02x", key.kasme[i]);
        problem = add_key(parser, (const char *[]){cells[0], digits, k->str, opc->str});
        g_string_free(k, TRUE);
        g_string_free(opc, TRUE);
    }
    g_free(digits);
    return problem;
}

static char *
add_row(parser_t *parser, char **cells)
{
    /* Without a header, the number of cells tells what they are. */
    static const int by_count[PART_COUNT][PART_COUNT] = {
        {0, ABSENT, ABSENT, ABSENT}, {0, 1, ABSENT, ABSENT}, {0, ABSENT, 1, 2}, {0, 1, 2, 3}};
    int count = (int)g_strv_length(cells);
    const char *parts[PART_COUNT];

    if (count > PART_COUNT && !parser->has_header)
        return matches("^(0x)?[0-9a-f]{2,8}$", cells[1]) ? add_spaced_key(parser, cells)
                                                         : g_strdup("It has more than four columns");
    for (part_t part = 0; part < PART_COUNT; part++) {
        int column = parser->has_header ? parser->columns[part] : by_count[count - 1][part];

        parts[part] = column != ABSENT && column < count ? cells[column] : NULL;
    }
    return add_key(parser, parts);
}

/* Lines of words above the first key are a title. */
static char *
add_line(parser_t *parser, const char *line)
{
    char **cells = sheet_cells(line);
    bool may_be_data = parser->table->len > 0 || parser->has_header || matches("[0-9a-f]{12}", line) ||
                       matches("([0-9a-f]{2}\\W){8}", line);
    char *problem = cells[0] && !read_header(parser, cells) && may_be_data ? add_row(parser, cells) : NULL;

    g_strfreev(cells);
    return problem;
}

static char *
write_table(const GString *table)
{
    GError *error = NULL;
    int descriptor = g_file_open_tmp("emm-tau-keys-XXXXXX", &table_path, &error);

    if (descriptor >= 0 && g_close(descriptor, &error) &&
        g_file_set_contents_full(table_path, table->str, (gssize)table->len, G_FILE_SET_CONTENTS_NONE, 0600, &error)) {
        g_setenv(FEED_KEYS_VARIABLE, table_path, TRUE);
        return NULL;
    }

    char *problem = g_strdup_printf("can't hand the keys to tshark: %s", error->message);

    g_error_free(error);
    return problem;
}

char *
keys_provide(const char *path)
{
    char *problem = NULL;
    char **lines = sheet_lines(path, &problem);
    parser_t parser = {.table = g_string_new(NULL)};

    for (unsigned i = 0; !problem && lines[i]; i++) {
        char *fault = add_line(&parser, lines[i]);

        if (fault)
            problem = g_strdup_printf("%s, line %u: %s.%s", path, i + 1, fault, parser.has_header ? "" : COLUMNS_HINT);
        g_free(fault);
    }
    if (!problem && parser.table->len == 0)
        problem = g_strdup_printf("%s holds no key. Each line needs an IMSI, and KASME or K and OPc.", path);
    if (!problem)
        problem = write_table(parser.table);
    g_string_free(parser.table, TRUE);
    g_strfreev(lines);
    return problem;
}

void
keys_withdraw(void)
{
    if (table_path)
        g_unlink(table_path);
    g_clear_pointer(&table_path, g_free);
}
