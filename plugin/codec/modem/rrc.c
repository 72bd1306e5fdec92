/* Decodes the log records that hold RRC messages. Their headers and their channel numbers change with the version.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "codec/modem/channel.h"
#include "codec/modem/decode.h"

/* Sets of versions. */
#define V(n) BIT(n)
#define SPAN(first, last) (BIT((last) + 1) - BIT(first))

/* The offsets of a header's fields. */
typedef struct {
    uint64_t versions;
    uint8_t pci;
    uint8_t arfcn;
    uint8_t arfcn_length;
    uint8_t channel;
    uint8_t length;
    uint8_t segment; /* 0 if it has none */
    uint8_t message;
} header_t;

typedef struct {
    uint64_t versions;
    numbering_t numbering;
} versioned_numbering_t;

/* clang-format off */
/* Each of these tables ends with an empty row. */
static const header_t lte_headers[] = {
    {SPAN(2, 4),   4, 6, 2, 10, 11,  0, 13},
    {SPAN(6, 7),   4, 6, 2, 10, 15,  0, 17},
    {SPAN(8, 24),  4, 6, 4, 12, 17,  0, 19},
    {SPAN(25, 29), 6, 8, 4, 14, 19,  0, 21},
    {SPAN(30, 31), 6, 8, 4, 14, 19, 23, 24},
    {0},
};

static const versioned_numbering_t lte_numberings[] = {
    {SPAN(2, 4) | SPAN(6, 8) | V(13) | V(22), {RRC_LTE,    { 1,  2,  3,  4,  5,  6,  7,  8}}},
    {V(9) | V(12),                            {RRC_LTE,    { 8,  9, 10, 11, 12, 13, 14, 15}}},
    {SPAN(14, 16) | V(20) | SPAN(24, 25),     {RRC_LTE,    { 1,  2,  4,  5,  6,  7,  8,  9}}},
    {V(19) | SPAN(26, 27) | SPAN(29, 31),     {RRC_LTE,    { 1,  3,  6,  7,  8,  9, 10, 11}}},
    {V(15),                                   {RRC_NB_IOT, { 0, 41,  0,  0, 43, 44, 45, 46}}},
    {V(19) | SPAN(26, 27) | SPAN(29, 31),     {RRC_NB_IOT, {45, 46,  0, 47, 48, 49, 50, 52}}},
    {V(20) | SPAN(24, 25),                    {RRC_NB_IOT, {54, 55,  0, 56, 57, 58, 59, 61}}},
    {0},
};

static const header_t nr_headers[] = {
    {SPAN(7, 9),                   7,  9, 4, 17, 22,  0, 24},
    {V(12) | V(14),                7,  9, 4, 16, 21,  0, 23},
    {V(17),                        7, 17, 4, 24, 29,  0, 31},
    {SPAN(19, 20) | V(25),         7, 17, 4, 24, 29,  0, 32},
    {SPAN(23, 24) | V(26) | V(28), 7, 17, 4, 24, 29, 34, 35},
    {0},
};

static const versioned_numbering_t nr_numberings[] = {
    {SPAN(7, 8),            {RRC_NR, {1, 2, 0, 5, 3, 4, 6, 8, 7,  9, 10, 26}}},
    {V(9) | V(12),          {RRC_NR, {1, 2, 0, 5, 3, 4, 6, 8, 7,  9, 10, 25}}},
    {V(14),                 {RRC_NR, {1, 2, 0, 5, 3, 4, 6, 8, 7,  9, 10, 28}}},
    {V(17) | V(19) | V(25), {RRC_NR, {1, 2, 0, 5, 3, 4, 6, 8, 7,  9, 10, 29}}},
    {V(20) | SPAN(23, 24),  {RRC_NR, {1, 2, 5, 6, 3, 4, 7, 9, 8, 10, 11, 36}}},
    {V(26) | V(28),         {RRC_NR, {1, 2, 5, 6, 3, 4, 7, 9, 8, 11, 12, 36}}},
    {V(28),                 {RRC_NR, {[CHANNEL_UL_DCCH] = 10}}},
    {0},
};
/* clang-format on */

static decode_status_t
decode_versioned(log_item_t *item, modem_record_t *record, const header_t *header, const versioned_numbering_t *row)
{
    uint64_t version = item->body.data[0] < 64 ? V(item->body.data[0]) : 0;
    const char *dissector = NULL;
    direction_t direction = DIRECTION_UNKNOWN;

    while (header->versions && !(header->versions & version))
        header++;

    octets_t message = octets_from(item->body, header->message);

    if (!header->versions || !message.data || item_number(item, header->length, 2) != message.length)
        return DECODE_UNKNOWN_VERSION;
    for (; row->versions && !dissector; row++) {
        if (row->versions & version)
            dissector = channel_dissector(&row->numbering, item_number(item, header->channel, 1), &direction);
    }
    item->segment = header->segment ? item_number(item, header->segment, 1) : SEGMENT_WHOLE;
    if (!dissector || item->segment > SEGMENT_LAST)
        return DECODE_UNKNOWN_VERSION;

    decode_status_t status = set_message(record, dissector, direction, message);

    modem_add_fact(record, FACT_ARFCN, item_number(item, header->arfcn, header->arfcn_length));
    modem_add_fact(record, FACT_PCI, item_number(item, header->pci, 2));
    return status;
}

decode_status_t
decode_lte_rrc(log_item_t *item, modem_record_t *record)
{
    return decode_versioned(item, record, lte_headers, lte_numberings);
}

decode_status_t
decode_nr_rrc(log_item_t *item, modem_record_t *record)
{
    return decode_versioned(item, record, nr_headers, nr_numberings);
}

/* The channel, the bearer and the length. With the channel's top bit set, the carrier and scrambling code follow. */
decode_status_t
decode_umts_rrc(log_item_t *item, modem_record_t *record)
{
    static const numbering_t from_one = {RRC_UMTS, {5, 6, 8, 7, 3, 4, 1, 2}};
    uint8_t channel = item->body.data[0];
    direction_t direction = DIRECTION_UNKNOWN;
    const char *dissector = channel_dissector(&from_one, (channel & 0x7fu) + 1, &direction);

    /* The other channels repeat the system information, block by block. */
    if (!dissector)
        return DECODE_IGNORED;
    return set_message(record, dissector, direction, octets_from(item->body, channel & 0x80 ? 8 : 4));
}

/* The channel, whose top bit marks the downlink, the message's type and its length. */
decode_status_t
decode_gsm_rr(log_item_t *item, modem_record_t *record)
{
    enum {
        DCCH = 0,
        BCCH = 1,
        CCCH = 3,
        RADIO_RESOURCES = 6 /* a protocol discriminator. The others of the DCCH have NAS records */
    };
    uint8_t channel = item->body.data[0] & 0x7f;
    direction_t direction = item->body.data[0] & 0x80 ? DIRECTION_DOWNLINK : DIRECTION_UPLINK;
    octets_t message = octets_from(item->body, 3);

    if (!message.length || item_number(item, 2, 1) != message.length)
        return DECODE_UNKNOWN_VERSION;
    if (channel == BCCH || channel == CCCH)
        return set_message(record, "gsm_a_ccch", direction, message);
    if (channel == DCCH && message.data[0] == RADIO_RESOURCES)
        return set_message(record, "gsm_a_dtap", direction, message);
    return DECODE_IGNORED;
}
