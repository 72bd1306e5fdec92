/* Copies some frames of a pcapng stream into a new pcapng file, and adds comments to them.
 *
 * editcap can do both, but only for 512 ranges of frames, and with the comments on its command line.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_CLI_OUTPUT_EXCERPT_H
#define EMM_TAU_CLI_OUTPUT_EXCERPT_H

#include <gio/gio.h>

#include "cli/output/sink.h"

/* Starts each of our comments. Those of an earlier export are dropped. */
#define COMMENT_PREFIX "emm-tau: "

typedef struct {
    sink_t *sink;
    const GArray *frames; /* their numbers, in order; NULL for all */
    GHashTable *comments; /* a GPtrArray of texts for a frame's number; may be NULL */
    const char *remark;   /* on the whole file; may be NULL */
    uint32_t copied;      /* how many frames are in the new file */
} excerpt_t;

/* Takes pcapng in this machine's byte order, as Wireshark's tools write it. Writing to it fails once all the frames
 * have come. */
GOutputStream *excerpt_stream_new(excerpt_t *excerpt);

/* Whether the file is one that we wrote. */
bool is_excerpt(const char *path);

#endif
