/* Finds the S1 connection that an S1AP message belongs to.
 *
 * A session is one NAS signalling connection. A leg is its passage through one eNodeB; a handover adds another.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_TRACK_LEGS_H
#define EMM_TAU_TRACK_LEGS_H

#include "track/state.h"

typedef struct leg leg_t;

typedef struct {
    connection_t connection;
    subscriber_t *ue; /* NULL until a NAS message is seen */
    leg_t *leg;
    uint64_t container; /* of the handover that is being prepared */
    bool ambiguous;     /* another UE has the same ids, on a carrier without addresses */
} session_t;

struct leg {
    uint64_t enb_key;
    uint64_t mme_key;
    session_t *session;
    link_t *link;
    link_t *second_path; /* of a multi-homed association */
    usec_t opened;
    usec_t last_time;
    uint32_t frame;
    uint32_t enb_id;
    uint32_t mme_id;
    bool has_enb_id;
    bool has_mme_id;
    bool taken_over; /* it began with a handover */
    bool closed;
};

/* What a link's messages have shown about the eNodeB at one end of it. */
typedef struct enodeb {
    path_t uplink; /* from the eNodeB to the MME */
    uint64_t mme;  /* the same for all its addresses, as far as we know them */
    uint32_t downlink_tag;
    uint32_t id;
    bool has_legs;
    bool set_up;          /* its S1 Setup was seen, with these NB-IoT TAs */
    bool nas_digit_order; /* it codes a three-digit MNC as NAS does */
    uint16_t *nb_iot_tacs;
    size_t nb_iot_tac_count;
} enodeb_t;

/* The message's link, with its `enodeb` brought up to date. */
link_t *legs_link(analysis_t *analysis, const path_t *path, const s1_pdu_t *pdu);

session_t *legs_new_session(analysis_t *analysis);

/* Starts a leg with the message's ids. */
leg_t *legs_open(analysis_t *analysis, link_t *link, const s1_pdu_t *pdu, session_t *session);

/* The leg that an InitialUEMessage would replace, if it is still open. */
leg_t *legs_find_open(analysis_t *analysis, const link_t *link, uint32_t enb_id);

static inline void
legs_abandon(leg_t *leg)
{
    leg->closed = true;
    leg->last_time = 0;
}

void legs_close(analysis_t *analysis, leg_t *leg);

/* A second tap may still be showing it. */
bool legs_has_just_closed(analysis_t *analysis, const link_t *link, uint32_t enb_id);

/* The leg of any other message, or NULL. It may be on another link: then the message has gone astray. */
leg_t *legs_find(analysis_t *analysis, link_t *link, const path_t *path, const s1_pdu_t *pdu);

/* The session that a Path Switch Request or Handover Request continues, or NULL. */
session_t *legs_find_source(analysis_t *analysis, const link_t *link, const s1_pdu_t *pdu);

void legs_prepare_handover(analysis_t *analysis, session_t *session, uint64_t container);

static inline uint64_t
legs_mme(const link_t *link)
{
    return link->enodeb->mme;
}

#endif
