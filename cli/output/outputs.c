/* Writes the reports' files, each whole or not at all, and never over an input.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "cli/output/outputs.h"

#include <errno.h>

#include <glib/gstdio.h>

#include "cli/output/formats.h"
#include "cli/input/inputs.h"
#include "cli/terminal.h"

static const struct {
    const char *option;
    void (*write)(GString *out, const report_t *report, const summary_t *summary);
} formats[FORMAT_COUNT] = {[FORMAT_JSON] = {"--json", json_write},
                           [FORMAT_CSV] = {"--csv", csv_write},
                           [FORMAT_HTML] = {"--html", html_write}};

/* `taken` holds the identities of the inputs and of the reports before this one. */
static const char *
place_problem(const char *path, GHashTable *taken)
{
    enum {
        MAY_WRITE = 2
    }; /* W_OK, which Windows doesn't name */
    bool is_stdout = text_is(path, STANDARD_STREAM);

    if (!g_hash_table_add(taken, is_stdout ? g_strdup(path) : file_identity(path)))
        return "that is an input, or another report";
    if (is_stdout)
        return NULL;
    if (is_named_like_capture(path))
        return "that is the name of a capture";
    if (!*path || g_file_test(path, G_FILE_TEST_IS_DIR))
        return "that is no name for a file";

    char *folder = g_path_get_dirname(path);
    int error = g_access(g_file_test(path, G_FILE_TEST_EXISTS) ? path : folder, MAY_WRITE) == 0 ? 0 : errno;

    g_free(folder);
    return error ? g_strerror(error) : NULL;
}

char *
outputs_check(const options_t *options)
{
    GHashTable *taken = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    char *message = NULL;

    for (unsigned i = 0; i < options->inputs->len; i++)
        g_hash_table_add(taken, file_identity(options->inputs->pdata[i]));
    if (options->keys)
        g_hash_table_add(taken, file_identity(options->keys));
    for (format_t format = 0; format < FORMAT_COUNT && !message; format++) {
        const char *path = options->outputs[format];
        const char *problem = path ? place_problem(path, taken) : NULL;

        if (problem)
            message = g_strdup_printf("%s can't write to \"%s\": %s. Give the report another name.",
                                      formats[format].option, path, problem);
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

static bool
write_stream(const char *path, const GString *text)
{
    FILE *stream = text_is(path, STANDARD_STREAM) ? stdout : g_fopen(path, "wb");
    bool is_written = stream && fwrite(text->str, 1, text->len, stream) == text->len && fflush(stream) == 0;

    if (!is_written)
        terminal_complain("can't write to \"%s\": %s", path, g_strerror(errno));
    if (stream && stream != stdout)
        fclose(stream);
    return is_written;
}

static bool
write_file(const char *path, const GString *text)
{
    GError *error = NULL;

    /* Renaming a new file into place would replace the device or the link itself. */
    if (input_is_pipe(path) || g_file_test(path, G_FILE_TEST_IS_SYMLINK))
        return write_stream(path, text);
    if (g_file_set_contents(path, text->str, (gssize)text->len, &error))
        return true;
    terminal_complain("%s", error->message);
    g_error_free(error);
    return false;
}

bool
outputs_write(const options_t *options, const report_t *report, const summary_t *summary)
{
    bool all_written = true;

    for (format_t format = 0; format < FORMAT_COUNT; format++) {
        if (!options->outputs[format])
            continue;

        GString *text = g_string_new(NULL);

        formats[format].write(text, report, summary);
        all_written &= write_file(options->outputs[format], text);
        g_string_free(text, TRUE);
    }
    return all_written;
}
