/* A window of fixed size that slides over a file, so that reading needs no more memory for a longer one.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_CODEC_MODEM_WINDOW_H
#define EMM_TAU_CODEC_MODEM_WINDOW_H

#include "basics.h"

/* Reads up to `length` octets from this offset of the file. Fewer than that means that the file ends there. */
typedef size_t (*modem_read_t)(void *file, int64_t offset, uint8_t *buffer, size_t length);

#define WINDOW_LEN 131072

typedef struct {
    modem_read_t read;
    void *file;
    int64_t base; /* the file's offset of data[0] */
    size_t start; /* what is yet to be consumed lies from here to `end` */
    size_t end;
    bool at_end_of_file;
    uint8_t data[WINDOW_LEN];
} window_t;

/* All the octets at hand from the position on: at least `length`, unless the file ends sooner. They are valid until the
 * next call. `length` is at most WINDOW_LEN. */
octets_t window_peek(window_t *window, size_t length);

void window_seek(window_t *window, int64_t offset);

static inline void
window_skip(window_t *window, size_t length)
{
    window->start += length;
}

static inline int64_t
window_offset(const window_t *window)
{
    return window->base + (int64_t)window->start;
}

#endif
