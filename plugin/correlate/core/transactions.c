/* Pairs the core network's requests with their responses, and notices the ones that get none.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "correlate/core/transactions.h"

#include <string.h>

/* What the open exchanges of one procedure and sequence number share, whichever nodes they are between. */
typedef struct sequence {
    uint64_t key;
    uint32_t stray_frame; /* of the last reply with this number that fitted none of them */
    uint32_t users;
} sequence_t;

struct transactions {
    capture_t *capture;
    sink_t *sink;
    wmem_map_t *open;
    wmem_map_t *sequences;
};

transactions_t *
transactions_new(capture_t *capture, sink_t *sink)
{
    transactions_t *transactions = wmem_new0(capture->memory, transactions_t);

    transactions->capture = capture;
    transactions->sink = sink;
    transactions->open = wmem_map_new(capture->memory, g_int64_hash, g_int64_equal);
    transactions->sequences = wmem_map_new(capture->memory, g_int64_hash, g_int64_equal);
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

static uint64_t
sequence_key(const core_pdu_t *pdu)
{
    return pdu->sequence * CORE_PROCEDURE_COUNT + pdu->procedure;
}

static sequence_t *
find_sequence(const transactions_t *transactions, const core_pdu_t *pdu)
{
    uint64_t key = sequence_key(pdu);

    return wmem_map_lookup(transactions->sequences, &key);
}

static sequence_t *
use_sequence(transactions_t *transactions, const core_pdu_t *pdu)
{
    sequence_t *sequence = find_sequence(transactions, pdu);

    if (!sequence) {
        sequence = arena_new(&transactions->capture->arena, sequence_t);
        sequence->key = sequence_key(pdu);
        wmem_map_insert(transactions->sequences, &sequence->key, sequence);
    }
    sequence->users++;
    return sequence;
}

void
transactions_note_stray(transactions_t *transactions, const core_pdu_t *pdu)
{
    sequence_t *sequence = find_sequence(transactions, pdu);

    if (sequence && (pdu->protocol == CORE_GTPV1 || pdu->protocol == CORE_GTPV2))
        sequence->stray_frame = transactions->capture->frame;
}

static void
close_transaction(transactions_t *transactions, transaction_t *transaction)
{
    arena_t *arena = &transactions->capture->arena;
    sequence_t *sequence = transaction->sequence;

    if (--sequence->users == 0) {
        wmem_map_remove(transactions->sequences, &sequence->key);
        arena_give_back(arena, sequence, sizeof *sequence);
    }
    deadline_clear(&transaction->deadline);
    wmem_map_remove(transactions->open, &transaction->key);
    arena_give_back(arena, transaction, sizeof *transaction);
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

        if (would_show && transaction->sequence->stray_frame <= last->frame)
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
    transaction = arena_new(&transactions->capture->arena, transaction_t);
    transaction->key = transaction_key(path, pdu);
    transaction->sequence = use_sequence(transactions, pdu);

    wmem_map_insert(transactions->open, &transaction->key, transaction);
    return transaction;
}

void
transactions_wait(const transactions_t *transactions, link_t *link, transaction_t *transaction)
{
    schedule_set(&link->transaction_deadlines, &transaction->deadline,
                 transactions->capture->time + plus_margin(&transactions->capture->settings, CORE_ANSWER_GRACE));
}
