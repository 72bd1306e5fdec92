/* Decodes the log records in which a modem tells about itself: its cell, its state, its SIM and the signal.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "codec/modem/decode.h"

#define PLMN_LEN 3
#define IMSI_LEN 8

static void
add_number(modem_record_t *record, modem_fact_id_t id, const log_item_t *item, size_t offset, size_t length)
{
    modem_add_fact(record, id, item_number(item, offset, length));
}

/* A modem that has no PLMN logs all zeros or all ones. */
static void
add_plmn(modem_record_t *record, modem_fact_id_t id, uint32_t plmn)
{
    if (plmn && plmn != 0xffffff)
        modem_add_fact(record, id, plmn);
}

/* TS 24.008 10.5.1.3. 0 if the numbers are no PLMN. */
static uint32_t
code_plmn(unsigned mcc, unsigned mnc, unsigned mnc_digits)
{
    bool is_long = mnc_digits == 3;
    unsigned first_two = is_long ? mnc / 10 : mnc;

    if (!mcc || mcc > 999 || first_two > 99 || (!is_long && mnc_digits != 2))
        return 0;
    return (mcc / 10 % 10) << 20 | (mcc / 100) << 16 | (is_long ? mnc % 10 : 0xf) << 12 | (mcc % 10) << 8 |
           (first_two % 10) << 4 | first_two / 10;
}

decode_status_t
decode_serving_cell(log_item_t *item, modem_record_t *record)
{
    uint8_t version = item->body.data[0];
    size_t arfcn_length = version == 2 ? 2 : 4;
    size_t cell = 5 + 2 * arfcn_length; /* after the version, the PCI, two EARFCNs and two bandwidths */

    if ((version != 2 && version != 3) || item->body.length < cell + 15)
        return DECODE_UNKNOWN_VERSION;
    modem_start_record(record, MODEM_SERVING_CELL);
    add_plmn(
        record, FACT_PLMN,
        code_plmn(item_number(item, cell + 10, 2), item_number(item, cell + 13, 2), item_number(item, cell + 12, 1)));
    add_number(record, FACT_TAC, item, cell + 4, 2);
    add_number(record, FACT_CELL, item, cell, 4);
    add_number(record, FACT_BAND, item, cell + 6, 4);
    add_number(record, FACT_ARFCN, item, 3, arfcn_length);
    add_number(record, FACT_PCI, item, 1, 2);
    return DECODE_DONE;
}

decode_status_t
decode_emm_state(log_item_t *item, modem_record_t *record)
{
    const uint8_t *body = item->body.data;

    if (body[0] != 2 || item->body.length < 19)
        return DECODE_UNKNOWN_VERSION;
    modem_start_record(record, MODEM_EMM_STATE);
    add_number(record, FACT_EMM_STATE, item, 1, 1);
    add_number(record, FACT_EMM_SUBSTATE, item, 2, 2);
    add_plmn(record, FACT_PLMN, big_endian(body + 4, PLMN_LEN));
    if (body[7]) { /* it has a GUTI */
        add_plmn(record, FACT_GUTI_PLMN, big_endian(body + 9, PLMN_LEN));
        add_number(record, FACT_MME_GROUP, item, 12, 2);
        add_number(record, FACT_MME_CODE, item, 14, 1);
        add_number(record, FACT_M_TMSI, item, 15, 4);
    }
    return DECODE_DONE;
}

decode_status_t
decode_5gmm_state(log_item_t *item, modem_record_t *record)
{
    if (item->body.length < 26 || (item_number(item, 0, 4) != 1 && item_number(item, 0, 4) != 0x30000))
        return DECODE_UNKNOWN_VERSION;
    modem_start_record(record, MODEM_5GMM_STATE);
    add_number(record, FACT_5GMM_STATE, item, 4, 1);
    add_plmn(record, FACT_PLMN, big_endian(item->body.data + 7, PLMN_LEN));
    modem_add_fact(record, FACT_TAC, big_endian(item->body.data + 23, 3));
    return DECODE_DONE;
}

