/* Finds the S1 connection that an S1AP message belongs to.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "correlate/s1/connections.h"

/* The MME's first message on a connection comes within this, or the UE has given up. */
#define FIRST_ANSWER_MAX SECONDS(15)
#define TAP_DELAY_MAX SECONDS(2)

#define FEW_LINKS 8

/* Only young connections are looked for on other links, so that index may be a small one. */
#define ENB_ID_SLOT(id) GUINT_TO_POINTER((id) % 4093)

struct s1_connections {
    capture_t *capture;
    links_t *links;
    enodebs_t *enodebs;
    wmem_map_t *by_enb_id;       /* on a link */
    wmem_map_t *by_mme_id;       /* at an MME */
    wmem_map_t *by_enb_id_alone; /* the newest on any link */
    wmem_map_t *by_container;    /* NAS signalling connections */
};

s1_connections_t *
s1_connections_new(capture_t *capture, links_t *links, enodebs_t *enodebs)
{
    wmem_allocator_t *memory = capture->memory;
    s1_connections_t *all = wmem_new(memory, s1_connections_t);

    *all = (s1_connections_t){
        .capture = capture,
        .links = links,
        .enodebs = enodebs,
        .by_enb_id = wmem_map_new(memory, g_int64_hash, g_int64_equal),
        .by_mme_id = wmem_map_new(memory, g_int64_hash, g_int64_equal),
        .by_enb_id_alone = wmem_map_new(memory, g_direct_hash, g_direct_equal),
        .by_container = wmem_map_new(memory, g_int64_hash, g_int64_equal),
    };
    return all;
}

/* The key lives in the value, so an entry is replaced as a whole. */
static void
refile(wmem_map_t *map, uint64_t *key, uint64_t new_key, void *value)
{
    if (wmem_map_lookup(map, key) == value)
        wmem_map_remove(map, key);
    *key = new_key;
    wmem_map_remove(map, key);
    wmem_map_insert(map, key, value);
}

static uint64_t
enb_key(const link_t *link, uint32_t enb_id)
{
    return link->key + enb_id;
}

static uint64_t
mme_key(const link_t *link, uint32_t mme_id)
{
    return link_mme(link) + mme_id;
}

static void
learn_ids(s1_connections_t *all, s1_connection_t *s1, const s1_pdu_t *pdu)
{
    if (pdu->has_enb_id && !s1->has_enb_id) {
        s1->has_enb_id = true;
        s1->enb_id = pdu->enb_id;
        refile(all->by_enb_id, &s1->enb_key, enb_key(s1->link, s1->enb_id), s1);
        wmem_map_insert(all->by_enb_id_alone, ENB_ID_SLOT(s1->enb_id), s1);
    }
    if (!s1->closed)
        s1->last_time = all->capture->time;
    if (pdu->has_mme_id && (!s1->has_mme_id || (s1->mme_id != pdu->mme_id && pdu->direction == DIRECTION_DOWNLINK))) {
        s1->has_mme_id = true;
        s1->mme_id = pdu->mme_id;
        refile(all->by_mme_id, &s1->mme_key, mme_key(s1->link, s1->mme_id), s1);
    }
}

s1_connection_t *
s1_open(s1_connections_t *all, link_t *link, const s1_pdu_t *pdu, nas_connection_t *signalling)
{
    s1_connection_t *s1 = arena_new(&all->capture->arena, s1_connection_t);

    *s1 = (s1_connection_t){
        .signalling = signalling, .link = link, .opened = all->capture->time, .frame = all->capture->frame};
    if (!signalling) {
        s1->signalling = arena_new(&all->capture->arena, nas_connection_t);
        s1->signalling->connection.id = capture_next_connection(all->capture);
        s1->signalling->current = s1;
    }
    link->enodeb->has_connections = true;
    learn_ids(all, s1, pdu);
    return s1;
}

static bool
is_open(const s1_connection_t *s1)
{
    return s1 && !s1->closed && s1->frame >= s1->link->reset_frame;
}

static s1_connection_t *
by_enb_id(const s1_connections_t *all, const link_t *link, uint32_t enb_id)
{
    uint64_t key = enb_key(link, enb_id);

    return wmem_map_lookup(all->by_enb_id, &key);
}

static s1_connection_t *
by_mme_id(const s1_connections_t *all, const link_t *link, const s1_pdu_t *pdu)
{
    uint64_t key = mme_key(link, pdu->mme_id);

    return pdu->has_mme_id ? wmem_map_lookup(all->by_mme_id, &key) : NULL;
}

s1_connection_t *
s1_find_open(const s1_connections_t *all, const link_t *link, uint32_t enb_id)
{
    s1_connection_t *s1 = by_enb_id(all, link, enb_id);

    return is_open(s1) ? s1 : NULL;
}

static bool
is_recent(const s1_connections_t *all, const s1_connection_t *s1)
{
    return all->capture->time - s1->last_time <= TAP_DELAY_MAX;
}

void
s1_close(s1_connections_t *all, s1_connection_t *s1)
{
    wmem_map_t *by_mme_id = all->by_mme_id;

    s1->closed = true;
    if (wmem_map_lookup(by_mme_id, &s1->mme_key) == s1)
        wmem_map_remove(by_mme_id, &s1->mme_key);
}

