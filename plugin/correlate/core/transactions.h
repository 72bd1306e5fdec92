/* Pairs the core network's requests with their responses, and notices the ones that get none.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_CORRELATE_CORE_TRANSACTIONS_H
#define EMM_TAU_CORRELATE_CORE_TRANSACTIONS_H

#include "correlate/links.h"
#include "correlate/sink.h"

typedef struct {
    deadline_t deadline;
    uint64_t key;
    subscriber_t *subscriber;
    core_message_t request; /* its time is that of the first transmission */
    core_message_t response;
    struct core_view *request_view; /* the sink's */
    struct sequence *sequence;
    uint32_t acknowledge_frame;
} transaction_t;

typedef struct transactions transactions_t;

transactions_t *transactions_new(capture_t *capture, sink_t *sink);

/* The exchange that this message continues or repeats, or NULL. */
transaction_t *transactions_find(const transactions_t *transactions, const path_t *path, const core_pdu_t *pdu);

/* For a reply that fits no exchange. A node may answer from another of its addresses, so no exchange with that
 * sequence number is then reported as unanswered. */
void transactions_note_stray(transactions_t *transactions, const core_pdu_t *pdu);

/* Starts one with this message, which need not be the request. NULL if there are too many. */
transaction_t *transactions_open(transactions_t *transactions, const path_t *path, const core_pdu_t *pdu);

/* The exchange has moved on, or a message of it was sent again: the wait starts anew. */
void transactions_wait(const transactions_t *transactions, link_t *link, transaction_t *transaction);

/* Frees the link's exchanges whose wait is over, and emits the silences among them. */
void transactions_expire(transactions_t *transactions, link_t *link);

#endif
