/* Reads a Qualcomm modem's log: takes the packets from the file, joins segments, and counts what it skips.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "codec/modem/reader.h"

#include <string.h>

#include "codec/modem/decode.h"

#define ENCRYPTED_CODE_OFFSET 22
#define SIGNAL_INTERVAL SECONDS(1)
#define SIGNAL_STEP 32 /* 2 dB */

/* Counts of skipped records, by their reason. */
typedef struct {
    bool any;
    int64_t offset; /* of the first */
    uint32_t counts[FACT_ENCRYPTED - FACT_DAMAGED + 1];
} tally_t;

/* An RRC message that lacks its last segment. */
typedef struct {
    unsigned parts; /* so far; 0 if there is no such message */
    int64_t offset;
    uint16_t code;
    uint32_t sim;
    size_t length;
    uint8_t data[2 * DIAG_PACKET_MAX];
} assembly_t;

typedef struct {
    usec_t time;
    uint32_t sim;
    uint32_t pci;
    int rsrp;
} measurement_t;

struct modem_reader {
    modem_format_t format;
    int64_t first_offset; /* of the file's first frame */
    usec_t time;          /* of the last record */
    tally_t gap;          /* since the last record, those that may be NAS messages */
    tally_t others;
    measurement_t signal; /* the last that was given out */
    bool holds_record;    /* the gap before it has been given out */
    modem_record_t record;
    modem_record_t counts;
    assembly_t assembly;
    uint8_t room[DIAG_PACKET_MAX];
    window_t window;
};

modem_reader_t *
modem_reader_new(modem_read_t read, void *file)
{
    modem_reader_t *reader = g_new0(modem_reader_t, 1);

    reader->window.read = read;
    reader->window.file = file;
    return reader;
}

octets_t
modem_reader_head(modem_reader_t *reader, size_t length)
{
    return window_peek(&reader->window, length);
}

void
modem_reader_start(modem_reader_t *reader, modem_format_t format, int64_t offset)
{
    reader->format = format;
    reader->time = decode_time(0);
    reader->gap = reader->others = (tally_t){0};
    reader->signal = (measurement_t){0};
    reader->holds_record = false;
    reader->assembly.parts = 0;
    window_seek(&reader->window, offset);
    if (offset == 0 && format == MODEM_FORMAT_QMDL)
        window_skip(&reader->window, hdlc_prologue(window_peek(&reader->window, DIAG_PACKET_MAX / 2), reader->room));
    reader->first_offset = offset ? 0 : window_offset(&reader->window);
}

static void
count(tally_t *tally, modem_fact_id_t reason, int64_t offset)
{
    uint32_t *counter = &tally->counts[reason - FACT_DAMAGED];

    tally->offset = tally->any ? tally->offset : offset;
    tally->any = true;
    *counter += *counter < UINT32_MAX;
}

/* Empties the tally into a record. */
static const modem_record_t *
give_counts(modem_reader_t *reader, tally_t *tally, modem_kind_t kind)
{
    modem_start_record(&reader->counts, kind);
    reader->counts.offset = tally->offset;
    reader->counts.time = reader->time;
    for (size_t i = 0; i < G_N_ELEMENTS(tally->counts); i++) {
        if (tally->counts[i])
            modem_add_fact(&reader->counts, FACT_DAMAGED + i, tally->counts[i]);
    }
    *tally = (tally_t){0};
    return &reader->counts;
}

static void
give_up_assembly(modem_reader_t *reader, modem_fact_id_t reason)
{
    if (reader->assembly.parts)
        count(&reader->others, reason, reader->assembly.offset);
    reader->assembly.parts = 0;
}

/* Counts the record at hand. What may have been a NAS message may also have been a segment. */
static void
skip(modem_reader_t *reader, modem_fact_id_t reason, bool may_be_nas)
{
    if (may_be_nas)
        give_up_assembly(reader, FACT_DAMAGED);
    count(may_be_nas ? &reader->gap : &reader->others, reason, reader->record.offset);
}

/* True once the record holds a whole message. That has the offset of its first segment. */
static bool
assemble(modem_reader_t *reader, const log_item_t *item, uint32_t sim)
{
    assembly_t *assembly = &reader->assembly;
    modem_record_t *record = &reader->record;

    if (item->segment == 1) {
        give_up_assembly(reader, FACT_DAMAGED);
        assembly->offset = record->offset;
        assembly->code = item->code;
        assembly->sim = sim;
        assembly->length = 0;
    } else if (!assembly->parts || assembly->code != item->code || assembly->sim != sim ||
               (item->segment != SEGMENT_LAST && item->segment != assembly->parts + 1) ||
               record->message.length > sizeof assembly->data - assembly->length) {
        give_up_assembly(reader, FACT_DAMAGED);
        skip(reader, FACT_DAMAGED, false);
        return false;
    }
    memcpy(assembly->data + assembly->length, record->message.data, record->message.length);
    assembly->length += record->message.length;
    assembly->parts = item->segment == SEGMENT_LAST ? 0 : item->segment;
    record->offset = assembly->offset;
    record->message = (octets_t){assembly->data, assembly->length};
    return item->segment == SEGMENT_LAST;
}

