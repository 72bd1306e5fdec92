/* Finds a subscriber by a number that one node has given it.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "correlate/core/node_ids.h"

struct node_ids {
    arena_t *arena;
    wmem_map_t *by_key;
};

typedef struct {
    uint64_t key;
    node_id_t id;
} entry_t;

node_ids_t *
node_ids_new(capture_t *capture)
{
    node_ids_t *ids = wmem_new(capture->memory, node_ids_t);

    *ids = (node_ids_t){&capture->arena, wmem_map_new(capture->memory, g_int64_hash, g_int64_equal)};
    return ids;
}

static uint64_t
key_of(node_id_kind_t kind, uint64_t address, uint32_t number)
{
    return address + ((uint64_t)kind << 32 | number);
}

void
node_ids_add(node_ids_t *ids, node_id_kind_t kind, uint64_t address, uint32_t number, subscriber_t *subscriber,
             interface_t interface)
{
    uint64_t key = key_of(kind, address, number);
    entry_t *entry = wmem_map_lookup(ids->by_key, &key);

    if (!entry && !subscriber)
        return;
    if (!entry) {
        entry = arena_new(ids->arena, entry_t);
        entry->key = key;
        wmem_map_insert(ids->by_key, &entry->key, entry);
    }
    entry->id = (node_id_t){subscriber, interface};
}

node_id_t
node_ids_find(const node_ids_t *ids, node_id_kind_t kind, uint64_t address, uint32_t number)
{
    uint64_t key = key_of(kind, address, number);
    const entry_t *entry = wmem_map_lookup(ids->by_key, &key);

    return entry ? (node_id_t){subscriber_resolve(entry->id.subscriber), entry->id.interface} : (node_id_t){0};
}
