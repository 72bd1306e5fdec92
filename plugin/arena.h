/* Memory for the many small records that last as long as the capture.
 *
 * It comes from wmem in large blocks: wmem's own header on each record would add a quarter to our size.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_ARENA_H
#define EMM_TAU_ARENA_H

#include <string.h>

#include <wsutil/wmem/wmem.h>

#include "basics.h"

#define ARENA_UNIT sizeof(uint64_t)
#define ARENA_REUSED_UNITS 128 /* a larger record that is given back is not used again */

typedef struct {
    wmem_allocator_t *memory;
    size_t block_size;
    char *block;
    size_t left;
    void *spare[ARENA_REUSED_UNITS]; /* by size: the records that were given back, each pointing to the next */
    wmem_map_t *shared;              /* by their octets */
} arena_t;

/* Under wmem's own debugging switch each record gets a block, so that valgrind and sanitizers see an overrun. */
static inline arena_t
arena_on(wmem_allocator_t *memory)
{
    return (arena_t){.memory = memory, .block_size = g_getenv("WIRESHARK_DEBUG_WMEM_OVERRIDE") ? 0 : 131072};
}

/* Zeroed. */
static inline void *
arena_take(arena_t *arena, size_t size)
{
    size_t units = (size + ARENA_UNIT - 1) / ARENA_UNIT;

    size = units * ARENA_UNIT;
    if (units < ARENA_REUSED_UNITS && arena->spare[units]) {
        void *record = arena->spare[units];

        arena->spare[units] = *(void **)record;
        return memset(record, 0, size);
    }
    if (arena->left < size) {
        arena->left = MAX(size, arena->block_size);
        arena->block = wmem_alloc0(arena->memory, arena->left);
    }
    arena->left -= size;
    return arena->block + arena->left;
}

/* `size` is the one that it was taken with. */
static inline void
arena_give_back(arena_t *arena, void *record, size_t size)
{
    size_t units = (size + ARENA_UNIT - 1) / ARENA_UNIT;

    if (!arena->block_size) {
        wmem_free(arena->memory, record);
    } else if (units < ARENA_REUSED_UNITS) {
        *(void **)record = arena->spare[units];
        arena->spare[units] = record;
    }
}

/* Takes over a record that will never change, and returns the one copy that is kept of all equal ones. */
const void *arena_share(arena_t *arena, void *record, size_t size);

#define arena_new(arena, type) ((type *)arena_take((arena), sizeof(type)))

#endif
