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

typedef struct {
    wmem_allocator_t *memory;
    size_t block_size;
    char *block;
    size_t left;
} arena_t;

/* Under wmem's own debugging switch each record gets a block, so that valgrind and sanitizers see an overrun. */
static inline arena_t
arena_on(wmem_allocator_t *memory)
{
    return (arena_t){.memory = memory, .block_size = g_getenv("WIRESHARK_DEBUG_WMEM_OVERRIDE") ? 0 : 16384};
}

/* Zeroed. It can't be freed on its own. */
static inline void *
arena_take(arena_t *arena, size_t size)
{
    size = (size + sizeof(uint64_t) - 1) / sizeof(uint64_t) * sizeof(uint64_t);
    if (arena->left < size) {
        arena->left = MAX(size, arena->block_size);
        arena->block = wmem_alloc0(arena->memory, arena->left);
    }
    arena->left -= size;
    return arena->block + arena->left;
}

#define arena_new(arena, type) ((type *)arena_take((arena), sizeof(type)))

#endif
