/* What the messages on an S1 link have shown about its eNodeB and its MME.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "correlate/s1/enodebs.h"

#define PATHS_MAX 4 /* of one association */

struct enodebs {
    wmem_allocator_t *memory;
    links_t *links;
    wmem_map_t *mme_by_address; /* the further addresses of a multi-homed MME */
    wmem_map_t *paths_by_tag;   /* how many have used it */
};

enodebs_t *
enodebs_new(const capture_t *capture, links_t *links)
{
    wmem_allocator_t *memory = capture->memory;
    enodebs_t *enodebs = wmem_new(memory, enodebs_t);

    *enodebs = (enodebs_t){memory, links, wmem_map_new(memory, g_int64_hash, g_int64_equal),
                           wmem_map_new(memory, g_direct_hash, g_direct_equal)};
    return enodebs;
}

static size_t
paths_with_tag(const enodebs_t *enodebs, uint32_t tag)
{
    return GPOINTER_TO_SIZE(wmem_map_lookup(enodebs->paths_by_tag, GUINT_TO_POINTER(tag)));
}

static void
note_tag(enodebs_t *enodebs, uint32_t *known, uint32_t tag)
{
    if (*known != tag)
        wmem_map_insert(enodebs->paths_by_tag, GUINT_TO_POINTER(tag),
                        GSIZE_TO_POINTER(paths_with_tag(enodebs, tag) + 1));
    *known = tag;
}

link_t *
enodebs_link(enodebs_t *enodebs, const path_t *path, const s1_pdu_t *pdu)
{
    link_t *link = links_get(enodebs->links, LINK_ASSOCIATION, path);

    if (!link->enodeb)
        link->enodeb = wmem_new0(enodebs->memory, enodeb_t);

    enodeb_t *enodeb = link->enodeb;

    if (pdu->direction && !enodeb->uplink.destination.address) {
        enodeb->uplink.source = pdu->direction == DIRECTION_UPLINK ? path->source : path->destination;
        enodeb->uplink.destination = pdu->direction == DIRECTION_UPLINK ? path->destination : path->source;
        enodeb->mme = endpoint_print(enodeb->uplink.destination);

        const uint64_t *known = wmem_map_lookup(enodebs->mme_by_address, &enodeb->mme);

        if (known)
            enodeb->mme = *known;
    }
    if (pdu->direction)
        note_tag(enodebs, pdu->direction == DIRECTION_UPLINK ? &enodeb->uplink.tag : &enodeb->downlink_tag, path->tag);
    if (pdu->enodeb)
        enodeb->id = pdu->enodeb;
    return link;
}

static bool
differ(uint32_t a, uint32_t b)
{
    return a && b && a != b;
}

/* Tools that write SCTP themselves give one tag to every association. */
static bool
share_tag(const enodebs_t *enodebs, uint32_t a, uint32_t b)
{
    return a && a == b && paths_with_tag(enodebs, a) <= PATHS_MAX;
}

tri_t
enodebs_share_association(const enodebs_t *enodebs, const enodeb_t *a, const enodeb_t *b)
{
    if (a->uplink.source.port != b->uplink.source.port || a->uplink.destination.port != b->uplink.destination.port ||
        differ(a->uplink.tag, b->uplink.tag) || differ(a->downlink_tag, b->downlink_tag) || differ(a->id, b->id) ||
        (a->set_up && b->set_up))
        return TRI_NO;
    return share_tag(enodebs, a->uplink.tag, b->uplink.tag) || share_tag(enodebs, a->downlink_tag, b->downlink_tag)
               ? TRI_YES
               : TRI_UNKNOWN;
}

void
enodebs_note_same_mme(enodebs_t *enodebs, const enodeb_t *further, enodeb_t *first)
{
    wmem_map_insert(enodebs->mme_by_address, &further->mme, &first->mme);
}