decode_status_t
decode_usim(log_item_t *item, modem_record_t *record)
{
    const size_t offset = 3;
    const uint8_t identity_type_imsi = 1;

    if (item->body.data[0] != 1 || item->body.length < offset + IMSI_LEN)
        return DECODE_UNKNOWN_VERSION;

    const uint8_t *imsi = item->body.data + offset;

    modem_start_record(record, MODEM_USIM);
    if ((imsi[0] & 7) == identity_type_imsi)
        modem_add_fact(record, FACT_IMSI, (uint64_t)big_endian(imsi, 4) << 32 | big_endian(imsi + 4, 4));
    return DECODE_DONE;
}

#define IDLE_MEASUREMENT 0xb17f
#define MEASUREMENT_RESULT 0xb193 /* has subpackets, each with a version of its own */
#define SERVING_CELL_SUBPACKET 0x19

typedef struct {
    uint8_t offset; /* of a 32-bit word */
    uint8_t shift;
} bits_t;

typedef struct {
    uint16_t code;
    uint8_t version;
    uint8_t arfcn;
    uint8_t arfcn_length;
    uint8_t pci;
    bits_t rsrp;
    bits_t rsrq; /* lies last */
} signal_layout_t;

/* clang-format off */
static const signal_layout_t signal_layouts[] = {
    {IDLE_MEASUREMENT,    4, 4, 2,  6, { 8,  0}, {16,  0}},
    {IDLE_MEASUREMENT,    5, 4, 4,  8, {12,  0}, {20,  0}},
    {MEASUREMENT_RESULT,  4, 8, 2, 10, {28, 12}, {36, 20}},
    {MEASUREMENT_RESULT,  7, 8, 4, 12, {32, 12}, {40, 20}},
    {MEASUREMENT_RESULT, 18, 8, 4, 12, {36, 12}, {44, 20}},
    {MEASUREMENT_RESULT, 19, 8, 4, 16, {40, 12}, {48, 20}},
    {MEASUREMENT_RESULT, 22, 8, 4, 16, {44, 12}, {56, 10}},
    {MEASUREMENT_RESULT, 35, 8, 4, 16, {48, 12}, {60, 20}},
    {MEASUREMENT_RESULT, 36, 8, 4, 16, {48, 12}, {60, 20}},
    {MEASUREMENT_RESULT, 48, 8, 4, 20, {52, 12}, {64, 20}},
    {MEASUREMENT_RESULT, 50, 8, 4, 20, {52, 12}, {64, 20}},
};
/* clang-format on */

static const signal_layout_t *
find_signal_layout(const log_item_t *item)
{
    const uint8_t *body = item->body.data;
    uint8_t version = body[0];

    if (item->code == MEASUREMENT_RESULT)
        version = version == 1 && item->body.length > 5 && body[4] == SERVING_CELL_SUBPACKET ? body[5] : 0;
    for (size_t i = 0; i < G_N_ELEMENTS(signal_layouts); i++) {
        if (signal_layouts[i].code == item->code && signal_layouts[i].version == version)
            return &signal_layouts[i];
    }
    return NULL;
}

static uint32_t
take_bits(const log_item_t *item, bits_t bits, unsigned count)
{
    return item_number(item, bits.offset, 4) >> bits.shift & (uint32_t)(BIT(count) - 1);
}

decode_status_t
decode_signal(log_item_t *item, modem_record_t *record)
{
    const signal_layout_t *layout = find_signal_layout(item);

    if (!layout)
        return DECODE_UNKNOWN_VERSION;

    /* A result may be empty, or about a secondary cell, whose index follows the PCI. */
    if (item->body.length < layout->rsrq.offset + 4u || !take_bits(item, layout->rsrp, 12) ||
        (item->code == MEASUREMENT_RESULT && take_bits(item, (bits_t){layout->pci, 9}, 3)))
        return DECODE_IGNORED;
    modem_start_record(record, MODEM_SIGNAL);
    modem_add_fact(record, FACT_RSRP, take_bits(item, layout->rsrp, 12));
    modem_add_fact(record, FACT_RSRQ, take_bits(item, layout->rsrq, 10));
    add_number(record, FACT_ARFCN, item, layout->arfcn, layout->arfcn_length);
    modem_add_fact(record, FACT_PCI, take_bits(item, (bits_t){layout->pci, 0}, 9));
    return DECODE_DONE;
}
