/* Finds the S1 connection that an S1AP message belongs to.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "track/legs.h"

#include "track/directory.h"
#include "track/links.h"

/* The MME's first message on a connection comes within this, or the UE has given up. */
#define FIRST_ANSWER_MAX SECONDS(15)
#define TAP_DELAY_MAX SECONDS(2)
#define PATHS_MAX 4 /* of one association */
#define FEW_LINKS 8

/* Only young legs are looked for on other links, so that index may be a small one. */
#define ENB_ID_SLOT(id) GUINT_TO_POINTER((id) % 4093)

struct s1_index {
    wmem_map_t *by_enb_id;       /* on a link */
    wmem_map_t *by_mme_id;       /* at an MME */
    wmem_map_t *by_enb_id_alone; /* the newest on any link */
    wmem_map_t *mme_by_address;  /* the further addresses of a multi-homed MME */
    wmem_map_t *paths_by_tag;    /* how many have used it */
    wmem_map_t *by_container;    /* sessions */
};

static struct s1_index *
s1_index(analysis_t *analysis)
{
    if (!analysis->s1) {
        analysis->s1 = wmem_new(analysis->memory, struct s1_index);
        analysis->s1->by_enb_id = wmem_map_new(analysis->memory, g_int64_hash, g_int64_equal);
        analysis->s1->by_mme_id = wmem_map_new(analysis->memory, g_int64_hash, g_int64_equal);
        analysis->s1->by_enb_id_alone = wmem_map_new(analysis->memory, g_direct_hash, g_direct_equal);
        analysis->s1->mme_by_address = wmem_map_new(analysis->memory, g_int64_hash, g_int64_equal);
        analysis->s1->paths_by_tag = wmem_map_new(analysis->memory, g_direct_hash, g_direct_equal);
        analysis->s1->by_container = wmem_map_new(analysis->memory, g_int64_hash, g_int64_equal);
    }
    return analysis->s1;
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
    return legs_mme(link) + mme_id;
}

static size_t
paths_with_tag(analysis_t *analysis, uint32_t tag)
{
    return GPOINTER_TO_SIZE(wmem_map_lookup(s1_index(analysis)->paths_by_tag, GUINT_TO_POINTER(tag)));
}

static void
note_tag(analysis_t *analysis, uint32_t *known, uint32_t tag)
{
    if (*known != tag)
        wmem_map_insert(s1_index(analysis)->paths_by_tag, GUINT_TO_POINTER(tag),
                        GSIZE_TO_POINTER(paths_with_tag(analysis, tag) + 1));
    *known = tag;
}

link_t *
legs_link(analysis_t *analysis, const path_t *path, const s1_pdu_t *pdu)
{
    link_t *link = link_get(analysis, LINK_ASSOCIATION, path);

    if (!link->enodeb)
        link->enodeb = wmem_new0(analysis->memory, enodeb_t);

    enodeb_t *enodeb = link->enodeb;

    if (pdu->direction && !enodeb->uplink.destination.address) {
        enodeb->uplink.source = pdu->direction == DIRECTION_UPLINK ? path->source : path->destination;
        enodeb->uplink.destination = pdu->direction == DIRECTION_UPLINK ? path->destination : path->source;
        enodeb->mme = endpoint_print(enodeb->uplink.destination);

        const uint64_t *known = wmem_map_lookup(s1_index(analysis)->mme_by_address, &enodeb->mme);

        if (known)
            enodeb->mme = *known;
    }
    if (pdu->direction)
        note_tag(analysis, pdu->direction == DIRECTION_UPLINK ? &enodeb->uplink.tag : &enodeb->downlink_tag, path->tag);
    if (pdu->enodeb)
        enodeb->id = pdu->enodeb;
    return link;
}

session_t *
legs_new_session(analysis_t *analysis)
{
    session_t *session = arena_new(&analysis->arena, session_t);

    session->connection.id = ++analysis->connection_count;
    return session;
}

