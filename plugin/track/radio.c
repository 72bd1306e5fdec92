/* Follows the UEs of a device's log or of a sniffer's capture (TS 36.331): turns RRC and NAS records into events.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "track/cells.h"
#include "track/directory.h"
#include "track/journal.h"
#include "track/links.h"
#include "track/radio.h"
#include "track/sims.h"

#define SETUP_DELAY SECONDS(5) /* from the connection request to its first NAS message */

/* One RRC connection after the other: a device's, or those of one RNTI. */
typedef struct {
    connection_t connection;
    ue_t *ue;
    guti_t s_tmsi;
    usec_t requested;
    uint64_t first_print; /* of the NAS message that opened it */
    plmn_t plmn;          /* chosen before a handover */
    bool open;
    bool awaits_nas;
    bool moved; /* to a cell whose TAI is still to be found */
} rrc_t;

/* What only a device's own log needs. */
typedef struct {
    rrc_t rrc;
    sims_t sims;
    journal_t journal;
    bool has_nas_in_rrc;
    bool shows_connections;
    bool has_unsent_request;
    bool strips_headers;
    bool keeps_header[DIRECTION_DOWNLINK + 1];
} device_t;

typedef struct log {
    uint32_t frame; /* the last that was read */
    cells_t cells;
    plmn_t gprs_plmn; /* of the last 2G cell since LTE */
    device_t *device;
    wmem_map_t *by_rnti;
} log_t;

/* One record on its way. */
typedef struct {
    analysis_t *analysis;
    const radio_pdu_t *pdu;
    link_t *link;
    log_t *log;
    device_t *device; /* NULL where the capture has many UEs */
    rrc_t *rrc;
} radio_t;

static log_t *
log_of(analysis_t *analysis, link_t *link)
{
    if (!link->log)
        link->log = wmem_new0(analysis->memory, log_t);
    return link->log;
}

static device_t *
device_of(analysis_t *analysis, log_t *log)
{
    if (!log->device)
        log->device = wmem_new0(analysis->memory, device_t);
    return log->device;
}

plmn_t
radio_gprs_plmn(analysis_t *analysis, const path_t *path, plmn_t broadcast)
{
    log_t *log = log_of(analysis, link_get(analysis, LINK_LOG, path));

    if (broadcast)
        log->gprs_plmn = broadcast;
    return log->gprs_plmn;
}

ue_t *
radio_gprs_owner(analysis_t *analysis, const path_t *path, ue_t *known, imsi_t imsi, doubt_set_t *doubts)
{
    sims_t *sims = &device_of(analysis, log_of(analysis, link_get(analysis, LINK_LOG, path)))->sims;
    ue_t *last = directory_resolve(sims->ues[0]);
    ue_t *ue = known ? known : last && !(imsi && last->imsi) ? last : directory_add(analysis);
    const request_t *pending = ue->context.pending.request;

    /* Without an identity it goes to the SIM that was active last, which is sure only for the answer to its request. */
    if (!known && sims->count > 1 && !(pending && nas_is_gprs_request(pending->type)))
        *doubts |= UNLESS(OTHER_UE);
    ue = directory_claim_imsi(analysis, ue, imsi);
    sims_touch(sims, ue);
    return ue;
}

static void
find_connection(radio_t *radio)
{
    wmem_allocator_t *memory = radio->analysis->memory;
    log_t *log = radio->log;
    gpointer rnti = GUINT_TO_POINTER(radio->pdu->rnti);

    if (!radio->pdu->has_rnti) {
        radio->device = device_of(radio->analysis, log);
        radio->rrc = &log->device->rrc;
        return;
    }
    if (!log->by_rnti)
        log->by_rnti = wmem_map_new(memory, g_direct_hash, g_direct_equal);
    radio->rrc = wmem_map_lookup(log->by_rnti, rnti);
    if (!radio->rrc) {
        radio->rrc = wmem_new0(memory, rrc_t);
        wmem_map_insert(log->by_rnti, rnti, radio->rrc);
    }
}

static event_t
new_event(const radio_t *radio, event_kind_t kind)
{
    event_t event = analysis_event(radio->analysis, kind, radio->pdu->name, radio->device ? VANTAGE_UE : VANTAGE_AIR);

    event.direction = radio->pdu->direction;
    event.connection = radio->rrc->connection;
    return event;
}

static void
open_connection(const radio_t *radio)
{
    const radio_pdu_t *pdu = radio->pdu;

    *radio->rrc = (rrc_t){
        .connection = {.id = ++radio->analysis->connection_count,
                       .access = pdu->access,
                       .mode = pdu->narrowband                     ? MODE_NB_S1
                               : pdu->access || pdu->selected_plmn ? MODE_NORMAL
                                                                   : MODE_UNKNOWN},
        .s_tmsi = pdu->s_tmsi,
        .requested = radio->analysis->time,
        .open = true,
        .awaits_nas = pdu->kind == RADIO_REQUEST || pdu->kind == RADIO_SETUP_COMPLETE,
    };
    cells_locate(&radio->log->cells, pdu, 0, &radio->rrc->connection);
    if (radio->device)
        radio->device->has_unsent_request = false;
}

