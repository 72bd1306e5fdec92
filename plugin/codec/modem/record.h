/* What we take from one record of a modem's log: a message for Wireshark's dissectors, and facts about it.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_CODEC_MODEM_RECORD_H
#define EMM_TAU_CODEC_MODEM_RECORD_H

#include "basics.h"

/* Saved captures hold the numbers of these two lists, so add only at their ends. */
typedef enum {
    MODEM_MESSAGE = 1,
    MODEM_SERVING_CELL,
    MODEM_EMM_STATE,
    MODEM_5GMM_STATE,
    MODEM_SIGNAL,
    MODEM_USIM,
    MODEM_EVENTS,
    MODEM_GAP,    /* records were skipped just before this one, and a NAS message may be among them */
    MODEM_SKIPPED /* ends the log, and counts the skipped records that no gap has counted */
} modem_kind_t;

typedef enum {
    FACT_KIND = 1,
    FACT_SIM, /* from 1; absent where the log doesn't say */
    FACT_LOG_CODE,
    FACT_ARFCN,
    FACT_PCI,
    FACT_PLMN, /* a plmn_t */
    FACT_TAC,
    FACT_CELL,
    FACT_BAND,
    FACT_EMM_STATE, /* a modem_state_t */
    FACT_EMM_SUBSTATE,
    FACT_5GMM_STATE,
    FACT_GUTI_PLMN,
    FACT_MME_GROUP,
    FACT_MME_CODE,
    FACT_M_TMSI,
    FACT_IMSI, /* its eight octets, as NAS codes them */
    FACT_RSRP, /* see modem_rsrp() */
    FACT_RSRQ,
    FACT_EVENT,
    FACT_EVENT_TIMER, /* of the event before it, like the next */
    FACT_EVENT_RRC_STATE,
    FACT_DAMAGED, /* this and the next three count skipped records */
    FACT_CUT,
    FACT_UNKNOWN_VERSION,
    FACT_ENCRYPTED,
    FACT_COUNT
} modem_fact_id_t;

typedef enum {
    MODEM_NULL,
    MODEM_DEREGISTERED,
    MODEM_REGISTERED_INITIATED,
    MODEM_REGISTERED,
    MODEM_TAU_INITIATED,
    MODEM_SERVICE_REQUEST_INITIATED,
    MODEM_DEREGISTERED_INITIATED
} modem_state_t;

typedef struct {
    modem_fact_id_t id;
    uint64_t value;
    uint16_t start; /* where a packet holds the value */
    uint16_t length;
} modem_fact_t;

#define MODEM_SIM_MAX 0x7fffff
#define MODEM_FACTS_MAX 256 /* only a report of events has more than a dozen */

typedef struct {
    int64_t offset;    /* in the file; no two records share one */
    usec_t time;       /* by the modem's clock, which starts in January 1980 until the network sets it */
    bool is_converted; /* by another tool, which has dropped all but the message and its channel */
    direction_t direction;
    const char *dissector; /* Wireshark's name for the one that reads the message; NULL without a message */
    octets_t message;
    size_t fact_count;
    modem_fact_t facts[MODEM_FACTS_MAX];
} modem_record_t;

static inline void
modem_add_fact(modem_record_t *record, modem_fact_id_t id, uint64_t value)
{
    if (record->fact_count < MODEM_FACTS_MAX)
        record->facts[record->fact_count++] = (modem_fact_t){.id = id, .value = value};
}

/* Empties the record, all but its offset and time. */
static inline void
modem_start_record(modem_record_t *record, modem_kind_t kind)
{
    record->is_converted = false;
    record->direction = DIRECTION_UNKNOWN;
    record->dissector = NULL;
    record->message = (octets_t){0};
    record->fact_count = 0;
    modem_add_fact(record, FACT_KIND, kind);
}

/* NULL if the record has no such fact. */
static inline const modem_fact_t *
modem_find_fact(const modem_record_t *record, modem_fact_id_t id)
{
    for (size_t i = 0; i < record->fact_count; i++) {
        if (record->facts[i].id == id)
            return &record->facts[i];
    }
    return NULL;
}

/* 0 if the record has no such fact. */
static inline uint32_t
modem_fact(const modem_record_t *record, modem_fact_id_t id)
{
    const modem_fact_t *fact = modem_find_fact(record, id);

    return fact ? (uint32_t)fact->value : 0;
}

/* In dBm. */
static inline double
modem_rsrp(uint32_t value)
{
    return value / 16.0 - 180;
}

/* In dB. */
static inline double
modem_rsrq(uint32_t value)
{
    return value / 16.0 - 30;
}

#endif
