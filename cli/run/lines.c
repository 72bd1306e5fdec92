/* Reads a stream line by line.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "cli/run/lines.h"

#include <string.h>

#define READ_SIZE 65536

lines_t
lines_open(GInputStream *stream)
{
    return (lines_t){.stream = stream, .buffer = g_string_new(NULL)};
}

/* Waits only until there is something, since the stream may be live. The last line gets a line feed if it has none. */
static void
read_more(lines_t *lines)
{
    GString *buffer = g_string_erase(lines->buffer, 0, (gssize)lines->start);
    size_t kept = buffer->len;

    lines->start = 0;
    g_string_set_size(buffer, kept + READ_SIZE);

    gssize count = g_input_stream_read(lines->stream, buffer->str + kept, READ_SIZE, NULL, NULL);

    g_string_truncate(buffer, kept + (size_t)MAX(count, 0));
    if (count > 0)
        return;
    g_input_stream_close(g_steal_pointer(&lines->stream), NULL, NULL);
    if (kept)
        g_string_append_c(buffer, '\n');
}

char *
lines_next(lines_t *lines)
{
    for (;; read_more(lines)) {
        char *line = lines->buffer->str + lines->start;
        char *end = memchr(line, '\n', lines->buffer->len - lines->start);

        if (end) {
            *end = '\0';
            lines->start += (size_t)(end - line) + 1;
            return line;
        }
        if (!lines->stream)
            return NULL;
    }
}

void
lines_close(lines_t *lines)
{
    g_string_free(lines->buffer, TRUE);
}
