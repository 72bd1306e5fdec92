/* Picks the decoder for a log record, and decodes NAS messages, time stamps and events.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "codec/modem/decode.h"

#define GPS_EPOCH SECONDS(315964800) /* 6 January 1980 */
#define TICK 1250                    /* microseconds */
#define PARTS_OF_TICK 49152

usec_t
decode_time(uint64_t stamp)
{
    return GPS_EPOCH + (usec_t)(stamp >> 16) * TICK + (usec_t)(stamp & 0xffff) * TICK / PARTS_OF_TICK;
}

/* The codes of NAS come in pairs, and the odd one is the uplink. */
static direction_t
nas_direction(const log_item_t *item)
{
    return item->code & 1 ? DIRECTION_UPLINK : DIRECTION_DOWNLINK;
}

static decode_status_t
decode_nas(log_item_t *item, modem_record_t *record, const char *dissector, size_t version_length)
{
    const size_t release_length = 3;

    if (item->body.length < version_length + release_length)
        return DECODE_DAMAGED;
    if (item_number(item, 0, version_length) != 1)
        return DECODE_UNKNOWN_VERSION;
    return set_message(record, dissector, nas_direction(item),
                       octets_from(item->body, version_length + release_length));
}

static decode_status_t
decode_protected_nas(log_item_t *item, modem_record_t *record)
{
    return decode_nas(item, record, "nas-eps", 1);
}

static decode_status_t
decode_plain_nas(log_item_t *item, modem_record_t *record)
{
    return decode_nas(item, record, "nas-eps_plain", 1);
}

static decode_status_t
decode_5gs_nas(log_item_t *item, modem_record_t *record)
{
    return decode_nas(item, record, "nas-5gs", 4);
}

/* A flag for the uplink, the length, and the message. */
static decode_status_t
decode_umts_nas(log_item_t *item, modem_record_t *record)
{
    octets_t message = octets_from(item->body, 5);

    if (!message.data || item_number(item, 1, 4) > message.length)
        return DECODE_DAMAGED;
    message.length = item_number(item, 1, 4);
    return set_message(record, "gsm_a_dtap", item->body.data[0] ? DIRECTION_UPLINK : DIRECTION_DOWNLINK, message);
}

typedef struct {
    uint16_t first_code;
    uint16_t last_code;
    bool is_nas;
    decoder_t decode;
} record_type_t;

/* Any other record may hold a secret, and is never exported. */
static const record_type_t record_types[] = {
    {0x412f, 0x412f, false, decode_umts_rrc},     {0x512f, 0x512f, false, decode_gsm_rr},
    {0x713a, 0x713a, true, decode_umts_nas},      {0xb0c0, 0xb0c0, false, decode_lte_rrc},
    {0xb0c2, 0xb0c2, false, decode_serving_cell}, {0xb0e0, 0xb0e1, true, decode_protected_nas}, /* ESM */
    {0xb0e2, 0xb0e3, true, decode_plain_nas},     {0xb0ea, 0xb0eb, true, decode_protected_nas}, /* EMM */
    {0xb0ec, 0xb0ed, true, decode_plain_nas},     {0xb0ee, 0xb0ee, false, decode_emm_state},
    {0xb0ef, 0xb0ef, false, decode_usim},         {0xb17f, 0xb17f, false, decode_signal},
    {0xb193, 0xb193, false, decode_signal},       {0xb800, 0xb801, true, decode_5gs_nas}, /* 5GSM */
    {0xb808, 0xb80b, true, decode_5gs_nas}, /* protected, then plain 5GMM */
    {0xb80c, 0xb80c, false, decode_5gmm_state},   {0xb821, 0xb821, false, decode_nr_rrc},
};

static const record_type_t *
find_type(uint16_t code)
{
    for (size_t i = 0; i < G_N_ELEMENTS(record_types); i++) {
        if (code >= record_types[i].first_code && code <= record_types[i].last_code)
            return &record_types[i];
    }
    return NULL;
}

bool
log_code_is_nas(uint16_t code)
{
    const record_type_t *type = find_type(code);

    return type && type->is_nas;
}

decode_status_t
decode_log(log_item_t *item, modem_record_t *record)
{
    const record_type_t *type = find_type(item->code);

    if (!type)
        return DECODE_IGNORED;

    decode_status_t status = item->body.length ? type->decode(item, record) : DECODE_DAMAGED;

    if (status == DECODE_DONE)
        modem_add_fact(record, FACT_LOG_CODE, item->code);
    return status;
}

/* An event is a word, a time stamp and a payload. These are the word's fields. */
#define EVENT_ID(word) ((word)&0xfff)
#define EVENT_PAYLOAD_LEN(word) ((word) >> 13 & 3)
#define EVENT_PAYLOAD_COUNTED 3 /* an octet with the length comes first */
#define EVENT_HAS_SHORT_TIME(word) ((word) >> 15)

/* The events whose payload we understand. Of all others only the number is exported. */
static const struct {
    uint16_t id;
    modem_fact_id_t first_octet;
} event_payloads[] = {
    {1606, FACT_EVENT_RRC_STATE}, {1631, FACT_EVENT_TIMER}, {1632, FACT_EVENT_TIMER},
    {1637, FACT_EVENT_TIMER},     {1638, FACT_EVENT_TIMER},
};

static void
add_event(modem_record_t *record, unsigned id, octets_t payload)
{
    /* The last place is for the SIM. */
    if (record->fact_count + 2 >= MODEM_FACTS_MAX)
        return;
    modem_add_fact(record, FACT_EVENT, id);
    for (size_t i = 0; i < G_N_ELEMENTS(event_payloads); i++) {
        if (event_payloads[i].id == id && payload.length)
            modem_add_fact(record, event_payloads[i].first_octet, payload.data[0]);
    }
}

/* A report gets the first full time stamp in it. One that has none can't be placed, and is left out. */
decode_status_t
decode_events(octets_t packet, modem_record_t *record)
{
    bool has_time = false;

    modem_start_record(record, MODEM_EVENTS);
    for (octets_t rest = octets_from(packet, 3); rest.length >= 2;) {
        unsigned word = (unsigned)little_endian(rest.data, 2);
        octets_t payload = octets_from(rest, 2 + (EVENT_HAS_SHORT_TIME(word) ? 2 : 8));
        size_t length = EVENT_PAYLOAD_LEN(word);

        if (length == EVENT_PAYLOAD_COUNTED && payload.length) {
            length = payload.data[0];
            payload = octets_from(payload, 1);
        }
        if (!payload.data || length > payload.length)
            break;
        if (!has_time && !EVENT_HAS_SHORT_TIME(word)) {
            record->time = decode_time(little_endian(rest.data + 2, 8));
            has_time = true;
        }
        add_event(record, EVENT_ID(word), (octets_t){payload.data, length});
        rest = octets_from(payload, length);
    }
    return has_time ? DECODE_DONE : DECODE_IGNORED;
}