/* A connected modem measures 25 times a second or more, which would bury the messages. */
static bool
signal_is_news(modem_reader_t *reader, uint32_t sim)
{
    const modem_record_t *record = &reader->record;
    measurement_t last = reader->signal;
    measurement_t next = {record->time, sim, modem_fact(record, FACT_PCI), (int)modem_fact(record, FACT_RSRP)};

    if (next.sim == last.sim && next.pci == last.pci && ABS(next.time - last.time) < SIGNAL_INTERVAL &&
        ABS(next.rsrp - last.rsrp) < SIGNAL_STEP)
        return false;
    reader->signal = next;
    return true;
}

/* This and the next function return whether they have filled the reader's record. */
static bool
take_log(modem_reader_t *reader, octets_t log, uint32_t sim)
{
    log_item_t item = {(uint16_t)little_endian(log.data + LOG_CODE_OFFSET, 2), octets_from(log, LOG_HEADER_LEN), 0};
    decode_status_t status = decode_log(&item, &reader->record);

    if (status == DECODE_UNKNOWN_VERSION || status == DECODE_DAMAGED)
        skip(reader, status == DECODE_DAMAGED ? FACT_DAMAGED : FACT_UNKNOWN_VERSION, log_code_is_nas(item.code));
    if (status != DECODE_DONE)
        return false;
    reader->record.time = decode_time(little_endian(log.data + LOG_TIME_OFFSET, 8));
    if (modem_fact(&reader->record, FACT_KIND) == MODEM_SIGNAL)
        return signal_is_news(reader, sim);
    return item.segment == SEGMENT_WHOLE || assemble(reader, &item, sim);
}

static bool
take_packet(modem_reader_t *reader, octets_t packet)
{
    uint32_t sim = 0;
    bool is_taken = false;

    if (packet.length > DIAG_SUBSCRIPTION_LEN && packet.data[0] == DIAG_SUBSCRIPTION) {
        sim = (uint32_t)little_endian(packet.data + 4, 4);
        sim = sim <= MODEM_SIM_MAX ? sim : 0; /* some modems write -1 */
        packet = octets_from(packet, DIAG_SUBSCRIPTION_LEN);
    }
    if (diag_is_log(packet)) {
        is_taken = take_log(reader, octets_from(packet, DIAG_LOG_PREFIX_LEN), sim);
    } else if (packet.data[0] == DIAG_LOG && packet.length >= DIAG_LOG_PREFIX_LEN + LOG_HEADER_LEN) {
        skip(reader, FACT_DAMAGED, true);
    } else if (packet.data[0] == DIAG_EVENTS) {
        is_taken = decode_events(packet, &reader->record) == DECODE_DONE;
    } else if (packet.data[0] == DIAG_ENCRYPTED_LOG) {
        octets_t code = octets_from(packet, ENCRYPTED_CODE_OFFSET);
        bool may_be_nas = code.length < 2 || log_code_is_nas((uint16_t)little_endian(code.data, 2));

        skip(reader, FACT_ENCRYPTED, may_be_nas);
    }
    if (is_taken && sim)
        modem_add_fact(&reader->record, FACT_SIM, sim);
    return is_taken;
}

/* False at the end of the file. */
static bool
read_record(modem_reader_t *reader)
{
    for (;;) {
        int64_t offset = reader->record.offset = window_offset(&reader->window);
        bool is_dlf = reader->format == MODEM_FORMAT_DLF;
        octets_t octets = {0};
        frame_status_t status =
            is_dlf ? dlf_next(&reader->window, &octets) : hdlc_next(&reader->window, reader->room, &octets);

        if (status == FRAME_NONE)
            return false;
        if (status == FRAME_CUT || (status == FRAME_DAMAGED && offset == reader->first_offset))
            skip(reader, FACT_CUT, false);
        else if (status == FRAME_DAMAGED)
            skip(reader, FACT_DAMAGED, true);
        else if (octets.length && (is_dlf ? take_log(reader, octets, 0) : take_packet(reader, octets)))
            return true;
    }
}

/* A gap at the end of the file hides nothing that a later message could depend on, so it joins the other counts. */
static const modem_record_t *
give_last_counts(modem_reader_t *reader)
{
    tally_t *tally = &reader->others;

    give_up_assembly(reader, FACT_CUT);
    if (!tally->any && !reader->gap.any)
        return NULL;
    for (size_t i = 0; i < G_N_ELEMENTS(tally->counts); i++)
        tally->counts[i] += MIN(reader->gap.counts[i], UINT32_MAX - tally->counts[i]);
    reader->gap = (tally_t){0};
    tally->offset = window_offset(&reader->window);
    return give_counts(reader, tally, MODEM_SKIPPED);
}

const modem_record_t *
modem_reader_next(modem_reader_t *reader)
{
    if (!reader->holds_record && !read_record(reader))
        return give_last_counts(reader);
    reader->time = reader->record.time;
    reader->holds_record = reader->gap.any;
    return reader->gap.any ? give_counts(reader, &reader->gap, MODEM_GAP) : &reader->record;
}

const modem_record_t *
modem_reader_find(modem_reader_t *reader, modem_format_t format, int64_t offset)
{
    const modem_record_t *record;

    /* Other records may lie between the segments of a message, and so come before it. */
    modem_reader_start(reader, format, offset);
    do {
        record = modem_reader_next(reader);
    } while (record && record->offset != offset);
    return record;
}
