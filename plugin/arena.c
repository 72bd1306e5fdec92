/* Keeps equal records once. The UEs of one area get the same lists, for example.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "arena.h"

static guint
hash_octets(gconstpointer key)
{
    return (guint)fingerprint(*(const octets_t *)key);
}

static gboolean
equal_octets(gconstpointer first, gconstpointer second)
{
    const octets_t *a = first;
    const octets_t *b = second;

    return a->length == b->length && memcmp(a->data, b->data, a->length) == 0;
}

const void *
arena_share(arena_t *arena, void *record, size_t size)
{
    octets_t octets = {record, size};

    if (!arena->shared)
        arena->shared = wmem_map_new(arena->memory, hash_octets, equal_octets);

    const void *kept = wmem_map_lookup(arena->shared, &octets);

    if (kept) {
        arena_give_back(arena, record, size);
        return kept;
    }

    octets_t *key = arena_new(arena, octets_t);

    *key = octets;
    wmem_map_insert(arena->shared, key, record);
    return record;
}