static void
complete_setup(const radio_t *radio)
{
    const radio_pdu_t *pdu = radio->pdu;
    rrc_t *rrc = radio->rrc;
    uint64_t print = pdu->nas_count ? fingerprint(pdu->nas[0].octets) : 0;
    bool is_recent = radio->analysis->time - rrc->requested <= SETUP_DELAY;

    /* Its request may be missing from the log; or this may be a retransmission. */
    if (!rrc->open || !is_recent || (!rrc->awaits_nas && print != rrc->first_print))
        open_connection(radio);
    rrc->first_print = print;
    if (guti_is_set(pdu->s_tmsi))
        rrc->s_tmsi = pdu->s_tmsi;
    cells_locate(&radio->log->cells, pdu, 0, &rrc->connection);
}

static void
take_event(const radio_t *radio, ue_t *ue, const event_t *event)
{
    if (ue && radio->device)
        journal_add(radio->analysis, &radio->device->journal, ue, radio->link, event, NULL, 0);
    else if (ue)
        step(radio->analysis, ue, radio->link, event);
}

/* The UE that an RRC message without NAS is about. Before its first NAS message, that is the one that asked. */
static ue_t *
connected_ue(const radio_t *radio)
{
    const device_t *device = radio->device;
    ue_t *last = device && device->sims.count ? directory_resolve(device->sims.ues[0]) : NULL;

    if (radio->rrc->ue)
        return directory_resolve(radio->rrc->ue);
    if (!device)
        return directory_by_guti(radio->analysis, radio->rrc->s_tmsi, 0);
    return last && (device->sims.count == 1 || last->context.pending.request) ? last : NULL;
}

/* What RRC has shown about a NAS record that stands outside it. */
static void
place_record(const radio_t *radio, const glance_t *glance, event_t *event)
{
    device_t *device = radio->device;
    rrc_t *rrc = radio->rrc;
    bool is_request = nas_is_request(glance->nas.type);

    if (is_request && device->has_nas_in_rrc) {
        event->provisional = device->has_unsent_request = true;
    } else if (is_request) {
        device->shows_connections = rrc->open && rrc->awaits_nas && event->time - rrc->requested <= SETUP_DELAY;
        rrc->awaits_nas &= !device->shows_connections;
    }
    if (device->has_unsent_request || !device->shows_connections) {
        event->connection = (connection_t){0};
        event->vantage = event->provisional ? VANTAGE_UE : VANTAGE_NAS;
    }
    event->from_idle = !is_request ? TRI_NO : event->connection.id ? TRI_YES : TRI_UNKNOWN;
}

/* A record without a header was sent without one only in a log that has been seen to keep them. */
static void
review_header(device_t *device, event_t *event)
{
    /* Some keep it only where there is nothing to decipher. */
    if (event->header == HEADER_CIPHERED || (event->header == HEADER_PROTECTED && event->direction == DIRECTION_UPLINK))
        device->keeps_header[event->direction] = true;
    if (!event->header && device->keeps_header[event->direction] && !device->strips_headers && !device->has_nas_in_rrc)
        event->protection = PROTECTION_NONE;
}

static void
take_device_nas(const radio_t *radio, const glance_t *glance, event_t *event)
{
    analysis_t *analysis = radio->analysis;
    device_t *device = radio->device;
    rrc_t *rrc = radio->rrc;
    bool in_rrc = radio->pdu->kind != RADIO_NAS;
    form_t form = in_rrc ? FORM_IN_RRC : glance->envelope.header ? FORM_WITH_HEADER : FORM_BARE;
    journal_entry_t *original = journal_find(analysis, &device->journal, glance, event->direction, form);
    guti_t s_tmsi = event->from_idle == TRI_YES ? rrc->s_tmsi : (guti_t){0};
    ue_t *ue = original ? directory_resolve(original->ue)
                        : sims_owner(analysis, &device->sims, glance, rrc->open ? directory_resolve(rrc->ue) : NULL,
                                     s_tmsi, &event->doubts);

    if (in_rrc && event->direction == DIRECTION_UPLINK) {
        device->has_nas_in_rrc = device->shows_connections = true;
        device->has_unsent_request = false;
    } else if (!in_rrc && !original) {
        place_record(radio, glance, event);
    }
    /* A service request was given to a UE before RRC showed whose it is. */
    if (original && nas_is_service_request(glance->nas.type) && guti_is_set(s_tmsi) && original->before.guti_certain &&
        directory_by_guti(analysis, s_tmsi, 0) != ue)
        event->doubts |= UNLESS(OTHER_UE);

    ue = intake_read(analysis, ue, radio->link, glance, !in_rrc, event);
    device->strips_headers |= original && (original->forms | form) == (FORM_BARE | FORM_WITH_HEADER);
    if (!in_rrc)
        review_header(device, event);
    if (in_rrc)
        rrc->ue = ue;
    sims_touch(&device->sims, ue);
    if (original)
        journal_merge(analysis, &device->journal, original, event, glance, form);
    else
        journal_add(analysis, &device->journal, ue, radio->link, event, glance, form);
}

