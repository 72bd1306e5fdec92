/* Follows RRC connections (TS 36.331), in a device's log or a sniffer's capture: turns their messages into events.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "correlate/log/rrc.h"

#include "correlate/log/device.h"
#include "correlate/nas_pdu.h"

static void
find_connection(radio_t *radio)
{
    wmem_allocator_t *memory = radio->correlator->capture->memory;
    log_t *log = radio->log;
    gpointer rnti = GUINT_TO_POINTER(radio->pdu->rnti);

    if (!radio->pdu->has_rnti) {
        radio->device = device_of(radio->correlator, log);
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
    event_t event =
        capture_event(radio->correlator->capture, kind, radio->pdu->name, radio->device ? VANTAGE_UE : VANTAGE_AIR);

    event.system = radio->pdu->system;
    event.falls_back = radio->pdu->falls_back;
    event.direction = radio->pdu->direction;
    event.connection = radio->rrc->connection;
    if (radio->device && event.system == SYSTEM_EPS) /* the states and the measurements are those of LTE */
        event.modem = modem_new_view(radio->correlator->capture, &radio->device->modem);
    return event;
}

static void
open_connection(const radio_t *radio)
{
    const radio_pdu_t *pdu = radio->pdu;

    *radio->rrc = (rrc_t){
        .connection = {.id = capture_next_connection(radio->correlator->capture),
                       .access = pdu->access,
                       .mode = pdu->narrowband                     ? MODE_NB_S1
                               : pdu->access || pdu->selected_plmn ? MODE_NORMAL
                                                                   : MODE_UNKNOWN},
        .s_tmsi = pdu->s_tmsi,
        .requested = radio->correlator->capture->time,
        .system = pdu->system,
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
    bool is_recent = radio->correlator->capture->time - rrc->requested <= SETUP_DELAY;

    /* Its request may be missing from the log; or this may be a retransmission. */
    if (!rrc->open || !is_recent || rrc->system != pdu->system || (!rrc->awaits_nas && print != rrc->first_print))
        open_connection(radio);
    rrc->first_print = print;
    if (guti_is_set(pdu->s_tmsi))
        rrc->s_tmsi = pdu->s_tmsi;
    cells_locate(&radio->log->cells, pdu, 0, &rrc->connection);
}

static void
take_event(const radio_t *radio, subscriber_t *subscriber, const event_t *event)
{
    if (subscriber && radio->device)
        journal_add(radio->correlator, &radio->device->journal, subscriber, radio->link, event, NULL, 0);
    else if (subscriber)
        EMIT(radio->correlator->sink, message, subscriber, radio->link, event);
}

/* The UE that an RRC message without NAS is about. Before its first NAS message, that is the one that asked. */
static subscriber_t *
connected_subscriber(const radio_t *radio)
{
    const device_t *device = radio->device;
    subscriber_t *last = device && device->sims.count ? subscriber_resolve(device->sims.subscribers[0]) : NULL;

    if (radio->rrc->subscriber)
        return subscriber_resolve(radio->rrc->subscriber);
    if (!device)
        return directory_by_guti(radio->correlator->directory, radio->rrc->s_tmsi, 0);
    return last && (device->sims.count == 1 || ue_pending(subscriber_ue(last))->request) ? last : NULL;
}

/* Older Qualcomm modems log a SERVICE REQUEST before they pack it: the eKSI, the last sequence number and a zero each
 * have an octet. Nothing in that can be taken at its word. */
static const nas_pdu_t *
blank_if_unpacked(const radio_t *radio, const nas_pdu_t *pdu)
{
    static const uint8_t blank_octets[] = {0xc7, 0, 0, 0};
    static const nas_pdu_t blank = {.octets = {blank_octets, sizeof blank_octets}};
    const uint8_t *octets = pdu->octets.data;

    return radio->pdu->kind == RADIO_NAS && pdu->octets.length == sizeof blank_octets && octets[0] == blank_octets[0] &&
                   octets[1] <= KSI_NO_KEY && octets[2] <= 0x1f && !octets[3]
               ? &blank
               : pdu;
}

static void
take_nas(const radio_t *radio, const nas_pdu_t *pdu)
{
    rrc_t *rrc = radio->rrc;
    glance_t glance = glance_at(blank_if_unpacked(radio, pdu), radio->pdu->direction);
    event_t event = new_event(radio, EVENT_NAS);
    subscriber_t *subscriber = subscriber_resolve(rrc->subscriber);

    if (radio->pdu->kind != RADIO_NAS) {
        bool opens = radio->pdu->kind == RADIO_SETUP_COMPLETE ||
                     (rrc->awaits_nas && event.direction == DIRECTION_UPLINK && radio->pdu->kind == RADIO_REQUEST);

        event.from_idle = tri(opens);
        rrc->awaits_nas = false;
    }
    if (radio->device) {
        device_take_nas(radio, &glance, &event);
        return;
    }
    if (!subscriber && event.direction == DIRECTION_UPLINK)
        subscriber = directory_by_message(radio->correlator->directory, &glance.nas);
    if (!subscriber && !glance.nas.imsi && !glance.nas.guti.plmn)
        subscriber = directory_by_guti(radio->correlator->directory, rrc->s_tmsi, 0);
    if (!subscriber)
        subscriber = correlator_add_subscriber(radio->correlator, &glance.nas, rrc->s_tmsi);
    rrc->subscriber = nas_pdu_emit(radio->correlator, subscriber, radio->link, &glance, &event);
}

static void
page(const radio_t *radio)
{
    const radio_pdu_t *pdu = radio->pdu;
    subscriber_t *subscriber = pdu->imsi ? directory_by_imsi(radio->correlator->directory, pdu->imsi)
                                         : directory_by_guti(radio->correlator->directory, pdu->s_tmsi, 0);

    if (!subscriber)
        return;

    event_t event = new_event(radio, EVENT_PAGING);

    event.connection = (connection_t){0};
    event.paged_by_imsi = pdu->imsi && !pdu->cs_domain;
    take_event(radio, subscriber, &event);
}

static void
leave_cell(const radio_t *radio)
{
    rrc_t *rrc = radio->rrc;

    if (!rrc->moved)
        rrc->plmn = rrc->connection.tai.plmn;
    rrc->moved = true;
    rrc->connection.tai = (tai_t){0};
    rrc->connection.cell = 0;
    rrc->connection.csg_cell = TRI_UNKNOWN;
    cells_leave(&radio->log->cells);
    if (radio->device && radio->pdu->kind == RADIO_HANDOVER)
        radio->log->cells.count = 0;
}

/* A PCI tells the cell of any message. Without one, the UE has read its new cell's SIB1 by the time that it sends. */
static void
find_cell_again(const radio_t *radio)
{
    rrc_t *rrc = radio->rrc;

    if (radio->pdu->has_pci || (rrc->moved && radio->pdu->direction == DIRECTION_UPLINK))
        cells_locate(&radio->log->cells, radio->pdu, rrc->moved ? rrc->plmn : rrc->connection.tai.plmn,
                     &rrc->connection);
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
        if (!connected_subscriber(radio))
            EMIT(radio->correlator->sink, unreadable, pdu->name, UNREADABLE_PDCP);
        break;
    case RADIO_REJECT:
    case RADIO_RELEASE:
        event = new_event(radio, EVENT_RELEASE);
        event.release = pdu->release;
        event.extended_wait = pdu->extended_wait;
        event.wait_for_cp_data = pdu->wait_for_cp_data;
        radio->rrc->open = false;
        cells_end_search(&radio->log->cells);
        break;
    default:
        return;
    }
    take_event(radio, connected_subscriber(radio), &event);
}

