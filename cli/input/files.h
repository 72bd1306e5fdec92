/* What can be told of a file from its path alone.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_CLI_FILES_H
#define EMM_TAU_CLI_FILES_H

#include "basics.h"

#define STANDARD_STREAM "-"

/* NULL if it can be read, or else the cause and the cure, to be freed with g_free(). */
char *file_problem(const char *path);

/* Standard input, a named pipe or a device, which can be read only once. */
bool file_is_pipe(const char *path);

bool is_named_like_capture(const char *path);

/* A text that all names of one file share, to be freed with g_free(). "-" is standard input. */
char *file_identity(const char *path);

/* Matches the suffix of a capture, and that of its compression. */
#define CAPTURE_SUFFIX "\\.(?:pcapng|pcap|cap|ntar|erf|snoop|pkt|rf5)"
#define COMPRESSION_SUFFIX "(?:\\.(?:gz|zst|lz4|xz|bz2))?"

#endif
