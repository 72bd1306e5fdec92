/* Passes a capture on from a pipe, and ends it on Ctrl-C.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "cli/run/relay.h"

#include <errno.h>

#include <glib/gstdio.h>

#include "cli/input/files.h"
#include "cli/interrupt.h"
#include "cli/portable.h"

#define PIECE_SIZE 65536
#define POLL_INTERVAL (G_USEC_PER_SEC / 10)

/* No portable call can wake a thread that waits on a pipe. So the reader is left behind, and shares this. */
typedef struct {
    char *path;
    GAsyncQueue *pieces; /* GBytes, of which an empty one is the last */
    GAsyncQueue *credit; /* the reader takes an item for each piece, so that it can't run ahead */
} relay_t;

static void
relay_clear(void *data)
{
    relay_t *relay = data;

    g_free(relay->path);
    g_async_queue_unref(relay->pieces);
    g_async_queue_unref(relay->credit);
}

static void *
read_pieces(void *data)
{
    relay_t *relay = data;
    FILE *pipe = g_str_equal(relay->path, STANDARD_STREAM) ? stdin : g_fopen(relay->path, "rb");
    char piece[PIECE_SIZE];

    if (pipe)
        file_make_binary(pipe);
    for (gssize length = 1; length > 0;) {
        g_async_queue_pop(relay->credit);
        do
            length = pipe ? descriptor_read(file_descriptor(pipe), piece, sizeof piece) : 0;
        while (length < 0 && errno == EINTR);
        g_async_queue_push(relay->pieces, g_bytes_new(piece, (size_t)MAX(length, 0)));
    }
    if (pipe && pipe != stdin)
        fclose(pipe);
    g_atomic_rc_box_release_full(relay, relay_clear);
    return NULL;
}

void
relay_pipe(const char *path, GOutputStream *capture, const int *is_unheard)
{
    relay_t *relay = g_atomic_rc_box_new(relay_t);
    bool is_heard = true;

    *relay = (relay_t){g_strdup(path), g_async_queue_new_full((GDestroyNotify)g_bytes_unref), g_async_queue_new()};
    g_thread_unref(g_thread_new("relay", read_pieces, g_atomic_rc_box_acquire(relay)));
    g_async_queue_push(relay->credit, relay);
    for (size_t length = 1; length > 0 && is_heard && !interrupt_has_come() && !g_atomic_int_get(is_unheard);) {
        GBytes *piece = g_async_queue_timeout_pop(relay->pieces, POLL_INTERVAL);

        if (piece) {
            const void *octets = g_bytes_get_data(piece, &length);

            g_async_queue_push(relay->credit, relay);
            is_heard = length == 0 || g_output_stream_write_all(capture, octets, length, NULL, NULL, NULL);
            g_bytes_unref(piece);
        }
    }
    g_atomic_rc_box_release_full(relay, relay_clear);
}
