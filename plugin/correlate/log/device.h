/* A device's own log, where NAS stands both inside RRC and beside it.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_CORRELATE_LOG_DEVICE_H
#define EMM_TAU_CORRELATE_LOG_DEVICE_H

#include "correlate/log/cells.h"
#include "correlate/log/journal.h"
#include "correlate/log/modem_state.h"
#include "correlate/log/sims.h"

#define SETUP_DELAY SECONDS(5) /* from the connection request to its first NAS message */

/* One RRC connection after the other: a device's, or those of one RNTI. */
typedef struct {
    connection_t connection;
    subscriber_t *subscriber;
    guti_t s_tmsi;
    usec_t requested;
    uint64_t first_print; /* of the NAS message that opened it */
    plmn_t plmn;          /* chosen before a handover */
    system_t system;
    bool open;
    bool awaits_nas;
    bool moved;          /* to a cell whose TAI is still to be found */
    bool may_be_foreign; /* it was opened with an identity that the log's one known UE doesn't hold */
} rrc_t;

/* What only a device's own log needs. */
typedef struct {
    rrc_t rrc;
    sims_t sims;
    journal_t journal;
    modem_t modem;
    bool has_nas_in_rrc;
    bool shows_connections;
    bool has_unsent_request;
    bool strips_headers;
    bool keeps_header[DIRECTION_DOWNLINK + 1];
} device_t;

typedef struct log {
    uint32_t frame; /* the last that was read */
    usec_t time;
    unsigned paging_run; /* paging messages since the last quiet spell */
    cells_t cells;
    bool has_plain_rrc; /* outside PDCP */
    plmn_t gprs_plmn;   /* of the last 2G cell since LTE */
    device_t *device;
    wmem_map_t *by_rnti;
} log_t;

/* One record on its way. */
typedef struct {
    const correlator_t *correlator;
    const radio_pdu_t *pdu;
    link_t *link;
    log_t *log;
    device_t *device; /* NULL where the capture has many UEs */
    rrc_t *rrc;
} radio_t;

log_t *log_of(const correlator_t *correlator, link_t *link);
device_t *device_of(const correlator_t *correlator, log_t *log);

/* Notes a record's time, and returns whether the logger was stopped before it. */
bool log_was_paused(log_t *log, const radio_pdu_t *pdu, usec_t time);

/* Finds the message's UE and its earlier copies, and takes the UE through it. */
void device_take_nas(const radio_t *radio, const glance_t *glance, event_t *event);

/* The PLMN of the 2G or 3G cell that the log last showed, or 0. `broadcast` is a new one, or 0. */
plmn_t device_gprs_plmn(const correlator_t *correlator, const path_t *path, plmn_t broadcast);

/* The device's UE that a GMM message belongs to. `known` is the one that its identity names, if any. */
subscriber_t *device_gprs_owner(const correlator_t *correlator, const path_t *path, subscriber_t *known, imsi_t imsi,
                                doubt_set_t *doubts);

#endif
