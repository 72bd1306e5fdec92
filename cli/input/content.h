/* Tells what a file is from its content, whatever its name.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_CLI_CONTENT_H
#define EMM_TAU_CLI_CONTENT_H

#include "basics.h"

typedef enum {
    CONTENT_UNREADABLE,
    CONTENT_EMPTY,
    CONTENT_CAPTURE,     /* or any other log that tshark reads */
    CONTENT_FOREIGN_LOG, /* has to be converted first */
    CONTENT_ARCHIVE,
    CONTENT_PACKED,      /* one file, in a compression that Wireshark doesn't read */
    CONTENT_JSON_REPORT, /* of ours */
    CONTENT_OTHER_REPORT,
    CONTENT_KEYS,
    CONTENT_TEXT,
    CONTENT_OTHER
} content_kind_t;

typedef struct {
    content_kind_t kind;
    unsigned interfaces; /* that a capture declares at its start; at least 1 */
    const char *advice;  /* for a foreign log: what it is and how to convert it, as in "is a ..." */
} content_t;

/* For a regular file. `name` is what the user knows it by. Only the main thread may call this. */
content_t content_of(const char *path, const char *name);

void content_cleanup(void);

#endif
