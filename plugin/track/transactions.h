/* Pairs the core network's requests with their responses, and notices the ones that get none.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_TRACK_TRANSACTIONS_H
#define EMM_TAU_TRACK_TRANSACTIONS_H

#include "procedure/flow.h"
#include "track/state.h"

typedef struct {
    deadline_t deadline; /* first, so that the deadline leads back to it */
    uint64_t key;
    subscriber_t *ue;
    core_message_t request; /* its time is that of the first transmission */
    core_message_t response;
    core_view_t *request_view;
    const uint32_t *stray_frame; /* of a reply with the same number from elsewhere */
    uint32_t acknowledge_frame;
} transaction_t;

/* The exchange that this message continues or repeats, or NULL. */
transaction_t *transactions_find(analysis_t *analysis, const path_t *path, const core_pdu_t *pdu);

/* For a reply that fits no exchange. A node may answer from another of its addresses, so no exchange with that
 * sequence number is then reported as unanswered. */
void transactions_note_stray(analysis_t *analysis, const core_pdu_t *pdu);

/* Starts one with this message, which need not be the request. NULL if there are too many. */
transaction_t *transactions_open(analysis_t *analysis, const path_t *path, const core_pdu_t *pdu);

/* The exchange has moved on, or a message of it was sent again: the wait starts anew. */
void transactions_wait(analysis_t *analysis, link_t *link, transaction_t *transaction);

#endif
