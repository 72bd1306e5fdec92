/* A device's own log, where NAS stands both inside RRC and beside it.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "correlate/log/device.h"

#include "correlate/log/hindsight.h"
#include "correlate/nas_pdu.h"

#define QUIET_SPELL SECONDS(30)
#define BUSY_RUN 30
#define PAUSE_MIN MINUTES(5)

log_t *
log_of(const correlator_t *correlator, link_t *link)
{
    if (!link->log)
        link->log = wmem_new0(correlator->capture->memory, log_t);
    return link->log;
}

device_t *
device_of(const correlator_t *correlator, log_t *log)
{
    if (!log->device)
        log->device = wmem_new0(correlator->capture->memory, device_t);
    return log->device;
}

/* A phone in a live network hears the paging of others all the time. If that stops for minutes, so has the logger, or
 * else the phone has left LTE. */
bool
log_was_paused(log_t *log, const radio_pdu_t *pdu, usec_t time)
{
    usec_t silence = time - log->time;
    bool was_busy = log->paging_run >= BUSY_RUN;

    log->time = time;
    if (silence > QUIET_SPELL)
        log->paging_run = 0;
    log->paging_run += pdu->kind == RADIO_PAGING && log->paging_run < BUSY_RUN;
    return was_busy && silence >= PAUSE_MIN;
}

plmn_t
device_gprs_plmn(const correlator_t *correlator, const path_t *path, plmn_t broadcast)
{
    log_t *log = log_of(correlator, links_get(correlator->links, LINK_LOG, path));

    if (broadcast)
        log->gprs_plmn = broadcast;
    return log->gprs_plmn;
}

subscriber_t *
device_gprs_owner(const correlator_t *correlator, const path_t *path, subscriber_t *known, imsi_t imsi,
                  doubt_set_t *doubts)
{
    sims_t *sims = &device_of(correlator, log_of(correlator, links_get(correlator->links, LINK_LOG, path)))->sims;
    subscriber_t *last = subscriber_resolve(sims->subscribers[0]);
    subscriber_t *subscriber = known                           ? known
                               : last && !(imsi && last->imsi) ? last
                                                               : directory_add(correlator->directory);
    const request_t *pending = ue_pending(subscriber_ue(subscriber))->request;

    /* Without an identity it goes to the SIM that was active last, which is sure only for the answer to its request. */
    if (!known && sims->count > 1 && !(pending && nas_is_gprs_request(pending->type)))
        *doubts |= UNLESS(OTHER_UE);
    subscriber = directory_claim_imsi(correlator->directory, subscriber, imsi);
    sims_touch(sims, subscriber);
    return subscriber;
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
    if (device->has_unsent_request || !device->shows_connections || rrc->system != glance->pdu->system) {
        event->connection = (connection_t){0};
        event->vantage = event->provisional ? VANTAGE_UE : VANTAGE_NAS;
    }
    if (!rrc->open) { /* a detach from idle may be sent in any cell */
        event->connection.tai = (tai_t){0};
        event->connection.cell = 0;
    }
    if (!event->connection.tai.plmn && device->sims.count <= 1 && glance->nas.system == SYSTEM_EPS)
        cells_locate_record(&radio->log->cells, &event->connection);
    event->from_idle = !is_request ? TRI_NO : event->connection.id ? TRI_YES : TRI_UNKNOWN;
}

/* A record without a header was sent without one only in a log that has been seen to keep them. */
static void
review_header(device_t *device, event_t *event)
{
    /* Some keep it only where there is nothing to decipher. */
    if (event->header == HEADER_CIPHERED || (event->header == HEADER_PROTECTED && event->direction == DIRECTION_UPLINK))
        device->keeps_header[event->direction] = true;
    if (!event->header && device->keeps_header[event->direction] && !device->strips_headers &&
        event->vantage == VANTAGE_NAS)
        event->protection = PROTECTION_NONE;
}

/* True if the record only repeats the ESM part of an attach message. */
static bool
take_extract(const radio_t *radio, const glance_t *glance, event_t *event)
{
    const journal_entry_t *container =
        journal_find_container(radio->correlator->capture, &radio->device->journal, glance);

    if (!container)
        return false;
    event->kind = EVENT_OTHER;
    event->name = glance->nas.name;
    event->direction = container->event.direction;
    EMIT(radio->correlator->sink, copy, subscriber_resolve(container->subscriber), event, container->event.frame);
    return true;
}

void
device_take_nas(const radio_t *radio, const glance_t *glance, event_t *event)
{
    const correlator_t *correlator = radio->correlator;
    device_t *device = radio->device;
    rrc_t *rrc = radio->rrc;
    bool in_rrc = radio->pdu->kind != RADIO_NAS;
    form_t form = journal_form(glance, in_rrc);
    journal_entry_t *original = journal_find(correlator->capture, &device->journal, glance, event->direction, form);
    guti_t s_tmsi = event->from_idle == TRI_YES ? rrc->s_tmsi : (guti_t){0};

    if (!in_rrc && !original && take_extract(radio, glance, event))
        return;
    if (!original && device->sims.count == SIMS_MAX)
        hindsight_review(correlator, &device->journal, &glance->nas);

    subscriber_t *subscriber =
        original ? subscriber_resolve(original->subscriber)
                 : sims_owner(correlator, &device->sims, glance, rrc->open ? subscriber_resolve(rrc->subscriber) : NULL,
                              s_tmsi, &event->doubts);

    if (in_rrc && event->direction == DIRECTION_UPLINK) {
        device->has_nas_in_rrc = device->shows_connections = true;
        device->has_unsent_request = false;
    } else if (!in_rrc && !original) {
        place_record(radio, glance, event);
    }
    /* A service request was given to a UE before RRC showed whose it is. */
    if (original && nas_is_service_request(glance->nas.type) && guti_is_set(s_tmsi) &&
        original->before->identity.is_certain && directory_by_guti(correlator->directory, s_tmsi, 0) != subscriber)
        event->doubts |= UNLESS(OTHER_UE);

    /* A connection that a second SIM may have opened is that SIM's to its end. */
    if (in_rrc && event->from_idle == TRI_YES)
        rrc->may_be_foreign = event->doubts & UNLESS(OTHER_UE) && device->sims.count == 1;
    else if (rrc->open && rrc->may_be_foreign && event->direction == DIRECTION_DOWNLINK)
        event->doubts |= UNLESS(OTHER_UE);

    subscriber = nas_pdu_read(correlator, subscriber, radio->link, glance, !in_rrc, event);
    device->strips_headers |= original && glance->nas.type != NAS_SERVICE_REQUEST &&
                              (original->forms | form) == (FORM_BARE | FORM_WITH_HEADER);
    if (!in_rrc)
        review_header(device, event);
    if (in_rrc)
        rrc->subscriber = subscriber;
    sims_touch(&device->sims, subscriber);
    event->shares_log = device->sims.count > 1;
    if (event->shares_log) /* the log doesn't say whose state it holds */
        event->modem = NULL;
    if (original)
        event->modem = original->event.modem;
    if (event->kind == EVENT_NAS && (!original || original->event.kind != EVENT_NAS))
        modem_note_message(&device->modem, event);
    if (original)
        journal_merge(correlator->sink, &device->journal, original, event, glance, form);
    else
        journal_add(correlator, &device->journal, subscriber, radio->link, event, glance, form);
}
