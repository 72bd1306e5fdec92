/* Reads a stream line by line. GDataInputStream does that too, but took a third of the command's time.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_CLI_RUN_LINES_H
#define EMM_TAU_CLI_RUN_LINES_H

#include <gio/gio.h>

typedef struct {
    GInputStream *stream; /* NULL after its end */
    GString *buffer;
    size_t start; /* of the next line */
} lines_t;

lines_t lines_open(GInputStream *stream);

/* The next line without its line feed, or NULL at the end. It lasts until the next call. */
char *lines_next(lines_t *lines);

void lines_close(lines_t *lines);

#endif