/* Some modems log a buffer that they never filled. */
static bool
is_all_zeros(const nas_pdu_t *pdu)
{
    for (size_t i = 0; i < pdu->octets.length; i++) {
        if (pdu->octets.data[i])
            return false;
    }
    return !pdu->truncated;
}

/* A modem logs a 5GSM message by itself as well as in its NAS TRANSPORT message. */
static bool
is_bare_5gsm(const nas_pdu_t *pdu)
{
    return pdu->system == SYSTEM_5GS && glance_at(pdu, DIRECTION_UNKNOWN).nas.n1.is_bare;
}

/* A log that has RRC in plain repeats it in its PDCP records, as ciphertext that Wireshark may take for any message. */
static bool
tells_nothing(const log_t *log, const radio_pdu_t *pdu)
{
    if (pdu->from_pdcp)
        return log->has_plain_rrc;
    return pdu->kind == RADIO_NAS && pdu->nas_count == 1 && (is_all_zeros(&pdu->nas[0]) || is_bare_5gsm(&pdu->nas[0]));
}

/* RRC of the other RAT that neither opens a connection nor carries NAS belongs to a secondary cell group. */
static bool
is_secondary(const radio_t *radio)
{
    const radio_pdu_t *pdu = radio->pdu;

    return pdu->system != radio->rrc->system && !pdu->nas_count && pdu->kind != RADIO_PAGING &&
           pdu->kind != RADIO_REQUEST && pdu->kind != RADIO_SETUP_COMPLETE &&
           (radio->rrc->open || pdu->system == SYSTEM_5GS);
}

