/* The tables that the inputs of one capture share. Each is private to the file of its name.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_CORRELATE_CORRELATOR_H
#define EMM_TAU_CORRELATE_CORRELATOR_H

#include "correlate/bearers.h"
#include "correlate/core/node_ids.h"
#include "correlate/core/transactions.h"
#include "correlate/directory.h"
#include "correlate/echoes.h"
#include "correlate/s1/connections.h"

typedef struct {
    capture_t *capture;
    sink_t *sink;
    keyring_t *keyring;
    directory_t *directory;
    links_t *links;
    echoes_t *echoes;
    bearers_t *bearers;
    enodebs_t *enodebs;
    s1_connections_t *s1_connections;
    node_ids_t *node_ids;
    transactions_t *transactions;
} correlator_t;

correlator_t correlator_open(capture_t *capture, sink_t *sink);
void correlator_close(const correlator_t *correlator);

void correlator_begin_frame(const correlator_t *correlator, uint32_t frame, usec_t time);

/* Signalling that can't even be told to a UE. */
void correlator_note_damage(const correlator_t *correlator, link_kind_t kind, const path_t *path, unreadable_t why);

/* Emits an event that is our own conclusion, such as EVENT_LOST_TRACK. */
void correlator_conclude(const correlator_t *correlator, subscriber_t *subscriber, event_kind_t kind);

/* A new subscriber. Where its first NAS message has no identity, the S-TMSI of the layer below is its own. */
subscriber_t *correlator_add_subscriber(const correlator_t *correlator, const nas_message_t *nas, guti_t s_tmsi);

#endif
