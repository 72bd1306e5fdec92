/* Joins the messages of the core network, of Gb and of Iu to their UE.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "track/joins.h"

#include "track/directory.h"

static uint64_t
join_key(join_kind_t kind, uint64_t address, uint32_t number)
{
    return address + ((uint64_t)kind << 32 | number);
}

void
joins_add(analysis_t *analysis, join_kind_t kind, uint64_t address, uint32_t number, subscriber_t *ue,
          interface_t interface)
{
    uint64_t key = join_key(kind, address, number);
    join_t *join = wmem_map_lookup(analysis->joins, &key);

    if (!join && !ue)
        return;
    if (!join) {
        join = arena_new(&analysis->arena, join_t);
        join->key = key;
        wmem_map_insert(analysis->joins, &join->key, join);
    }
    join->ue = ue;
    join->interface = interface;
}

join_t
joins_find(analysis_t *analysis, join_kind_t kind, uint64_t address, uint32_t number)
{
    uint64_t key = join_key(kind, address, number);
    const join_t *join = wmem_map_lookup(analysis->joins, &key);

    return join ? (join_t){key, directory_resolve(join->ue), join->interface} : (join_t){0};
}

subscriber_t *
joins_by_gprs_id(analysis_t *analysis, gprs_id_t id)
{
    subscriber_t *ue = directory_by_guti(analysis, gprs_to_mapped_guti(id), 0);

    for (unsigned top_bits = 4; !ue && top_bits-- > 0;)
        ue = directory_by_guti(analysis, gprs_to_native_guti(id, top_bits), 0);
    return ue;
}

void
joins_alias(analysis_t *analysis, subscriber_t *ue, guti_t guti)
{
    if (!guti.plmn || directory_by_guti(analysis, guti, 0) == ue)
        return;
    ue->mapped_guti = guti;
    directory_file(analysis, ue, guti);
}