static void
learn_ids(analysis_t *analysis, leg_t *leg, const s1_pdu_t *pdu)
{
    struct s1_index *index = s1_index(analysis);

    if (pdu->has_enb_id && !leg->has_enb_id) {
        leg->has_enb_id = true;
        leg->enb_id = pdu->enb_id;
        refile(index->by_enb_id, &leg->enb_key, enb_key(leg->link, leg->enb_id), leg);
        wmem_map_insert(index->by_enb_id_alone, ENB_ID_SLOT(leg->enb_id), leg);
    }
    if (!leg->closed)
        leg->last_time = analysis->time;
    if (pdu->has_mme_id && (!leg->has_mme_id || (leg->mme_id != pdu->mme_id && pdu->direction == DIRECTION_DOWNLINK))) {
        leg->has_mme_id = true;
        leg->mme_id = pdu->mme_id;
        refile(index->by_mme_id, &leg->mme_key, mme_key(leg->link, leg->mme_id), leg);
    }
}

leg_t *
legs_open(analysis_t *analysis, link_t *link, const s1_pdu_t *pdu, session_t *session)
{
    leg_t *leg = arena_new(&analysis->arena, leg_t);

    *leg = (leg_t){.session = session, .link = link, .opened = analysis->time, .frame = analysis->frame};
    link->enodeb->has_legs = true;
    learn_ids(analysis, leg, pdu);
    return leg;
}

static bool
is_open(const leg_t *leg)
{
    return leg && !leg->closed && leg->frame >= leg->link->reset_frame;
}

static leg_t *
by_enb_id(analysis_t *analysis, const link_t *link, uint32_t enb_id)
{
    uint64_t key = enb_key(link, enb_id);

    return wmem_map_lookup(s1_index(analysis)->by_enb_id, &key);
}

static leg_t *
by_mme_id(analysis_t *analysis, const link_t *link, const s1_pdu_t *pdu)
{
    uint64_t key = mme_key(link, pdu->mme_id);

    return pdu->has_mme_id ? wmem_map_lookup(s1_index(analysis)->by_mme_id, &key) : NULL;
}

leg_t *
legs_find_open(analysis_t *analysis, const link_t *link, uint32_t enb_id)
{
    leg_t *leg = by_enb_id(analysis, link, enb_id);

    return is_open(leg) ? leg : NULL;
}

static bool
is_recent(const analysis_t *analysis, const leg_t *leg)
{
    return analysis->time - leg->last_time <= TAP_DELAY_MAX;
}

void
legs_close(analysis_t *analysis, leg_t *leg)
{
    wmem_map_t *by_mme_id = s1_index(analysis)->by_mme_id;

    leg->closed = true;
    if (wmem_map_lookup(by_mme_id, &leg->mme_key) == leg)
        wmem_map_remove(by_mme_id, &leg->mme_key);
}

bool
legs_has_just_closed(analysis_t *analysis, const link_t *link, uint32_t enb_id)
{
    const leg_t *leg = by_enb_id(analysis, link, enb_id);

    return leg && leg->closed && is_recent(analysis, leg);
}

static bool
awaits_answer(const analysis_t *analysis, const leg_t *leg)
{
    const subscriber_t *ue = directory_resolve(leg->session->ue);
    const request_t *request = ue ? ue_pending(&ue->context)->request : NULL;

    return request && !ue_pending(&ue->context)->failed && analysis->time - request->time <= FIRST_ANSWER_MAX;
}

/* Ids are reused, and the capture may lack the release and the start in between. So both must fit. */
static bool
fits(const analysis_t *analysis, const leg_t *leg, const s1_pdu_t *pdu)
{
    bool same_mme_id = pdu->has_mme_id && leg->has_mme_id && leg->mme_id == pdu->mme_id;

    if (pdu->has_enb_id && leg->has_enb_id && leg->enb_id != pdu->enb_id)
        return false;
    /* On a closed leg: the rest of its release, a copy, or an answer that belongs on the UE's new one. */
    if (!is_open(leg))
        return (same_mme_id || !leg->has_mme_id) &&
               (pdu->kind == S1_RELEASE || pdu->kind == S1_RELEASE_COMPLETE || pdu->kind == S1_NOT_DELIVERED ||
                is_recent(analysis, leg) || (pdu->direction == DIRECTION_DOWNLINK && awaits_answer(analysis, leg)));
    if (!pdu->has_mme_id || same_mme_id)
        return true;
    if (!leg->has_mme_id)
        return analysis->time - leg->opened <= t3430_value(MODE_UNKNOWN).latest;
    /* An MME may change its id in the course of a handover, and a simulated eNodeB may get it wrong. */
    return leg->taken_over || (pdu->direction == DIRECTION_UPLINK && is_recent(analysis, leg));
}

static bool
differ(uint32_t a, uint32_t b)
{
    return a && b && a != b;
}

