/* A report's file while it is written: text goes out piece by piece, and the file appears whole or not at all.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_CLI_SINK_H
#define EMM_TAU_CLI_SINK_H

#include <stdio.h>

#include "basics.h"

typedef struct {
    GString *text; /* append here */
    const char *path;
    char *draft_path; /* NULL for standard output, a device or a link, which are written directly */
    FILE *file;
    int error; /* the first errno */
} sink_t;

sink_t sink_open(const char *path);

/* Writes the text out once there is enough of it. Call it after each record. */
void sink_drain(sink_t *sink);

/* Puts the file in its place, unless `is_wanted` is false. Returns 0, or the errno of the first failure. */
int sink_close(sink_t *sink, bool is_wanted);

#endif