bool
s1_has_just_closed(const s1_connections_t *all, const link_t *link, uint32_t enb_id)
{
    const s1_connection_t *s1 = by_enb_id(all, link, enb_id);

    return s1 && s1->closed && is_recent(all, s1);
}

static bool
awaits_answer(const s1_connections_t *all, const s1_connection_t *s1)
{
    const subscriber_t *subscriber = subscriber_resolve(s1->signalling->subscriber);
    const request_t *request = subscriber ? ue_pending(subscriber->ue)->request : NULL;

    return request && !ue_pending(subscriber->ue)->failed && all->capture->time - request->time <= FIRST_ANSWER_MAX;
}

/* Ids are reused, and the capture may lack the release and the start in between. So both must fit. */
static bool
fits(const s1_connections_t *all, const s1_connection_t *s1, const s1_pdu_t *pdu)
{
    bool same_mme_id = pdu->has_mme_id && s1->has_mme_id && s1->mme_id == pdu->mme_id;

    if (pdu->has_enb_id && s1->has_enb_id && s1->enb_id != pdu->enb_id)
        return false;
    /* On a closed connection: the rest of its release, a copy, or an answer that belongs on the UE's new one. */
    if (!is_open(s1))
        return (same_mme_id || !s1->has_mme_id) &&
               (pdu->kind == S1_RELEASE || pdu->kind == S1_RELEASE_COMPLETE || pdu->kind == S1_NOT_DELIVERED ||
                is_recent(all, s1) || (pdu->direction == DIRECTION_DOWNLINK && awaits_answer(all, s1)));
    if (!pdu->has_mme_id || same_mme_id)
        return true;
    if (!s1->has_mme_id)
        return all->capture->time - s1->opened <= t3430_value(MODE_UNKNOWN).latest;
    /* An MME may change its id in the course of a handover, and a simulated eNodeB may get it wrong. */
    return s1->taken_over || (pdu->direction == DIRECTION_UPLINK && is_recent(all, s1));
}

static s1_connection_t *
find_on_other_link(s1_connections_t *all, link_t *link, const path_t *path, const s1_pdu_t *pdu)
{
    s1_connection_t *s1 = wmem_map_lookup(all->by_enb_id_alone, ENB_ID_SLOT(pdu->enb_id));

    if (!is_open(s1) || s1->enb_id != pdu->enb_id || s1->link == link || !pdu->has_mme_id)
        return NULL;

    const enodeb_t *own = s1->link->enodeb;
    bool is_first_answer = (!s1->has_mme_id || s1->taken_over) && pdu->direction == DIRECTION_DOWNLINK &&
                           all->capture->time - s1->opened <= FIRST_ANSWER_MAX;
    bool same_ids = s1->has_mme_id && s1->mme_id == pdu->mme_id;
    bool same_mme = link_mme(link) == link_mme(s1->link);
    tri_t same = enodebs_share_association(all->enodebs, own, link->enodeb);

    if (!is_first_answer && !same_ids && !(same == TRI_YES && s1->taken_over))
        return NULL;
    if (same == TRI_NO)
        return same_mme && pdu->direction == DIRECTION_DOWNLINK && awaits_answer(all, s1) ? s1 : NULL;
    /* With no tag to go by, equal ids mean something only among a few associations. */
    if (same == TRI_UNKNOWN && ((links_count_paths(all->links) > FEW_LINKS &&
                                 own->uplink.source.address != link->enodeb->uplink.source.address) ||
                                !(same_ids || is_recent(all, s1))))
        return NULL;
    learn_ids(all, s1, pdu);
    if (same == TRI_YES && !link->enodeb->has_connections)
        links_add_path(all->links, s1->link, LINK_ASSOCIATION, path);
    if (same == TRI_YES && !same_mme)
        enodebs_note_same_mme(all->enodebs, link->enodeb, s1->link->enodeb);
    s1->second_path = link;
    return s1;
}

s1_connection_t *
s1_find(s1_connections_t *all, link_t *link, const path_t *path, const s1_pdu_t *pdu)
{
    s1_connection_t *s1 = by_mme_id(all, link, pdu);

    if (!s1 || s1->link != link || !is_open(s1) || !fits(all, s1, pdu)) {
        s1_connection_t *named = pdu->has_enb_id ? by_enb_id(all, link, pdu->enb_id) : NULL;

        s1 = named ? named : s1 && s1->link == link ? s1 : NULL;
    }
    if (s1 && fits(all, s1, pdu)) {
        learn_ids(all, s1, pdu);
        return s1;
    }
    return pdu->has_enb_id ? find_on_other_link(all, link, path, pdu) : NULL;
}

void
s1_prepare_handover(s1_connections_t *all, nas_connection_t *signalling, uint64_t container)
{
    refile(all->by_container, &signalling->container, container, signalling);
}

nas_connection_t *
s1_find_source(const s1_connections_t *all, const link_t *link, const s1_pdu_t *pdu)
{
    const s1_connection_t *s1 = by_mme_id(all, link, pdu);

    if (is_open(s1) && (pdu->kind == S1_PATH_SWITCH || s1->signalling->container))
        return s1->signalling;
    if (!pdu->container)
        return NULL;

    nas_connection_t *signalling = wmem_map_lookup(all->by_container, &pdu->container);

    return signalling && is_open(signalling->current) ? signalling : NULL;
}
