/* Follows what a modem's own log says of one SIM beside its messages.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "correlate/log/modem.h"

#include "correlate/log/device.h"

#define RESTART_MIN SECONDS(30) /* a modem and its logger need longer to start again */

/* NULL where the log mixes two SIMs, and doesn't say whose a record is. */
static subscriber_t *
only_subscriber(const device_t *device)
{
    return device->sims.count == 1 ? subscriber_resolve(device->sims.subscribers[0]) : NULL;
}

/* While a UE is in 5G, its EMM state says nothing about it. */
static void
conclude(const correlator_t *correlator, const device_t *device, event_kind_t kind)
{
    subscriber_t *subscriber = only_subscriber(device);

    if (subscriber && subscriber_ue(subscriber)->registration.system != SYSTEM_5GS)
        correlator_conclude(correlator, subscriber, kind);
}

static bool
has_no_cell(modem_status_t status)
{
    return modem_is_in(status, MODEM_DEREGISTERED, MODEM_DEREGISTERED_NO_CELL) ||
           modem_is_in(status, MODEM_REGISTERED, MODEM_NO_CELL);
}

/* Switching off takes the radio down, and a registered modem detaches first. Losing coverage looks much the same. */
static bool
may_be_off(modem_status_t status)
{
    return status.state == MODEM_NULL || status.state == MODEM_DEREGISTERED_INITIATED ||
           modem_is_in(status, MODEM_DEREGISTERED, MODEM_NO_IMSI) ||
           modem_is_in(status, MODEM_DEREGISTERED, MODEM_DEREGISTERED_NO_CELL);
}

static void
take_state(const correlator_t *correlator, log_t *log, const modem_record_t *record)
{
    modem_t *modem = &log->device->modem;
    modem_status_t before = modem->view.status;
    modem_status_t status = {true, (uint8_t)modem_fact(record, FACT_EMM_STATE),
                             (uint8_t)modem_fact(record, FACT_EMM_SUBSTATE)};

    modem_note_status(modem, status, record->time);
    modem->guti = (guti_t){.plmn = modem_fact(record, FACT_GUTI_PLMN),
                           .m_tmsi = modem_fact(record, FACT_M_TMSI),
                           .mme_group = (uint16_t)modem_fact(record, FACT_MME_GROUP),
                           .mme_code = (uint8_t)modem_fact(record, FACT_MME_CODE)};
    if (has_no_cell(status))
        cells_leave(&log->cells);
    if (may_be_off(status))
        modem->view.on_since = 0;
    else if (!modem->view.on_since)
        modem->view.on_since = correlator->capture->frame;
    if (status.state == MODEM_NULL ||
        (before.state == MODEM_DEREGISTERED_INITIATED && modem_is_deregistered(status) && may_be_off(status)))
        conclude(correlator, log->device, EVENT_SWITCH_OFF);
}

/* A modem reads its USIM when it is switched on. */
static void
take_usim(const correlator_t *correlator, device_t *device)
{
    modem_status_t status = device->modem.view.status;

    device->modem.view.on_since = 0;
    if (!status.is_known || modem_is_deregistered(status))
        conclude(correlator, device, EVENT_SWITCH_OFF);
}

/* Loggers lose records without a trace. A modem that is in normal service, where only an Accept could have put it, has
 * had one that the log lacks. */
static void
check_answer(const correlator_t *correlator, device_t *device)
{
    modem_t *modem = &device->modem;
    const subscriber_t *subscriber = only_subscriber(device);
    const request_t *request = subscriber ? ue_pending(subscriber_ue(subscriber))->request : NULL;

    modem->checks_answer = false;
    if (!request || request->time > modem->view.settled_time || nas_is_service_request(request->type) ||
        !modem_is_in(modem->view.status, MODEM_REGISTERED, MODEM_NORMAL_SERVICE))
        return;

    const ue_t *ue = subscriber_ue(subscriber);

    if (request->type == NAS_ATTACH_REQUEST ||
        (modem->guti.plmn && guti_is_set(ue->identity.guti) && !guti_matches(modem->guti, ue->identity.guti)) ||
        tai_list_holds(ue->registration.tai_list, request->connection.tai) == TRI_NO)
        conclude(correlator, device, EVENT_LOST_TRACK);
}

static void
take_cell(const correlator_t *correlator, log_t *log, const modem_record_t *record)
{
    serving_cell_t cell = {
        .time = record->time,
        .tai = {.plmn = modem_fact(record, FACT_PLMN), .tac = (uint16_t)modem_fact(record, FACT_TAC)},
        .id = modem_fact(record, FACT_CELL),
        .arfcn = modem_fact(record, FACT_ARFCN),
        .pci = (uint16_t)modem_fact(record, FACT_PCI),
    };

    cells_camp(&log->cells, &cell);
    if (cell.tai.plmn && only_subscriber(log->device))
        journal_relocate(correlator, &log->device->journal, cell.tai, cell.id);
}

/* Both values are negative, and are rounded to whole decibels. */
static void
take_signal(modem_t *modem, const modem_record_t *record)
{
    modem->view.rsrp = (int16_t)(modem_rsrp(modem_fact(record, FACT_RSRP) & 0xfff) - 0.5);
    modem->view.rsrq = (int8_t)(modem_rsrq(modem_fact(record, FACT_RSRQ) & 0x3ff) - 0.5);
    modem->signal_time = record->time;
}

void
correlate_modem(const correlator_t *correlator, const path_t *path, const modem_record_t *record)
{
    link_t *link = links_get(correlator->links, LINK_LOG, path);
    log_t *log = log_of(correlator, link);
    device_t *device = device_of(correlator, log);
    modem_t *modem = &device->modem;
    modem_kind_t kind = modem_fact(record, FACT_KIND);

    modem->is_present = true;
    device->sims.is_one |= path->is_one_sim;
    if (ABS(record->time - modem->record_time) > RESTART_MIN)
        modem->view.on_since = 0;
    modem->record_time = record->time;
    if (kind != MODEM_SIGNAL && modem->checks_answer && record->time - modem->view.settled_time > STATE_LEAD)
        check_answer(correlator, device);

    switch (kind) {
    case MODEM_SERVING_CELL:
        take_cell(correlator, log, record);
        break;
    case MODEM_EMM_STATE:
        take_state(correlator, log, record);
        break;
    case MODEM_SIGNAL:
        take_signal(modem, record);
        break;
    case MODEM_USIM:
        take_usim(correlator, device);
        break;
    case MODEM_GAP:
        link->loss_frame = correlator->capture->frame;
        modem->view.on_since = 0;
        cells_leave(&log->cells);
        break;
    default:
        break;
    }
}