/* Tools that write SCTP themselves give one tag to every association. */
static bool
share_tag(analysis_t *analysis, uint32_t a, uint32_t b)
{
    return a && a == b && paths_with_tag(analysis, a) <= PATHS_MAX;
}

/* Whether two links are paths of one multi-homed association. */
static tri_t
same_association(analysis_t *analysis, const enodeb_t *a, const enodeb_t *b)
{
    if (a->uplink.source.port != b->uplink.source.port || a->uplink.destination.port != b->uplink.destination.port ||
        differ(a->uplink.tag, b->uplink.tag) || differ(a->downlink_tag, b->downlink_tag) || differ(a->id, b->id) ||
        (a->set_up && b->set_up))
        return TRI_NO;
    return share_tag(analysis, a->uplink.tag, b->uplink.tag) || share_tag(analysis, a->downlink_tag, b->downlink_tag)
               ? TRI_YES
               : TRI_UNKNOWN;
}

static leg_t *
find_on_other_link(analysis_t *analysis, link_t *link, const path_t *path, const s1_pdu_t *pdu)
{
    leg_t *leg = wmem_map_lookup(s1_index(analysis)->by_enb_id_alone, ENB_ID_SLOT(pdu->enb_id));

    if (!is_open(leg) || leg->enb_id != pdu->enb_id || leg->link == link || !pdu->has_mme_id)
        return NULL;

    const enodeb_t *own = leg->link->enodeb;
    bool is_first_answer = (!leg->has_mme_id || leg->taken_over) && pdu->direction == DIRECTION_DOWNLINK &&
                           analysis->time - leg->opened <= FIRST_ANSWER_MAX;
    bool same_ids = leg->has_mme_id && leg->mme_id == pdu->mme_id;
    bool same_mme = legs_mme(link) == legs_mme(leg->link);
    tri_t same = same_association(analysis, own, link->enodeb);

    if (!is_first_answer && !same_ids && !(same == TRI_YES && leg->taken_over))
        return NULL;
    if (same == TRI_NO)
        return same_mme && pdu->direction == DIRECTION_DOWNLINK && awaits_answer(analysis, leg) ? leg : NULL;
    /* With no tag to go by, equal ids mean something only among a few associations. */
    if (same == TRI_UNKNOWN && ((wmem_map_size(analysis->links) > FEW_LINKS &&
                                 own->uplink.source.address != link->enodeb->uplink.source.address) ||
                                !(same_ids || is_recent(analysis, leg))))
        return NULL;
    learn_ids(analysis, leg, pdu);
    if (same == TRI_YES && !link->enodeb->has_legs)
        link_add_path(analysis, leg->link, LINK_ASSOCIATION, path);
    if (same == TRI_YES && !same_mme)
        wmem_map_insert(s1_index(analysis)->mme_by_address, &link->enodeb->mme, &leg->link->enodeb->mme);
    leg->second_path = link;
    return leg;
}

leg_t *
legs_find(analysis_t *analysis, link_t *link, const path_t *path, const s1_pdu_t *pdu)
{
    leg_t *leg = by_mme_id(analysis, link, pdu);

    if (!leg || leg->link != link || !is_open(leg) || !fits(analysis, leg, pdu)) {
        leg_t *named = pdu->has_enb_id ? by_enb_id(analysis, link, pdu->enb_id) : NULL;

        leg = named ? named : leg && leg->link == link ? leg : NULL;
    }
    if (leg && fits(analysis, leg, pdu)) {
        learn_ids(analysis, leg, pdu);
        return leg;
    }
    return pdu->has_enb_id ? find_on_other_link(analysis, link, path, pdu) : NULL;
}

void
legs_prepare_handover(analysis_t *analysis, session_t *session, uint64_t container)
{
    refile(s1_index(analysis)->by_container, &session->container, container, session);
}

session_t *
legs_find_source(analysis_t *analysis, const link_t *link, const s1_pdu_t *pdu)
{
    const leg_t *leg = by_mme_id(analysis, link, pdu);

    if (is_open(leg) && (pdu->kind == S1_PATH_SWITCH || leg->session->container))
        return leg->session;
    if (!pdu->container)
        return NULL;

    session_t *session = wmem_map_lookup(s1_index(analysis)->by_container, &pdu->container);

    return session && is_open(session->leg) ? session : NULL;
}
