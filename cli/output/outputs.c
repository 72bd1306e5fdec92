/* Writes the reports' files, each whole or not at all, and never over anything of value.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "cli/output/outputs.h"

#include <errno.h>

#include <glib/gstdio.h>

#include "cli/output/excerpt.h"
#include "cli/input/content.h"
#include "cli/output/formats.h"
#include "cli/terminal.h"

static const struct {
    const char *option;
    void (*write)(sink_t *sink, const report_t *report, const summary_t *summary); /* NULL if the check writes it */
    list_set_t needs;
    const char *suffix; /* a pattern */
} formats[FORMAT_COUNT] = {[FORMAT_JSON] = {"--json", json_write, ALL_LISTS, "\\.json$"},
                           [FORMAT_CSV] = {"--csv", csv_write, BIT(LIST_PROCEDURES), "\\.csv$"},
                           [FORMAT_HTML] = {"--html", html_write, ALL_LISTS & ~BIT(LIST_OTHER_PROCEDURES), "\\.html?$"},
                           [FORMAT_EXPORT] = {"--export", NULL, BIT(LIST_UES), NULL}};

/* A text may be somebody's log or notes, so it is replaced only under a name that this kind of report would have. */
static const char *
reason_to_keep(const char *path, format_t format)
{
    static const char *const reasons[] = {[CONTENT_UNREADABLE] =
                                              "that file exists, and can't be read to tell what it is",
                                          [CONTENT_CAPTURE] = "that is a capture",
                                          [CONTENT_PACKED] = "that is a capture",
                                          [CONTENT_FOREIGN_LOG] = "that is a modem's log",
                                          [CONTENT_ARCHIVE] = "that is an archive or a document",
                                          [CONTENT_KEYS] = "that file seems to hold keys",
                                          [CONTENT_TEXT] = "that file exists, and is no report",
                                          [CONTENT_OTHER] = "that file exists, and is no report"};
    content_kind_t kind = g_file_test(path, G_FILE_TEST_IS_REGULAR) ? content_of(path, path).kind : CONTENT_EMPTY;

    if (format == FORMAT_EXPORT && kind != CONTENT_EMPTY)
        return is_excerpt(path)          ? NULL
               : kind == CONTENT_CAPTURE ? "that is a capture, and no earlier export"
                                         : "that file exists, and is no earlier export";
    if (kind == CONTENT_TEXT && g_regex_match_simple(formats[format].suffix, path, G_REGEX_CASELESS | G_REGEX_RAW, 0))
        return NULL;
    return reasons[kind];
}

/* `taken` holds the identities of the inputs and of the reports before this one. */
static const char *
place_problem(const char *path, format_t format, GHashTable *taken)
{
    enum {
        MAY_WRITE = 2
    }; /* W_OK, which Windows doesn't name */
    bool is_stdout = text_is(path, STANDARD_STREAM);

    if (!g_hash_table_add(taken, is_stdout ? g_strdup(path) : file_identity(path)))
        return "that is an input, or another report";
    if (is_stdout)
        return NULL;
    if (format != FORMAT_EXPORT && is_named_like_capture(path))
        return "that is the name of a capture";
    if (!*path || g_file_test(path, G_FILE_TEST_IS_DIR))
        return "that is no name for a file";

    char *folder = g_path_get_dirname(path);
    int error = g_access(g_file_test(path, G_FILE_TEST_EXISTS) ? path : folder, MAY_WRITE) == 0 ? 0 : errno;

    g_free(folder);
    return error ? g_strerror(error) : reason_to_keep(path, format);
}

char *
outputs_check(const options_t *options, const inputs_t *inputs)
{
    GHashTable *taken = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    char *message = NULL;

    for (char **name = options->names; name && *name; name++)
        g_hash_table_add(taken, file_identity(*name));
    for (unsigned i = 0; inputs && i < inputs->files->len; i++) {
        const input_t *input = inputs->files->pdata[i];

        if (input->path)
            g_hash_table_add(taken, file_identity(input->path));
    }
    if (options->keys)
        g_hash_table_add(taken, file_identity(options->keys));
    for (format_t format = 0; format < FORMAT_COUNT && !message; format++) {
        const char *path = options->outputs[format];
        const char *problem = path ? place_problem(path, format, taken) : NULL;

        if (problem)
            message = g_strdup_printf("%s can't write to \"%s\": %s. Give it another name.", formats[format].option,
                                      path, problem);
    }
    g_hash_table_unref(taken);
    return message;
}

bool
outputs_use_stdout(const options_t *options)
{
    for (format_t format = 0; format < FORMAT_COUNT; format++) {
        if (text_is(options->outputs[format], STANDARD_STREAM))
            return true;
    }
    return false;
}

list_set_t
outputs_needs(const options_t *options)
{
    list_set_t needs = SUMMARY_NEEDS;

    for (format_t format = 0; format < FORMAT_COUNT; format++)
        needs |= options->outputs[format] ? formats[format].needs : 0;
    return needs;
}

bool
outputs_write(const options_t *options, const report_t *report, const summary_t *summary)
{
    bool all_written = true;

    for (format_t format = 0; format < FORMAT_COUNT; format++) {
        if (!options->outputs[format] || !formats[format].write)
            continue;

        sink_t sink = sink_open(options->outputs[format]);

        formats[format].write(&sink, report, summary);

        int error = sink_close(&sink, spools_are_whole());

        if (error)
            terminal_complain("can't write to \"%s\": %s", options->outputs[format], g_strerror(error));
        all_written &= !error;
    }
    return all_written;
}
