/* emm_tau_modem: the wiretap plugin with which Wireshark, tshark, capinfos and editcap open Qualcomm modem logs.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "wireshark/file/wiretap_compat.h"

#include <stdio.h>

#include <gmodule.h>

#include "codec/modem/export.h"
#include "codec/modem/reader.h"

/* A pipe can go back only within wiretap's own buffer, and the readers after us need it to. */
#define PIPE_GLANCE_LEN 2048

/* One of the two ways in which wiretap reads a file: in order, and at random. */
typedef struct {
    FILE_T file;
    modem_reader_t *reader;
    int error;
    char *error_info;
} stream_t;

typedef struct {
    modem_format_t format;
    stream_t in_order;
    stream_t at_random;
    modem_record_t last_counts; /* has no facts until the file has been read through */
} log_t;

static int file_types[MODEM_FORMAT_DLF + 1];

static size_t
read_octets(void *data, int64_t offset, uint8_t *buffer, size_t length)
{
    stream_t *stream = data;

    if (stream->error ||
        (file_tell(stream->file) != offset && file_seek(stream->file, offset, SEEK_SET, &stream->error) < 0))
        return 0;
    if (file_read(buffer, (unsigned)length, stream->file) < 0)
        stream->error = file_error(stream->file, &stream->error_info);
    /* A read that meets the end of an unfinished gzip fails, but has delivered the octets before it. */
    return (size_t)CLAMP(file_tell(stream->file) - offset, 0, (int64_t)length);
}

static void
open_stream(stream_t *stream, FILE_T file)
{
    stream->file = file;
    stream->reader = modem_reader_new(read_octets, stream);
}

static void
close_stream(stream_t *stream)
{
    g_free(stream->reader);
    g_free(stream->error_info);
}

static void
take_error(stream_t *stream, int *err, char **err_info)
{
    *err = stream->error;
    *err_info = g_steal_pointer(&stream->error_info);
    stream->error = 0;
}

static void
fill_packet(const modem_record_t *record, wtap_rec *rec, Buffer *buffer)
{
    uint8_t tags[MODEM_TAGS_MAX];
    size_t length = modem_export(record, tags);

    start_packet(rec, WTAP_ENCAP_WIRESHARK_UPPER_PDU);
    rec->block = wtap_block_create(WTAP_BLOCK_PACKET);
    rec->presence_flags = WTAP_HAS_TS;
    rec->ts.secs = (time_t)(record->time / G_USEC_PER_SEC);
    rec->ts.nsecs = (int)(record->time % G_USEC_PER_SEC) * 1000;
    rec->rec_header.packet_header.caplen = (uint32_t)(length + record->message.length);
    rec->rec_header.packet_header.len = rec->rec_header.packet_header.caplen;
    ws_buffer_clean(buffer);
    ws_buffer_append(buffer, tags, length);
    if (record->message.length)
        ws_buffer_append(buffer, (uint8_t *)record->message.data, record->message.length);
}

static wiretap_bool_t
read_next(wtap *wth, PACKET_PARAMETERS, int *err, char **err_info, int64_t *offset)
{
    log_t *log = wtap_hooks(wth)->priv;
    const modem_record_t *record = modem_reader_next(log->in_order.reader);

    if (!record) {
        take_error(&log->in_order, err, err_info);
        return false;
    }
    if (modem_fact(record, FACT_KIND) == MODEM_SKIPPED)
        log->last_counts = *record;
    *offset = record->offset;
    fill_packet(record, rec, PACKET_BUFFER);
    return true;
}

static wiretap_bool_t
read_at(wtap *wth, int64_t offset, PACKET_PARAMETERS, int *err, char **err_info)
{
    log_t *log = wtap_hooks(wth)->priv;
    const modem_record_t *record = &log->last_counts;

    if (!log->at_random.reader)
        open_stream(&log->at_random, wth->random_fh);
    if (!record->fact_count || record->offset != offset)
        record = modem_reader_find(log->at_random.reader, log->format, offset);
    take_error(&log->at_random, err, err_info);
    if (!record) {
        *err = *err ? *err : WTAP_ERR_SHORT_READ;
        return false;
    }
    /* An error that lies beyond the record is none of its own. */
    *err = 0;
    g_clear_pointer(err_info, g_free);
    fill_packet(record, rec, PACKET_BUFFER);
    return true;
}

