/* Finds the S1 connection that an S1AP message belongs to.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "correlate/s1/connections.h"

#include "correlate/copies.h"
#include "correlate/retention.h"

/* The MME's first message on a connection comes within this, or the UE has given up. */
#define FIRST_ANSWER_MAX SECONDS(15)
#define TAP_DELAY_MAX SECONDS(2)

#define CLOSED_RETENTION MINUTES(1)
#define FEW_LINKS 8

struct s1_connections {
    capture_t *capture;
    links_t *links;
    enodebs_t *enodebs;
    GHashTable *by_enb_id;       /* on a link */
    GHashTable *by_mme_id;       /* at an MME */
    GHashTable *by_enb_id_alone; /* the newest on any link, while it is open */
    GHashTable *by_container;    /* NAS signalling connections */
    retention_t closed;
};

s1_connections_t *
s1_connections_new(capture_t *capture, links_t *links, enodebs_t *enodebs)
{

    s1_connections_t *all = wmem_new(capture->memory, s1_connections_t);

    *all = (s1_connections_t){
        .capture = capture,
        .links = links,
        .enodebs = enodebs,
        .by_enb_id = g_hash_table_new(g_int64_hash, g_int64_equal),
        .by_mme_id = g_hash_table_new(g_int64_hash, g_int64_equal),
        .by_enb_id_alone = g_hash_table_new(g_direct_hash, g_direct_equal),
        .by_container = g_hash_table_new(g_int64_hash, g_int64_equal),
    };
    return all;
}

void
s1_connections_free(s1_connections_t *all)
{
    g_hash_table_unref(all->by_enb_id);
    g_hash_table_unref(all->by_mme_id);
    g_hash_table_unref(all->by_enb_id_alone);
    g_hash_table_unref(all->by_container);
}

static void
unfile(GHashTable *table, const void *key, const void *value)
{
    if (g_hash_table_lookup(table, key) == value)
        g_hash_table_remove(table, key);
}

/* The key lives in the value, so an entry is replaced as a whole. */
static void
refile(GHashTable *table, uint64_t *key, uint64_t new_key, void *value)
{
    unfile(table, key, value);
    *key = new_key;
    g_hash_table_replace(table, key, value);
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
        g_hash_table_insert(all->by_enb_id_alone, GUINT_TO_POINTER(s1->enb_id), s1);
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
    s1->signalling->s1_count++;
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

    return g_hash_table_lookup(all->by_enb_id, &key);
}

static s1_connection_t *
by_mme_id(const s1_connections_t *all, const link_t *link, const s1_pdu_t *pdu)
{
    uint64_t key = mme_key(link, pdu->mme_id);

    return pdu->has_mme_id ? g_hash_table_lookup(all->by_mme_id, &key) : NULL;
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

static void
retire(s1_connections_t *all, s1_connection_t *s1)
{
    if (!s1->closed)
        retention_add(&all->closed, all->capture, s1);
    unfile(all->by_enb_id_alone, GUINT_TO_POINTER(s1->enb_id), s1);
    s1->closed = true;
}

void
s1_close(s1_connections_t *all, s1_connection_t *s1)
{
    retire(all, s1);
    unfile(all->by_mme_id, &s1->mme_key, s1);
}

void
s1_abandon(s1_connections_t *all, s1_connection_t *s1)
{
    retire(all, s1);
    s1->last_time = 0;
}

static void
free_connection(s1_connections_t *all, s1_connection_t *s1)
{
    arena_t *arena = &all->capture->arena;
    nas_connection_t *signalling = s1->signalling;

    unfile(all->by_enb_id, &s1->enb_key, s1);
    unfile(all->by_mme_id, &s1->mme_key, s1);
    if (signalling->current == s1)
        signalling->current = NULL;
    arena_give_back(arena, s1, sizeof *s1);
    if (--signalling->s1_count == 0) {
        unfile(all->by_container, &signalling->container, signalling);
        arena_give_back(arena, signalling, sizeof *signalling);
    }
}

void
s1_free_closed(s1_connections_t *all)
{
    s1_connection_t *s1 = NULL;

    while ((s1 = retention_take_old(&all->closed, all->capture, CLOSED_RETENTION))) {
        subscriber_t *subscriber = subscriber_resolve(s1->signalling->subscriber);
        s1_connection_t *unwanted = subscriber ? subscriber->last_closed : s1;

        if (subscriber) {
            subscriber->last_closed = s1;
            copies_forget_if_old(all->capture, subscriber);
        }
        if (unwanted)
            free_connection(all, unwanted);
    }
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
    const request_t *request = subscriber ? ue_pending(subscriber_ue(subscriber))->request : NULL;

    return request && !ue_pending(subscriber_ue(subscriber))->failed &&
           all->capture->time - request->time <= FIRST_ANSWER_MAX;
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
    s1_connection_t *s1 = g_hash_table_lookup(all->by_enb_id_alone, GUINT_TO_POINTER(pdu->enb_id));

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
    const nas_connection_t *rival = g_hash_table_lookup(all->by_container, &container);

    refile(all->by_container, &signalling->container, container, signalling);
    /* Two UEs with one container at one time, as from a load generator: it identifies neither. */
    if (rival && rival != signalling && rival->s1_count == 1 && is_open(rival->current) &&
        is_recent(all, rival->current))
        g_hash_table_remove(all->by_container, &container);
}

nas_connection_t *
s1_find_source(const s1_connections_t *all, const link_t *link, const s1_pdu_t *pdu)
{
    const s1_connection_t *s1 = by_mme_id(all, link, pdu);

    if (is_open(s1) && (pdu->kind == S1_PATH_SWITCH || s1->signalling->container))
        return s1->signalling;
    if (!pdu->container)
        return NULL;

    nas_connection_t *signalling = g_hash_table_lookup(all->by_container, &pdu->container);

    return signalling && is_open(signalling->current) ? signalling : NULL;
}
