/* Finds the UE-associated logical S1 connection that an S1AP message belongs to.
 *
 * A NAS signalling connection runs over one S1 connection at a time. A handover gives it another.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_CORRELATE_S1_CONNECTIONS_H
#define EMM_TAU_CORRELATE_S1_CONNECTIONS_H

#include "correlate/s1/enodebs.h"
#include "correlate/subscriber.h"

typedef struct s1_connection s1_connection_t;

typedef struct {
    subscriber_t *subscriber; /* NULL until a NAS message is seen */
    s1_connection_t *current;
    uint64_t container; /* of the handover that is being prepared */
    connection_t connection;
    unsigned s1_count : 31; /* the S1 connections that point to it */
    unsigned ambiguous : 1; /* another UE has the same ids, in a capture without addresses */
} nas_connection_t;

struct s1_connection {
    uint64_t enb_key; /* first, so that a set of these keys is one of connections */
    uint64_t mme_key;
    nas_connection_t *signalling;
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

typedef struct s1_connections s1_connections_t;

s1_connections_t *s1_connections_new(capture_t *capture, links_t *links, enodebs_t *enodebs);
void s1_connections_free(s1_connections_t *all);

/* Opens one with the message's ids. Without `signalling`, it carries a new NAS signalling connection. */
s1_connection_t *s1_open(s1_connections_t *all, link_t *link, const s1_pdu_t *pdu, nas_connection_t *signalling);

void s1_close(s1_connections_t *all, s1_connection_t *s1);

/* Its id is in use again, and the capture lacks its release. */
void s1_abandon(s1_connections_t *all, s1_connection_t *s1);

/* Frees what has been closed for a minute, but for the last connection of each UE, on which an MME may answer by
 * mistake however old it is. */
void s1_free_closed(s1_connections_t *all);

/* The connection that an Initial UE Message would replace, if it is still open. */
s1_connection_t *s1_find_open(const s1_connections_t *all, const link_t *link, uint32_t enb_id);

/* A second tap may still be showing it. */
bool s1_has_just_closed(const s1_connections_t *all, const link_t *link, uint32_t enb_id);

/* The connection of any other message, or NULL. It may be on another link: then the message has gone astray. */
s1_connection_t *s1_find(s1_connections_t *all, link_t *link, const path_t *path, const s1_pdu_t *pdu);

/* What a Path Switch Request or Handover Request continues, or NULL. */
nas_connection_t *s1_find_source(const s1_connections_t *all, const link_t *link, const s1_pdu_t *pdu);

void s1_prepare_handover(s1_connections_t *all, nas_connection_t *signalling, uint64_t container);

#endif
