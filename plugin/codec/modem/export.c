/* Writes a modem's record as an Exported PDU, and reads it back.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "codec/modem/export.h"

#include <string.h>

/* As in Wireshark's wsutil/exported_pdu_tlvs.h. */
enum {
    TAG_END = 0,
    TAG_DISSECTOR = 12,
    TAG_IPV4_SOURCE = 20,
    TAG_IPV4_DESTINATION = 21,
    TAG_DIRECTION = 35
};
enum {
    SENT = 0,
    RECEIVED = 1
};

#define TAG_HEADER_LEN 4
#define FACT_HEADER_LEN 2
#define LOOPBACK 0x7f000000u
#define NETWORK_HOST (MODEM_SIM_MAX + 2)

static const uint8_t signature[] = {'e', 'm', 'm', '-', 't', 'a', 'u', ':'};

static uint8_t *
put_number(uint8_t *out, uint64_t value, size_t length)
{
    while (length--)
        *out++ = (uint8_t)(value >> 8 * length);
    return out;
}

/* Fills in the header of a tag whose value ends at `end`, and pads the value to a multiple of four. */
static uint8_t *
close_tag(uint8_t *start, unsigned tag, uint8_t *end)
{
    while ((end - start) % 4)
        *end++ = 0;
    put_number(put_number(start, tag, 2), (size_t)(end - start) - TAG_HEADER_LEN, 2);
    return end;
}

static uint8_t *
put_octets(uint8_t *out, const void *data, size_t length)
{
    memcpy(out, data, length);
    return out + length;
}

static uint8_t *
put_number_tag(uint8_t *out, unsigned tag, uint32_t value)
{
    return close_tag(out, tag, put_number(out + TAG_HEADER_LEN, value, 4));
}

static uint8_t *
put_facts(uint8_t *out, const modem_record_t *record)
{
    out = put_octets(out, signature, sizeof signature);
    for (size_t i = 0; i < record->fact_count; i++) {
        const modem_fact_t *fact = &record->facts[i];
        uint8_t length = 1;

        while (length < sizeof fact->value && fact->value >> 8 * length)
            length++;
        *out++ = (uint8_t)fact->id;
        *out++ = length;
        out = put_number(out, fact->value, length);
    }
    return out;
}

size_t
modem_export(const modem_record_t *record, uint8_t tags[MODEM_TAGS_MAX])
{
    bool is_received = record->direction == DIRECTION_DOWNLINK;
    uint32_t modem = LOOPBACK + MAX(modem_fact(record, FACT_SIM), 1);
    uint32_t network = LOOPBACK + NETWORK_HOST;
    uint8_t *out = tags;

    out = put_number_tag(out, TAG_IPV4_SOURCE, is_received ? network : modem);
    out = put_number_tag(out, TAG_IPV4_DESTINATION, is_received ? modem : network);
    if (record->dissector) {
        out = close_tag(out, TAG_DISSECTOR,
                        put_octets(out + TAG_HEADER_LEN, record->dissector, strlen(record->dissector)));
        out = put_number_tag(out, TAG_DIRECTION, is_received ? RECEIVED : SENT);
    }
    return (size_t)(close_tag(out, TAG_END, put_facts(out + TAG_HEADER_LEN, record)) - tags);
}

/* A later release may know more facts, so those are passed over. */
static void
get_facts(const uint8_t *packet, size_t offset, size_t end, modem_record_t *record)
{
    while (offset + FACT_HEADER_LEN <= end && record->fact_count < MODEM_FACTS_MAX) {
        modem_fact_t fact = {packet[offset], 0, (uint16_t)(offset + FACT_HEADER_LEN), packet[offset + 1]};

        offset += FACT_HEADER_LEN + fact.length;
        if (offset > end || offset > UINT16_MAX)
            break;
        if (!fact.id || fact.id >= FACT_COUNT || !fact.length || fact.length > sizeof fact.value)
            continue;
        for (size_t i = fact.start; i < offset; i++)
            fact.value = fact.value << 8 | packet[i];
        record->facts[record->fact_count++] = fact;
    }
}

bool
modem_import(octets_t packet, modem_record_t *record)
{
    record->is_converted = false;
    record->direction = DIRECTION_UNKNOWN;
    record->dissector = NULL;
    record->fact_count = 0;
    for (size_t offset = 0; offset + TAG_HEADER_LEN <= packet.length;) {
        uint32_t tag = big_endian(packet.data + offset, 2);
        size_t length = big_endian(packet.data + offset + 2, 2);
        size_t value = offset + TAG_HEADER_LEN;

        offset = value + length;
        if (offset > packet.length)
            break;
        if (tag == TAG_DIRECTION && length == 4)
            record->direction = big_endian(packet.data + value, 4) == SENT ? DIRECTION_UPLINK : DIRECTION_DOWNLINK;
        if (tag != TAG_END)
            continue;
        if (length < sizeof signature || memcmp(packet.data + value, signature, sizeof signature) != 0)
            break;
        get_facts(packet.data, value + sizeof signature, offset, record);
        record->message = (octets_t){packet.data + offset, packet.length - offset};
        return true;
    }
    return false;
}