/* Wiretap frees the log_t itself. */
static void
close_log(wtap *wth)
{
    log_t *log = wtap_hooks(wth)->priv;

    close_stream(&log->in_order);
    close_stream(&log->at_random);
}

static void
take_file(wtap *wth, wtap_hooks_t *hooks, log_t *log)
{
    modem_reader_start(log->in_order.reader, log->format, 0);
    wth->file_type_subtype = file_types[log->format];
    wth->snapshot_length = 0;
    hooks->priv = log;
    hooks->subtype_read = read_next;
    hooks->subtype_seek_read = read_at;
    hooks->subtype_close = close_log;
    hooks->file_encap = WTAP_ENCAP_WIRESHARK_UPPER_PDU;
    hooks->file_tsprec = WTAP_TSPREC_USEC;
    wtap_add_generated_idb(wth);
}

static wtap_open_return_val
open_log(wtap *wth, int *err, char **err_info)
{
    wtap_hooks_t *hooks = wtap_hooks(wth);
    log_t *log = g_new0(log_t, 1);

    open_stream(&log->in_order, wth->fh);

    octets_t head = modem_reader_head(log->in_order.reader, PIPE_GLANCE_LEN);

    if (!wth->ispipe || modem_shows_a_sign(head))
        head = modem_reader_head(log->in_order.reader, MODEM_HEAD_LEN);
    log->format = modem_detect(head);
    if (log->format && hooks) {
        take_file(wth, hooks, log);
        return WTAP_OPEN_MINE;
    }

    const char *advice = log->format ? "is a modem log, but emm_tau_modem doesn't fit this release of Wireshark."
                                     : modem_conversion_advice(head, hooks ? hooks->pathname : NULL);

    close_stream(&log->in_order);
    g_free(log);
    if (!advice)
        return WTAP_OPEN_NOT_MINE;
    *err = WTAP_ERR_UNSUPPORTED;
    *err_info = g_strconcat("It ", advice, NULL);
    return WTAP_OPEN_ERROR;
}

static int
register_file_type(const char *description, const char *name, const char *other_extensions)
{
    static const struct supported_block_type blocks[] = {
        {WTAP_BLOCK_PACKET, MULTIPLE_BLOCKS_SUPPORTED, NO_OPTIONS_SUPPORTED},
    };
    const struct file_type_subtype_info type = {
        .description = description,
        .name = name,
        .default_file_extension = name,
        .additional_file_extensions = other_extensions,
        .num_supported_blocks = G_N_ELEMENTS(blocks),
        .supported_blocks = blocks,
    };

    return wtap_register_file_type_subtype(&type);
}

static void
register_reader(void)
{
    static const struct file_extension_info extensions = {"Qualcomm modem log", true, "qmdl;qmdl2;mi2log;dlf"};
    /* As the last of the readers that look for a magic number, we come after pcap and its like, and before those that
     * guess, whatever the file is named. Some of them would take a log for their own. */
    static struct open_info reader = {.name = "Qualcomm modem log", .type = OPEN_INFO_MAGIC, .open_routine = open_log};

    /* With both a global and a personal copy of the plugin, registering twice would be fatal. */
    if (wtap_has_open_info(reader.name))
        return;
    file_types[MODEM_FORMAT_QMDL] = register_file_type("Qualcomm modem log (QMDL)", "qmdl", "qmdl2;mi2log");
    file_types[MODEM_FORMAT_DLF] = register_file_type("Qualcomm modem log (DLF)", "dlf", NULL);
    wtap_register_file_type_extension(&extensions);
    wtap_register_open_info(&reader, false);
}

G_MODULE_EXPORT const char plugin_version[] = EMM_TAU_VERSION;
G_MODULE_EXPORT const int plugin_want_major = WIRESHARK_VERSION_MAJOR;
G_MODULE_EXPORT const int plugin_want_minor = WIRESHARK_VERSION_MINOR;

G_MODULE_EXPORT void
plugin_register(void)
{
    static const wtap_plugin plugin = {register_reader};

    wtap_register_plugin(&plugin);
}

#ifdef HAVE_PLUGIN_DESCRIBE
G_MODULE_EXPORT uint32_t
plugin_describe(void)
{
    return WS_PLUGIN_DESC_FILE_TYPE;
}
#endif
