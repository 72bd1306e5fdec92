/* Decodes the log records that tell about signalling. The layouts are those that SCAT and MobileInsight document.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_CODEC_MODEM_DECODE_H
#define EMM_TAU_CODEC_MODEM_DECODE_H

#include "codec/modem/diag.h"
#include "codec/modem/record.h"

typedef enum {
    DECODE_DONE,
    DECODE_IGNORED, /* of no use to us */
    DECODE_UNKNOWN_VERSION,
    DECODE_DAMAGED
} decode_status_t;

/* A long RRC message comes in several records: parts 1, 2 and so on, and then the last. */
enum {
    SEGMENT_WHOLE = 0,
    SEGMENT_LAST = 7
};

typedef struct {
    uint16_t code;
    octets_t body;
    unsigned segment; /* set by the decoder */
} log_item_t;

typedef decode_status_t (*decoder_t)(log_item_t *item, modem_record_t *record);

decode_status_t decode_log(log_item_t *item, modem_record_t *record);
bool log_code_is_nas(uint16_t code);

/* A whole packet of type DIAG_EVENTS. This sets the record's time too. */
decode_status_t decode_events(octets_t packet, modem_record_t *record);

usec_t decode_time(uint64_t stamp);

/* rrc.c */
decode_status_t decode_lte_rrc(log_item_t *item, modem_record_t *record);
decode_status_t decode_nr_rrc(log_item_t *item, modem_record_t *record);
decode_status_t decode_umts_rrc(log_item_t *item, modem_record_t *record);
decode_status_t decode_gsm_rr(log_item_t *item, modem_record_t *record);

/* status.c */
decode_status_t decode_serving_cell(log_item_t *item, modem_record_t *record);
decode_status_t decode_emm_state(log_item_t *item, modem_record_t *record);
decode_status_t decode_5gmm_state(log_item_t *item, modem_record_t *record);
decode_status_t decode_usim(log_item_t *item, modem_record_t *record);
decode_status_t decode_signal(log_item_t *item, modem_record_t *record);

/* The number in these octets of the body. The caller has checked the body's length. */
static inline uint32_t
item_number(const log_item_t *item, size_t offset, size_t length)
{
    return (uint32_t)little_endian(item->body.data + offset, length);
}

static inline decode_status_t
set_message(modem_record_t *record, const char *dissector, direction_t direction, octets_t message)
{
    modem_start_record(record, MODEM_MESSAGE);
    record->dissector = dissector;
    record->direction = direction;
    record->message = message;
    return message.length ? DECODE_DONE : DECODE_IGNORED;
}

#endif
