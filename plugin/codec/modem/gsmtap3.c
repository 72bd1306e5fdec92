/* Reads GSMTAP version 3: a header of eight octets, metadata as tags with lengths, and the message.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "codec/modem/gsmtap3.h"

#include "codec/modem/channel.h"

#define HEADER_LEN 8

enum {
    TYPE_LTE_RRC = 0x0403,
    TYPE_EPS_NAS = 0x0404,
    TYPE_NR_RRC = 0x0503,
    TYPE_5GS_NAS = 0x0504
};

enum {
    TAG_CHANNEL_NUMBER = 0x0002,
    TAG_PCI = 0x0005,
    TAG_END = 0xfffe /* has no length */
};

/* clang-format off */
static const struct {
    uint16_t type;
    numbering_t numbering;
} subtypes[] = {
    {TYPE_LTE_RRC, {RRC_LTE,    {1, 3, 6, 7, 8, 9, 10, 11}}},
    {TYPE_LTE_RRC, {RRC_NB_IOT, {0x201, 0x203, 0x208, 0x204, 0x205, 0x206, 0x207, 0x209}}},
    {TYPE_NR_RRC,  {RRC_NR,     {1, 2, 5, 6, 3, 4, 7, 9, 8, 0x201, 0x202}}},
};
/* clang-format on */

static const char *
find_dissector_name(unsigned type, unsigned subtype, direction_t *direction)
{
    const char *name = NULL;

    if (type == TYPE_EPS_NAS)
        return subtype ? "nas-eps" : "nas-eps_plain";
    if (type == TYPE_5GS_NAS)
        return "nas-5gs";
    for (size_t i = 0; i < G_N_ELEMENTS(subtypes) && !name; i++) {
        if (subtypes[i].type == type)
            name = channel_dissector(&subtypes[i].numbering, subtype, direction);
    }
    return name;
}

/* Returns where the message starts. SCAT rounds the header's length up to whole words but pads nothing, so the tag that
 * ends the metadata counts for more than that length. */
static size_t
read_metadata(const uint8_t *header, size_t length, modem_record_t *record)
{
    for (size_t offset = HEADER_LEN; offset + 2 <= length;) {
        uint32_t tag = big_endian(header + offset, 2);

        if (tag == TAG_END)
            return offset + 2;

        size_t value = offset + 4;
        size_t size = value <= length ? big_endian(header + offset + 2, 2) : 0;

        offset = value + size;
        if (offset <= length && size && size <= 4 && (tag == TAG_CHANNEL_NUMBER || tag == TAG_PCI) &&
            record->fact_count < MODEM_FACTS_MAX)
            record->facts[record->fact_count++] =
                (modem_fact_t){tag == TAG_PCI ? FACT_PCI : FACT_ARFCN, big_endian(header + value, size),
                               (uint16_t)value, (uint16_t)size};
    }
    return length;
}

bool
gsmtap3_read(octets_t datagram, modem_record_t *record)
{
    if (datagram.length < HEADER_LEN || datagram.data[0] != 3)
        return false;

    size_t length = 4 * (size_t)big_endian(datagram.data + 2, 2);

    if (length < HEADER_LEN)
        return false;
    modem_start_record(record, MODEM_MESSAGE);
    record->is_converted = true;
    length = read_metadata(datagram.data, MIN(length, datagram.length), record);
    record->message = (octets_t){datagram.data + length, datagram.length - length};
    if (record->message.length)
        record->dissector =
            find_dissector_name(big_endian(datagram.data + 4, 2), big_endian(datagram.data + 6, 2), &record->direction);
    return true;
}
