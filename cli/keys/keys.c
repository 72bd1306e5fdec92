/* Reads the user's key file, and hands its keys to the plugin.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "cli/keys/keys.h"

#include <gcrypt.h>

#include "cli/keys/forms.h"
#include "cli/keys/sheet.h"
#include "cli/scratch.h"
#include "cli/terminal.h"
#include "report/record.h"

static char *
hand_over(const GString *rows)
{
    GError *error = NULL;
    char *path = scratch_path();
    char *problem = NULL;

    if (path && g_file_set_contents_full(path, rows->str, (gssize)rows->len, G_FILE_SET_CONTENTS_NONE, 0600, &error))
        g_setenv(FEED_KEYS_VARIABLE, path, TRUE);
    else
        problem = g_strdup_printf("can't hand the keys to tshark: %s", error ? error->message : SCRATCH_PROBLEM);
    g_clear_error(&error);
    g_free(path);
    return problem;
}

static char *
read_keys(key_table_t *table, const char *path, const char *text)
{
    char *fault = is_list_of_objects(text) ? objects_read(table, text) : rows_read(table, text);
    char *problem = fault ? g_strdup_printf("%s, %s", path, fault) : NULL;

    if (!problem && table->xor_sims)
        terminal_complain("the key file has %u SIM%s with the XOR algorithm, whose keys are left out. Only Milenage is "
                          "supported; for another algorithm, give KASME.",
                          table->xor_sims, table->xor_sims == 1 ? "" : "s");
    if (!problem && table->rows->len == 0)
        problem = g_strdup_printf("%s holds no key. Each line needs an IMSI, and KASME or K and OPc.", path);
    g_free(fault);
    return problem;
}

char *
keys_provide(const char *path)
{
    char *problem = NULL;
    char *text = sheet_read(path, &problem);
    key_table_t table = {.rows = g_string_new(NULL), .guesses = g_string_new(NULL)};

    gcry_check_version(NULL); /* which starts the library */
    if (text)
        problem = read_keys(&table, path, text);
    if (!problem)
        problem = hand_over(g_string_append(table.rows, table.guesses->str));
    g_string_free(table.guesses, TRUE);
    g_string_free(table.rows, TRUE);
    g_free(text);
    return problem;
}
