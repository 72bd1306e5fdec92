/* Pairs the core network's requests with their responses, and notices the ones that get none.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "correlate/core/transactions.h"

#include <string.h>

#define STRAY_SLOTS 4096

struct transactions {
    capture_t *capture;
    sink_t *sink;
    wmem_map_t *open;
    uint32_t stray_frames[STRAY_SLOTS]; /* the last replies that fitted no request, by a hash of their numbers */
};

transactions_t *
transactions_new(capture_t *capture, sink_t *sink)
{
    transactions_t *transactions = wmem_new0(capture->memory, transactions_t);

    transactions->capture = capture;
    transactions->sink = sink;
    transactions->open = wmem_map_new(capture->memory, g_int64_hash, g_int64_equal);
    return transactions;
}

/* Sequence numbers are the requester's. Diameter's are unique enough on their own, which suits multi-homing. */
static uint64_t
transaction_key(const path_t *path, const core_pdu_t *pdu)
{
    bool from_requester = pdu->role != ROLE_RESPONSE;
    bool by_address = pdu->protocol == CORE_GTPV1 || pdu->protocol == CORE_GTPV2;
    const uint64_t parts[] = {
        pdu->procedure,
        pdu->protocol == CORE_SGSAP ? pdu->imsi : pdu->sequence,
        by_address ? (from_requester ? path->source : path->destination).address : pdu->session,
        by_address ? (from_requester ? path->destination : path->source).address : 0,
    };
    uint8_t octets[sizeof parts];

    memcpy(octets, parts, sizeof parts);
    return fingerprint((octets_t){octets, sizeof octets});
}

transaction_t *
transactions_find(const transactions_t *transactions, const path_t *path, const core_pdu_t *pdu)
{
    uint64_t key = transaction_key(path, pdu);

    return wmem_map_lookup(transactions->open, &key);
}

static uint32_t *
stray_frame(transactions_t *transactions, const core_pdu_t *pdu)
{
    return &transactions->stray_frames[(pdu->sequence * CORE_PROCEDURE_COUNT + pdu->procedure) % STRAY_SLOTS];
}

void
transactions_note_stray(transactions_t *transactions, const core_pdu_t *pdu)
{
    if (pdu->protocol == CORE_GTPV1 || pdu->protocol == CORE_GTPV2)
        *stray_frame(transactions, pdu) = transactions->capture->frame;
}

static void
close_transaction(transactions_t *transactions, transaction_t *transaction)
{
    deadline_clear(&transaction->deadline);
    wmem_map_remove(transactions->open, &transaction->key);
    wmem_free(transactions->capture->memory, transaction);
}

void
transactions_expire(transactions_t *transactions, link_t *link)
{
    const capture_t *capture = transactions->capture;
    transaction_t *transaction = NULL;

    while ((transaction = (transaction_t *)schedule_take_due(&link->transaction_deadlines, capture->time))) {
        const core_message_t *last = transaction->response.frame ? &transaction->response : &transaction->request;
        /* A tap may see one direction only, and a break in the capture may hide the rest. */
        bool would_show =
            link_has_carried(link, last->receiver) && MAX(link->loss_frame, capture->clock_break_frame) < last->frame;

        if (would_show && *transaction->stray_frame <= last->frame)
            EMIT(transactions->sink, core_silence, subscriber_resolve(transaction->subscriber), last);
        close_transaction(transactions, transaction);
    }
}

transaction_t *
transactions_open(transactions_t *transactions, const path_t *path, const core_pdu_t *pdu)
{
    transaction_t *transaction = transactions_find(transactions, path, pdu);

    if (transaction)
        close_transaction(transactions, transaction);
    if (wmem_map_size(transactions->open) >= TRANSACTIONS_MAX)
        return NULL;
    transaction = wmem_new0(transactions->capture->memory, transaction_t);
    transaction->key = transaction_key(path, pdu);
    transaction->stray_frame = stray_frame(transactions, pdu);

    wmem_map_insert(transactions->open, &transaction->key, transaction);
    return transaction;
}

void
transactions_wait(const transactions_t *transactions, link_t *link, transaction_t *transaction)
{
    schedule_set(&link->transaction_deadlines, &transaction->deadline,
                 transactions->capture->time + plus_margin(&transactions->capture->settings, CORE_ANSWER_GRACE));
}
