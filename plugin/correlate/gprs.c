/* Follows a UE through routeing area updates and GPRS attaches: on Gb, on Iu, and in its own log.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "correlate/gprs.h"

#include "correlate/copies.h"
#include "correlate/log/device.h"
#include "codec/nas/reader.h"

#define TLLI_BITS 0x3fffffffu /* the same in a local and a foreign TLLI */

static subscriber_t *
by_identity(const correlator_t *correlator, const nas_message_t *nas)
{
    subscriber_t *subscriber = directory_by_imsi(correlator->directory, nas->imsi);

    subscriber = subscriber ? subscriber : directory_by_gprs_id(correlator->directory, nas->gprs);
    return subscriber ? subscriber : directory_by_gprs_id(correlator->directory, nas->additional_gprs);
}

/* On Gb a UE is known by its TLLI. On Iu each end has its own reference for the UE's connection. */
static subscriber_t *
by_connection(const correlator_t *correlator, const link_t *link, const path_t *path, const gprs_pdu_t *pdu)
{
    if (pdu->interface == INTERFACE_GB)
        return node_ids_find(correlator->node_ids, NODE_TLLI, link->key, pdu->tlli & TLLI_BITS).subscriber;
    if (!pdu->destination_reference)
        return NULL;
    return node_ids_find(correlator->node_ids, NODE_SCCP_REFERENCE, link->key ^ path->destination.address,
                         pdu->destination_reference)
        .subscriber;
}

static void
file_connection(const correlator_t *correlator, const link_t *link, const path_t *path, const gprs_pdu_t *pdu,
                subscriber_t *subscriber)
{
    if (pdu->interface == INTERFACE_GB)
        node_ids_add(correlator->node_ids, NODE_TLLI, link->key, pdu->tlli & TLLI_BITS, subscriber, INTERFACE_GB);
    else if (pdu->source_reference)
        node_ids_add(correlator->node_ids, NODE_SCCP_REFERENCE, link->key ^ path->source.address, pdu->source_reference,
                     subscriber, INTERFACE_IU);
}

static subscriber_t *
on_network(const correlator_t *correlator, const path_t *path, const gprs_pdu_t *pdu, const nas_message_t *nas)
{
    link_t *link = links_get(correlator->links, LINK_NODES, path);
    bool is_request = nas_is_gprs_request(nas->type);
    subscriber_t *subscriber = is_request ? by_identity(correlator, nas) : NULL;

    /* A P-TMSI is unique only in its routeing area, so a request with an unknown one is another UE's. */
    if (!subscriber && !(is_request && pdu->interface == INTERFACE_GB && nas->gprs.has_p_tmsi))
        subscriber = by_connection(correlator, link, path, pdu);
    if (!subscriber && nas->type)
        subscriber = directory_add(correlator->directory);
    if (subscriber)
        subscriber = directory_claim_imsi(correlator->directory, subscriber, nas->imsi ? nas->imsi : pdu->imsi);
    file_connection(correlator, link, path, pdu, subscriber);
    if (subscriber && pdu->interface == INTERFACE_GB && nas->direction == DIRECTION_DOWNLINK && nas->gprs.has_p_tmsi)
        node_ids_add(correlator->node_ids, NODE_TLLI, link->key, nas->gprs.p_tmsi & TLLI_BITS, subscriber,
                     INTERFACE_GB);
    return subscriber;
}

/* The UE will name itself by this P-TMSI and routeing area, here and on its return to LTE. */
static void
file_identity(const correlator_t *correlator, subscriber_t *subscriber, const nas_message_t *nas)
{
    gprs_id_t id = nas->gprs;

    if (nas->direction == DIRECTION_DOWNLINK && !id.has_p_tmsi && subscriber->p_tmsi)
        gprs_set_p_tmsi(&id, subscriber->p_tmsi);
    if (!id.has_p_tmsi ||
        (nas->direction == DIRECTION_UPLINK && directory_by_gprs_id(correlator->directory, id) == subscriber))
        return;
    subscriber->p_tmsi = id.p_tmsi;
    directory_file_mapped(correlator->directory, subscriber, gprs_to_mapped_guti(id));
}

void
correlate_gprs(const correlator_t *correlator, const path_t *path, const gprs_pdu_t *pdu)
{
    bool in_log = pdu->interface == INTERFACE_UNKNOWN;
    event_t event = capture_event(correlator->capture, EVENT_GPRS, NULL, in_log ? VANTAGE_NAS : VANTAGE_S1);
    nas_message_t *nas = &event.nas;
    plmn_t plmn = in_log ? device_gprs_plmn(correlator, path, pdu->plmn) : pdu->plmn;

    if (!nas_read_gprs(pdu->message, nas))
        *nas = (nas_message_t){0};
    if (in_log && !nas->type)
        return;
    if (pdu->interface == INTERFACE_GB && nas_is_gprs_request(nas->type) && !nas->imsi)
        gprs_set_tlli(&nas->gprs, pdu->tlli);

    subscriber_t *known = in_log && nas->direction == DIRECTION_UPLINK ? by_identity(correlator, nas) : NULL;
    subscriber_t *subscriber = in_log ? device_gprs_owner(correlator, path, known, nas->imsi, &event.doubts)
                                      : on_network(correlator, path, pdu, nas);

    if (!subscriber || !nas->type)
        return;
    event.name = nas->name;
    event.direction = nas->direction;
    event.connection.tai = (tai_t){.plmn = plmn, .system = SYSTEM_GPRS};

    uint32_t copy_of = copies_check_gprs(correlator->capture, subscriber, pdu->message);

    if (!copy_of)
        file_identity(correlator, subscriber, nas);
    EMIT(correlator->sink, gprs, subscriber, &event, pdu->interface, copy_of);
}
