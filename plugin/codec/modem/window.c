/* A window of fixed size that slides over a file.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "codec/modem/window.h"

#include <string.h>

/* Small, so that a log that arrives through a pipe is shown as it comes. */
#define BLOCK_LEN 2048

static void
slide(window_t *window)
{
    memmove(window->data, window->data + window->start, window->end - window->start);
    window->base += (int64_t)window->start;
    window->end -= window->start;
    window->start = 0;
}

octets_t
window_peek(window_t *window, size_t length)
{
    while (window->end - window->start < length && !window->at_end_of_file) {
        if (window->end == WINDOW_LEN)
            slide(window);

        size_t wanted = MIN(BLOCK_LEN, WINDOW_LEN - window->end);
        size_t got =
            window->read(window->file, window->base + (int64_t)window->end, window->data + window->end, wanted);

        window->end += got;
        window->at_end_of_file = got < wanted;
    }
    return (octets_t){window->data + window->start, window->end - window->start};
}

void
window_seek(window_t *window, int64_t offset)
{
    /* Keeping what is at hand spares a compressed file from seeking backwards, which is slow. */
    if (offset < window->base || offset > window->base + (int64_t)window->end) {
        window->base = offset;
        window->end = 0;
    }
    window->start = (size_t)(offset - window->base);
    window->at_end_of_file = false;
}
