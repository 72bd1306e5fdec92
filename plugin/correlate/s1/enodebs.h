/* What the messages on an S1 link have shown about the eNodeB at one end of it, and about the MME at the other.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_CORRELATE_S1_ENODEBS_H
#define EMM_TAU_CORRELATE_S1_ENODEBS_H

#include "correlate/links.h"

typedef struct enodeb {
    path_t uplink; /* from the eNodeB to the MME */
    uint64_t mme;  /* the same for all its addresses, as far as we know them */
    uint32_t downlink_tag;
    uint32_t id;
    bool has_connections;
    bool non_3gpp;        /* it is a gateway for Wi-Fi or wireline access */
    bool set_up;          /* its S1 Setup was seen, with these NB-IoT TAs */
    bool nas_digit_order; /* it codes a three-digit MNC as NAS does */
    uint16_t *nb_iot_tacs;
    size_t nb_iot_tac_count;
} enodeb_t;

typedef struct enodebs enodebs_t;

enodebs_t *enodebs_new(const capture_t *capture, links_t *links);

/* The message's link, with its `enodeb` brought up to date. */
link_t *enodebs_link(enodebs_t *enodebs, const path_t *path, const s1_pdu_t *pdu);

/* Whether the two are paths of one multi-homed association. */
tri_t enodebs_share_association(const enodebs_t *enodebs, const enodeb_t *a, const enodeb_t *b);

/* The MME of `further` is that of `first`, at another address. */
void enodebs_note_same_mme(enodebs_t *enodebs, const enodeb_t *further, enodeb_t *first);

static inline uint64_t
link_mme(const link_t *link)
{
    return link->enodeb->mme;
}

#endif
