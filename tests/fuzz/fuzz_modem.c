/* Fuzzes the reader of modem logs, and the analysis behind it. The input is read as each format, and once more with
 * its checksums mended.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include <string.h>

#include "codec/modem/diag.h"
#include "codec/modem/export.h"
#include "codec/modem/gsmtap3.h"
#include "codec/modem/reader.h"
#include "engine/analysis.h"

#define LOOK_UPS_MAX 32 /* each may read to the end of the file */

static size_t
read_memory(void *file, int64_t offset, uint8_t *buffer, size_t length)
{
    octets_t rest = octets_from(*(octets_t *)file, (size_t)offset);

    length = MIN(length, rest.length);
    if (length)
        memcpy(buffer, rest.data, length);
    return length;
}

static void
check_round_trip(const modem_record_t *record)
{
    uint8_t *packet = g_malloc(MODEM_TAGS_MAX + record->message.length);
    size_t length = modem_export(record, packet);
    modem_record_t copy;

    if (record->message.length)
        memcpy(packet + length, record->message.data, record->message.length);
    g_assert_true(modem_import((octets_t){packet, length + record->message.length}, &copy));
    g_assert_cmpuint(copy.message.length, ==, record->message.length);
    g_assert_cmpint(copy.direction, ==, record->direction);
    g_assert_cmpuint(copy.fact_count, ==, record->fact_count);
    for (size_t i = 0; i < copy.fact_count; i++)
        g_assert_true(copy.facts[i].id == record->facts[i].id && copy.facts[i].value == record->facts[i].value);
    g_free(packet);
}

/* RRC needs Wireshark, so of the messages only those of NAS go on. */
static void
analyse(analysis_t *analysis, uint32_t frame, const modem_record_t *record)
{
    uint32_t sim = modem_fact(record, FACT_SIM);
    path_t path = {.source = {.address = MAX(sim, 1)}, .is_one_sim = sim != 0};
    radio_pdu_t pdu = {.kind = RADIO_NAS, .nas_count = 1, .nas = {{.octets = record->message}}};

    analysis_begin_frame(analysis, frame, record->time);
    analysis_modem(analysis, &path, record);
    if (record->dissector && g_str_has_prefix(record->dissector, "nas-eps"))
        analysis_radio(analysis, &path, &pdu);
    analysis_end_frame(analysis);
}

/* Wireshark comes back to a record by its offset, and must get the same one. */
static void
read_file(octets_t file, modem_format_t format)
{
    modem_reader_t *in_order = modem_reader_new(read_memory, &file);
    modem_reader_t *at_random = modem_reader_new(read_memory, &file);
    analysis_t *analysis = analysis_new(&(settings_t){.margin = SECONDS(2), .t3402 = MINUTES(12)});
    const modem_record_t *record;

    modem_reader_start(in_order, format, 0);
    for (size_t count = 0; (record = modem_reader_next(in_order)); count++) {
        check_round_trip(record);
        analyse(analysis, (uint32_t)count + 1, record);
        if (count >= LOOK_UPS_MAX || modem_fact(record, FACT_KIND) == MODEM_SKIPPED)
            continue;

        const modem_record_t *again = modem_reader_find(at_random, format, record->offset);

        g_assert_nonnull(again);
        g_assert_cmpuint(modem_fact(again, FACT_KIND), ==, modem_fact(record, FACT_KIND));
        g_assert_cmpmem(again->message.data, again->message.length, record->message.data, record->message.length);
    }
    analysis_free(analysis);
    g_free(in_order);
    g_free(at_random);
}

static void
append_escaped(GByteArray *file, uint8_t octet)
{
    uint8_t escaped[] = {0x7d, octet ^ 0x20};

    if (octet == 0x7d || octet == HDLC_FLAG)
        g_byte_array_append(file, escaped, sizeof escaped);
    else
        g_byte_array_append(file, &octet, 1);
}

/* The same frames, each with the right checksum in place of its last two octets. */
static GByteArray *
mend_checksums(octets_t input)
{
    GByteArray *file = g_byte_array_new();
    unsigned crc = 0xffff;

    for (size_t i = 0; i < input.length; i++) {
        uint8_t octet = input.data[i];

        if (i + 2 < input.length && input.data[i + 2] == HDLC_FLAG) {
            append_escaped(file, (uint8_t)~crc);
            append_escaped(file, (uint8_t)(~crc >> 8));
            i += 2;
            g_byte_array_append(file, &input.data[i], 1);
            crc = 0xffff;
            continue;
        }
        if (octet == 0x7d && i + 1 < input.length)
            octet = input.data[++i] ^ 0x20;
        append_escaped(file, octet);
        crc ^= octet;
        for (int bit = 0; bit < 8; bit++)
            crc = crc >> 1 ^ (crc & 1 ? 0x8408 : 0);
    }
    return file;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int
LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    octets_t input = {data, size};
    GByteArray *mended = mend_checksums(input);
    modem_record_t record;

    if (!modem_detect(input) && !modem_shows_a_sign(input))
        modem_conversion_advice(input, "log");
    read_file(input, MODEM_FORMAT_QMDL);
    read_file(input, MODEM_FORMAT_DLF);
    read_file((octets_t){mended->data, mended->len}, MODEM_FORMAT_QMDL);
    if (gsmtap3_read(input, &record))
        g_assert_true(record.message.data + record.message.length == data + size);
    if (modem_import(input, &record))
        g_assert_true(record.message.data + record.message.length == data + size);
    g_byte_array_unref(mended);
    return 0;
}