void
correlate_radio(const correlator_t *correlator, const path_t *path, const radio_pdu_t *pdu)
{
    radio_t radio = {.correlator = correlator, .pdu = pdu, .link = links_get(correlator->links, LINK_LOG, path)};

    if (echoes_take_radio(correlator->echoes, radio.link, pdu))
        return;
    if (pdu->kind != RADIO_SIB1 && pdu->kind != RADIO_PAGING)
        directions_note(&radio.link->directions, pdu->direction, pdu->direction == DIRECTION_DOWNLINK,
                        correlator->capture->time);
    radio.log = log_of(correlator, radio.link);
    if (tells_nothing(radio.log, pdu))
        return;
    radio.log->has_plain_rrc |= !pdu->from_pdcp && !pdu->has_rnti && pdu->kind != RADIO_NAS;
    radio.log->gprs_plmn = 0;
    if (log_was_paused(radio.log, pdu, correlator->capture->time))
        radio.link->loss_frame = correlator->capture->frame;
    if (radio.link->loss_frame > radio.log->frame)
        radio.log->cells.count = 0; /* the damaged record may have been a SIB1 */
    radio.log->frame = correlator->capture->frame;
    if (pdu->kind == RADIO_SIB1) {
        cells_note(&radio.log->cells, pdu, correlator->capture->time);
        return;
    }
    find_connection(&radio);
    if (radio.device)
        radio.device->sims.is_one |= path->is_one_sim;
    if (is_secondary(&radio))
        return;
    if (pdu->kind != RADIO_NAS && pdu->nas_count && radio.rrc->system != pdu->system && radio.rrc->moved)
        radio.rrc->system = pdu->system; /* a handover has taken the connection there */
    if (pdu->kind == RADIO_PAGING)
        page(&radio);
    else if (pdu->kind == RADIO_SETUP_COMPLETE)
        complete_setup(&radio);
    else if (pdu->kind == RADIO_REQUEST ||
             (pdu->kind != RADIO_NAS && pdu->nas_count && (!radio.rrc->open || radio.rrc->system != pdu->system)))
        open_connection(&radio);
    else if (pdu->kind != RADIO_NAS && pdu->nas_count)
        find_cell_again(&radio);

    for (size_t i = 0; i < pdu->nas_count; i++)
        take_nas(&radio, &pdu->nas[i]);
    follow_connection(&radio);
}
