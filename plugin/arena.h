/* Memory for the many small records that last as long as the capture.
 *
 * It comes from wmem in large blocks: wmem's own header on each record would add a quarter to our size.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_ARENA_H
#define EMM_TAU_ARENA_H

#include <wsutil/wmem/wmem.h>

#include "basics.h"

/* Sanitizers see an overrun only at the end of a block. */
#ifdef __has_feature
#if __has_feature(address_sanitizer)
#define ARENA_BLOCK 1
#endif
#endif
#ifndef ARENA_BLOCK
#define ARENA_BLOCK 16384
#endif

typedef struct {
    wmem_allocator_t *memory;
    char *block;
    size_t left;
} arena_t;

/* Zeroed. It can't be freed on its own. */
static inline void *
arena_take(arena_t *arena, size_t size)
{
    size = (size + sizeof(uint64_t) - 1) / sizeof(uint64_t) * sizeof(uint64_t);
    if (arena->left < size) {
        arena->left = size > ARENA_BLOCK ? size : ARENA_BLOCK;
        arena->block = wmem_alloc0(arena->memory, arena->left);
    }
    arena->left -= size;
    return arena->block + arena->left;
}

#define arena_new(arena, type) ((type *)arena_take((arena), sizeof(type)))

#endif