static void
take_nas(const radio_t *radio, const nas_pdu_t *pdu)
{
    rrc_t *rrc = radio->rrc;
    glance_t glance = intake_glance(pdu, radio->pdu->direction);
    event_t event = new_event(radio, EVENT_NAS);
    ue_t *ue = directory_resolve(rrc->ue);

    if (radio->pdu->kind != RADIO_NAS) {
        bool opens = radio->pdu->kind == RADIO_SETUP_COMPLETE ||
                     (rrc->awaits_nas && event.direction == DIRECTION_UPLINK && radio->pdu->kind == RADIO_REQUEST);

        event.from_idle = tri(opens);
        rrc->awaits_nas = false;
    }
    if (radio->device) {
        take_device_nas(radio, &glance, &event);
        return;
    }
    if (!ue && event.direction == DIRECTION_UPLINK)
        ue = directory_by_message(radio->analysis, &glance.nas);
    if (!ue && !glance.nas.imsi && !glance.nas.guti.plmn)
        ue = directory_by_guti(radio->analysis, rrc->s_tmsi, 0);
    if (!ue) {
        ue = directory_add(radio->analysis);
        if (!glance.nas.imsi && !glance.nas.guti.plmn)
            ue->context.guti = rrc->s_tmsi;
    }
    rrc->ue = intake(radio->analysis, ue, radio->link, &glance, &event);
}

static void
page(const radio_t *radio)
{
    const radio_pdu_t *pdu = radio->pdu;
    event_t event = new_event(radio, EVENT_PAGING);

    event.connection = (connection_t){0};
    event.paged_by_imsi = pdu->imsi && !pdu->cs_domain;
    take_event(radio,
               pdu->imsi ? directory_by_imsi(radio->analysis, pdu->imsi)
                         : directory_by_guti(radio->analysis, pdu->s_tmsi, 0),
               &event);
}

static void
leave_cell(const radio_t *radio)
{
    rrc_t *rrc = radio->rrc;

    if (!rrc->moved)
        rrc->plmn = rrc->connection.tai.plmn;
    rrc->moved = true;
    rrc->connection.tai = (tai_t){0};
    rrc->connection.csg_cell = TRI_UNKNOWN;
    if (radio->device && radio->pdu->kind == RADIO_HANDOVER)
        radio->log->cells.count = 0;
}

/* What the message means for the UE, apart from any NAS in it. */
static void
follow_connection(const radio_t *radio)
{
    const radio_pdu_t *pdu = radio->pdu;
    event_t event;

    switch (pdu->kind) {
    case RADIO_HANDOVER:
    case RADIO_REESTABLISHMENT:
        leave_cell(radio);
        event = new_event(radio, EVENT_HANDOVER);
        break;
    case RADIO_BEARER_SETUP:
        event = new_event(radio, EVENT_BEARERS);
        break;
    case RADIO_CIPHERED:
        event = new_event(radio, EVENT_UNREADABLE);
        event.security.unreadable = UNREADABLE_PDCP;
        break;
    case RADIO_REJECT:
    case RADIO_RELEASE:
        event = new_event(radio, EVENT_RELEASE);
        event.release = pdu->release;
        event.extended_wait = pdu->extended_wait;
        event.wait_for_cp_data = pdu->wait_for_cp_data;
        radio->rrc->open = false;
        break;
    default:
        return;
    }
    take_event(radio, connected_ue(radio), &event);
}

void
analysis_radio(analysis_t *analysis, const path_t *path, const radio_pdu_t *pdu)
{
    radio_t radio = {.analysis = analysis, .pdu = pdu, .link = link_get(analysis, LINK_LOG, path)};

    radio.log = log_of(analysis, radio.link);
    radio.log->gprs_plmn = 0;
    if (radio.link->loss_frame > radio.log->frame)
        radio.log->cells.count = 0; /* the damaged record may have been a SIB1 */
    radio.log->frame = analysis->frame;
    if (pdu->kind == RADIO_SIB1) {
        cells_note(&radio.log->cells, pdu, analysis->time);
        return;
    }
    find_connection(&radio);
    if (pdu->kind == RADIO_PAGING)
        page(&radio);
    else if (pdu->kind == RADIO_SETUP_COMPLETE)
        complete_setup(&radio);
    else if (pdu->kind == RADIO_REQUEST || (pdu->kind != RADIO_NAS && pdu->nas_count && !radio.rrc->open))
        open_connection(&radio);
    else if (radio.rrc->moved && pdu->kind != RADIO_NAS && pdu->nas_count && pdu->direction == DIRECTION_UPLINK)
        cells_locate(&radio.log->cells, pdu, radio.rrc->plmn, &radio.rrc->connection);

    for (size_t i = 0; i < pdu->nas_count; i++)
        take_nas(&radio, &pdu->nas[i]);
    follow_connection(&radio);
}
