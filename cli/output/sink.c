/* A report's file while it is written: text goes out piece by piece, and the file appears whole or not at all.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "cli/output/sink.h"

#include <errno.h>

#include <glib/gstdio.h>

#include "cli/input/files.h"
#include "cli/portable.h"

#define PIECE_SIZE 65536

static void
note_failure(sink_t *sink, bool has_failed)
{
    if (has_failed && !sink->error)
        sink->error = errno ? errno : EIO;
}

sink_t
sink_open(const char *path)
{
    sink_t sink = {.text = g_string_new(NULL), .path = path};

    if (g_str_equal(path, STANDARD_STREAM)) {
        sink.file = stdout;
        file_make_binary(stdout);
    } else if (file_is_pipe(path) || g_file_test(path, G_FILE_TEST_IS_SYMLINK)) {
        sink.file = g_fopen(path, "wb"); /* renaming a new file into place would replace the device or the link */
    } else {
        sink.draft_path = g_strconcat(path, ".XXXXXX", NULL);

        int descriptor = g_mkstemp_full(sink.draft_path, O_WRONLY | O_BINARY, 0666);

        sink.file = descriptor >= 0 ? file_from_descriptor(descriptor, "wb") : NULL;
    }
    note_failure(&sink, !sink.file);
    return sink;
}

static void
write_text(sink_t *sink)
{
    if (!sink->error)
        note_failure(sink, fwrite(sink->text->str, 1, sink->text->len, sink->file) != sink->text->len);
    g_string_truncate(sink->text, 0);
}

void
sink_drain(sink_t *sink)
{
    if (sink->text->len >= PIECE_SIZE)
        write_text(sink);
}

int
sink_close(sink_t *sink, bool is_wanted)
{
    if (sink->file) {
        write_text(sink);
        note_failure(sink, fflush(sink->file) != 0);
        if (sink->draft_path && g_file_test(sink->path, G_FILE_TEST_EXISTS))
            g_fsync(
                file_descriptor(sink->file)); /* so that a crash of the machine can't cost both the old and the new */
        note_failure(sink, sink->file != stdout && fclose(sink->file) != 0);
    }
    if (sink->file && sink->draft_path) {
        note_failure(sink, is_wanted && !sink->error && g_rename(sink->draft_path, sink->path) != 0);
        if (sink->error || !is_wanted)
            g_unlink(sink->draft_path);
    }
    g_free(sink->draft_path);
    g_string_free(sink->text, TRUE);
    return sink->error;
}
