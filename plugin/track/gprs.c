/* Follows a UE through routeing area updates and GPRS attaches: on Gb, on Iu, and in its own log.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "track/device.h"
#include "track/directory.h"
#include "track/joins.h"
#include "track/links.h"
#include "track/step.h"

#define TLLI_BITS 0x3fffffffu /* the same in a local and a foreign TLLI */

static subscriber_t *
by_identity(analysis_t *analysis, const nas_message_t *nas)
{
    subscriber_t *ue = directory_by_imsi(analysis, nas->imsi);

    ue = ue ? ue : joins_by_gprs_id(analysis, nas->gprs);
    return ue ? ue : joins_by_gprs_id(analysis, nas->additional_gprs);
}

/* On Gb a UE is known by its TLLI. On Iu each end has its own reference for the UE's connection. */
static subscriber_t *
by_connection(analysis_t *analysis, const link_t *link, const path_t *path, const gprs_pdu_t *pdu)
{
    if (pdu->interface == INTERFACE_GB)
        return joins_find(analysis, JOIN_TLLI, link->key, pdu->tlli & TLLI_BITS).ue;
    if (!pdu->destination_reference)
        return NULL;
    return joins_find(analysis, JOIN_SCCP_REFERENCE, link->key ^ path->destination.address, pdu->destination_reference)
        .ue;
}

static void
file_connection(analysis_t *analysis, const link_t *link, const path_t *path, const gprs_pdu_t *pdu, subscriber_t *ue)
{
    if (pdu->interface == INTERFACE_GB)
        joins_add(analysis, JOIN_TLLI, link->key, pdu->tlli & TLLI_BITS, ue, INTERFACE_GB);
    else if (pdu->source_reference)
        joins_add(analysis, JOIN_SCCP_REFERENCE, link->key ^ path->source.address, pdu->source_reference, ue,
                  INTERFACE_IU);
}

static subscriber_t *
on_network(analysis_t *analysis, const path_t *path, const gprs_pdu_t *pdu, const nas_message_t *nas)
{
    link_t *link = link_get(analysis, LINK_NODES, path);
    bool is_request = nas_is_gprs_request(nas->type);
    subscriber_t *ue = is_request ? by_identity(analysis, nas) : NULL;

    /* A P-TMSI is unique only in its routeing area, so a request with an unknown one is another UE's. */
    if (!ue && !(is_request && pdu->interface == INTERFACE_GB && nas->gprs.has_p_tmsi))
        ue = by_connection(analysis, link, path, pdu);
    if (!ue && nas->type)
        ue = directory_add(analysis);
    if (ue)
        ue = directory_claim_imsi(analysis, ue, nas->imsi ? nas->imsi : pdu->imsi);
    file_connection(analysis, link, path, pdu, ue);
    if (ue && pdu->interface == INTERFACE_GB && nas->direction == DIRECTION_DOWNLINK && nas->gprs.has_p_tmsi)
        joins_add(analysis, JOIN_TLLI, link->key, nas->gprs.p_tmsi & TLLI_BITS, ue, INTERFACE_GB);
    return ue;
}

/* The UE will name itself by this P-TMSI and routeing area, here and on its return to LTE. */
static void
file_identity(analysis_t *analysis, subscriber_t *ue, const nas_message_t *nas)
{
    gprs_id_t id = nas->gprs;

    if (nas->direction == DIRECTION_DOWNLINK && !id.has_p_tmsi && ue->p_tmsi)
        gprs_set_p_tmsi(&id, ue->p_tmsi);
    if (!id.has_p_tmsi || (nas->direction == DIRECTION_UPLINK && joins_by_gprs_id(analysis, id) == ue))
        return;
    ue->p_tmsi = id.p_tmsi;
    joins_alias(analysis, ue, gprs_to_mapped_guti(id));
}

static bool
is_copy(const analysis_t *analysis, const subscriber_t *ue, uint32_t print)
{
    return ue->recent[0].frame && ue->recent[0].print == print &&
           (uint32_t)(analysis->time / 1000) - ue->recent[0].milliseconds <= 1000;
}

void
analysis_gprs(analysis_t *analysis, const path_t *path, const gprs_pdu_t *pdu)
{
    bool in_log = pdu->interface == INTERFACE_UNKNOWN;
    event_t event = analysis_event(analysis, EVENT_GPRS, NULL, in_log ? VANTAGE_NAS : VANTAGE_S1);
    nas_message_t *nas = &event.nas;
    plmn_t plmn = in_log ? device_gprs_plmn(analysis, path, pdu->plmn) : pdu->plmn;

    if (!nas_read_gprs(pdu->message, nas))
        *nas = (nas_message_t){0};
    if (in_log && !nas->type)
        return;
    if (pdu->interface == INTERFACE_GB && nas_is_gprs_request(nas->type) && !nas->imsi)
        gprs_set_tlli(&nas->gprs, pdu->tlli);

    subscriber_t *known = in_log && nas->direction == DIRECTION_UPLINK ? by_identity(analysis, nas) : NULL;
    subscriber_t *ue = in_log ? device_gprs_owner(analysis, path, known, nas->imsi, &event.doubts)
                              : on_network(analysis, path, pdu, nas);
    uint32_t print = (uint32_t)fingerprint(pdu->message);

    if (!ue || !nas->type)
        return;
    event.name = nas->name;
    event.direction = nas->direction;
    event.connection.tai = (tai_t){.plmn = plmn, .system = SYSTEM_GPRS};

    core_view_t *view = arena_new(&analysis->arena, core_view_t);
    result_t *result = NULL;

    if (is_copy(analysis, ue, print)) {
        result = results_add(analysis, ue, &event);
        result->copy_of = ue->recent[0].frame;
    } else {
        ue->recent[0] = (recent_t){print, analysis->frame, 0, (uint32_t)(analysis->time / 1000)};
        file_identity(analysis, ue, nas);
        result = step(analysis, ue, NULL, &event);
    }
    if (result->core)
        *view = *result->core;
    view->interface = in_log ? "Um/Uu" : interface_name(pdu->interface);
    view->step = "TS 23.401 5.3.3.3, 5.3.3.6 or annex D";
    view->procedure_frame = ue->last_request ? ue->last_request->frame : 0;
    result->core = view;
}
