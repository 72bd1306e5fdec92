/* Pairs the core network's requests with their responses, and notices the ones that get none.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "track/transactions.h"

#include <string.h>

#include "track/directory.h"
#include "track/links.h"
#include "track/step.h"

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
transactions_find(analysis_t *analysis, const path_t *path, const core_pdu_t *pdu)
{
    uint64_t key = transaction_key(path, pdu);

    return wmem_map_lookup(analysis->transactions, &key);
}

static uint32_t *
stray_frame(analysis_t *analysis, const core_pdu_t *pdu)
{
    return &analysis->stray_frames[(pdu->sequence * CORE_PROCEDURE_COUNT + pdu->procedure) % STRAY_SLOTS];
}

void
transactions_note_stray(analysis_t *analysis, const core_pdu_t *pdu)
{
    if (pdu->protocol == CORE_GTPV1 || pdu->protocol == CORE_GTPV2)
        *stray_frame(analysis, pdu) = analysis->frame;
}

static void
close_transaction(analysis_t *analysis, transaction_t *transaction)
{
    link_set_deadline(NULL, &transaction->deadline, 0);
    wmem_map_remove(analysis->transactions, &transaction->key);
    wmem_free(analysis->memory, transaction);
}

static void
expire(analysis_t *analysis, link_t *link, deadline_t *deadline)
{
    transaction_t *transaction = (transaction_t *)deadline;
    const core_message_t *last = transaction->response.frame ? &transaction->response : &transaction->request;
    subscriber_t *ue = directory_resolve(transaction->ue);
    /* A tap may see one direction only, and a break in the capture may hide the rest. */
    bool would_show =
        link_has_carried(link, last->receiver) && MAX(link->loss_frame, analysis->clock_break_frame) < last->frame;

    if (ue && would_show && *transaction->stray_frame <= last->frame) {
        event_t event = analysis_event(analysis, EVENT_OTHER, NULL, VANTAGE_S1);
        judge_t judge = step_judge(analysis, ue, &event);

        if (!transaction->response.frame)
            judge.occasion = moment(MOMENT_CORE_NO_ANSWER);
        else if (core_procedures[last->procedure].part == PART_CONTEXT && ue->flow && ue->flow->awaits_acknowledge &&
                 ue->flow->context_response_frame == last->frame)
            judge.occasion = moment(MOMENT_CORE_NO_ACKNOWLEDGE);
        judge.core = last;
        rules_run(&judge);
        results_add_overdue(analysis, ue, &judge);
    }
    close_transaction(analysis, transaction);
}

transaction_t *
transactions_open(analysis_t *analysis, const path_t *path, const core_pdu_t *pdu)
{
    transaction_t *transaction = transactions_find(analysis, path, pdu);

    if (transaction)
        close_transaction(analysis, transaction);
    if (wmem_map_size(analysis->transactions) >= TRANSACTIONS_MAX)
        return NULL;
    transaction = wmem_new0(analysis->memory, transaction_t);
    transaction->key = transaction_key(path, pdu);
    transaction->stray_frame = stray_frame(analysis, pdu);
    transaction->deadline.expire = expire;
    wmem_map_insert(analysis->transactions, &transaction->key, transaction);
    return transaction;
}

void
transactions_wait(analysis_t *analysis, link_t *link, transaction_t *transaction)
{
    link_set_deadline(link, &transaction->deadline,
                      analysis->time + plus_margin(&analysis->settings, CORE_ANSWER_GRACE));
}
