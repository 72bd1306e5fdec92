/* Recognises modem logs by their content.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "codec/modem/detect.h"

#include <string.h>

#include "codec/modem/diag.h"

#define FRAMES_ENOUGH 3
#define DLF_RECORDS_ENOUGH 3
#define DLF_RECORDS_ENOUGH_LATER 12 /* where they don't start the file, or damage follows them */

/* clang-format off */
/* Files that may hold a log, or some of its frames, and are none themselves. */
static const struct {
    size_t offset;
    const char *magic;
} containers[] = {
    {0, "PK\x03\x04"}, {0, "7z\xbc\xaf\x27\x1c"}, {0, "Rar!\x1a\x07"}, {257, "ustar"}, {0, "\x1f\x8b\x08"},
    {0, "\x0a\x0d\x0d\x0a"}, {0, "\xa1\xb2\xc3\xd4"}, {0, "\xd4\xc3\xb2\xa1"},          /* pcapng, pcap */
    {0, "\xa1\xb2\x3c\x4d"}, {0, "\x4d\x3c\xb2\xa1"},                                   /* pcap in nanoseconds */
    {0, "\x89HDF"},                                                                     /* the HDF of science */
    {0, "\177ELF"},
};

/* The packets that make up a log. PPP has the same frames, but none that starts like these. */
static const uint8_t packet_types[] = {
    DIAG_LOG, DIAG_EVENTS, DIAG_SUBSCRIPTION, DIAG_ENCRYPTED_LOG,
    0x79, 0x92, 0x99, 0x9d, /* debug text */
    0x4b, 0x73, 0x7d,       /* replies to the commands that set up logging */
};
/* clang-format on */

static bool
is_container(octets_t head)
{
    for (size_t i = 0; i < G_N_ELEMENTS(containers); i++) {
        octets_t there = octets_from(head, containers[i].offset);
        size_t length = strlen(containers[i].magic);

        if (there.data && there.length >= length && memcmp(there.data, containers[i].magic, length) == 0)
            return true;
    }
    return false;
}

/* Counts sound frames of DIAG, until there are enough. One that starts the file is enough by itself. */
static size_t
count_frames(octets_t head)
{
    uint8_t *room = g_malloc(DIAG_PACKET_MAX);
    octets_t rest = octets_from(head, hdlc_prologue(head, room));
    const uint8_t *first = rest.data;
    const uint8_t *flag;
    size_t count = 0;

    while (count < FRAMES_ENOUGH && rest.length && (flag = memchr(rest.data, HDLC_FLAG, rest.length))) {
        octets_t frame = {rest.data, (size_t)(flag - rest.data)};
        octets_t packet = hdlc_unframe(frame, room);

        if (packet.length && memchr(packet_types, packet.data[0], sizeof packet_types))
            count += frame.data == first ? FRAMES_ENOUGH : 1;
        rest = octets_from(rest, frame.length + 1);
    }
    g_free(room);
    return count;
}

/* A table of numbers can pass for a chain of records, but hardly with LTE's or NR's codes and a running clock. */
static bool
is_telling_chain(octets_t records, size_t count)
{
    uint64_t first_time = little_endian(records.data + LOG_TIME_OFFSET, 8);
    bool has_lte = false;
    bool clock_runs = count == 1;
    bool clock_is_steady = true;

    for (; count-- && records.data; dlf_chain(records, 1, &records)) {
        uint64_t time = little_endian(records.data + LOG_TIME_OFFSET, 8);

        has_lte |= (records.data[LOG_CODE_OFFSET + 1] & 0xf6) == 0xb0;
        clock_runs |= time != first_time;
        clock_is_steady &= MAX(time, first_time) - MIN(time, first_time) < BIT(40); /* six hours */
    }
    return clock_runs && (has_lte || (clock_is_steady && first_time > BIT(55))); /* or it is set, to 2002 or later */
}

static bool
is_dlf(octets_t head)
{
    octets_t rest;
    size_t count = dlf_chain(head, SIZE_MAX, &rest);
    bool is_unbroken = rest.length < LOG_HEADER_LEN || dlf_is_header(rest);

    if (count && is_unbroken && (count >= DLF_RECORDS_ENOUGH || !rest.length) && is_telling_chain(head, count))
        return true;
    for (size_t offset = 0; offset < MIN(head.length, DIAG_PACKET_MAX); offset++) {
        octets_t records = octets_from(head, offset);

        count = dlf_chain(records, DLF_RECORDS_ENOUGH_LATER, &rest);
        if (records.data && count == DLF_RECORDS_ENOUGH_LATER && is_telling_chain(records, count))
            return true;
    }
    return false;
}

modem_format_t
modem_detect(octets_t head)
{
    head.length = MIN(head.length, MODEM_HEAD_LEN);
    if (is_container(head))
        return MODEM_FORMAT_NONE;
    if (count_frames(head) >= FRAMES_ENOUGH)
        return MODEM_FORMAT_QMDL;
    return is_dlf(head) ? MODEM_FORMAT_DLF : MODEM_FORMAT_NONE;
}

bool
modem_shows_a_sign(octets_t head)
{
    for (size_t offset = 0; offset < head.length; offset++) {
        octets_t there = octets_from(head, offset);

        if (diag_starts_log(there) && dlf_is_header(octets_from(there, DIAG_LOG_PREFIX_LEN)))
            return true;
    }
    return dlf_is_header(head) || count_frames(head);
}

/* Log packets with neither frames nor checksums, and something else between them. */
static bool
is_hdf(octets_t head)
{
    size_t count = 0;

    for (size_t offset = 0; offset < head.length; offset++) {
        octets_t there = octets_from(head, offset);

        count += diag_starts_log(there) && !there.data[1] && dlf_is_header(octets_from(there, DIAG_LOG_PREFIX_LEN));
    }
    return count >= FRAMES_ENOUGH;
}

/* A raw frame is 7F, a length, 00, that length less 3, and in the end 7E. A logger's record is a length and 39 7F. */
static size_t
sdm_frame_length(octets_t octets, bool is_raw)
{
    const size_t shortest = 16;

    if (octets.length < shortest)
        return 0;

    size_t length = little_endian(octets.data + is_raw, 2) + 2;

    if (length < shortest || length > octets.length)
        return 0;
    if (!is_raw)
        return little_endian(octets.data + 2, 2) == 0x7f39 ? length : 0;
    return octets.data[0] == 0x7f && !octets.data[3] && octets.data[length - 1] == 0x7e ? length : 0;
}

static bool
is_sdm(octets_t head)
{
    for (size_t offset = 0; offset < head.length; offset++) {
        for (int is_raw = 0; is_raw <= 1; is_raw++) {
            octets_t rest = octets_from(head, offset);
            size_t count = 0;

            for (size_t length; count < FRAMES_ENOUGH && (length = sdm_frame_length(rest, is_raw)); count++)
                rest = octets_from(rest, length);
            if (count == FRAMES_ENOUGH)
                return true;
        }
    }
    return false;
}

/* Each record starts with a line such as "2024 Mar  5  10:15:42.123  [3C]  0xB0ED  LTE NAS EMM Plain OTA ...". */
static bool
is_qcat_text(octets_t head)
{
    char *text = g_strndup((const char *)head.data, head.length);
    bool matches =
        text && g_regex_match_simple("^\\d{4} [A-Z][a-z]{2} +\\d+ +[\\d:.]{8,15} +\\[[0-9A-F]{2}\\] +0x[0-9A-F]{4} ",
                                     text, G_REGEX_MULTILINE | G_REGEX_RAW, 0);

    g_free(text);
    return matches;
}

static const struct {
    bool (*has_content)(octets_t head);
    const char *suffixes[3];
    const char *advice;
} foreign_logs[] = {
    {NULL,
     {".isf"},
     "is a QXDM log in ISF, which only Qualcomm's tools read. Convert it to DLF with QXDM, and open that."},
    {is_hdf,
     {".hdf"},
     "is a QXDM log in HDF. Save it as DLF with QXDM or QCAT, or name it FILE.hdf and convert it with SCAT: "
     "scat -t qc -d FILE.hdf -F out.pcap"},
    {is_sdm,
     {".sdm", ".sdmraw"},
     "is a Samsung modem's log (SDM). Convert it with SCAT: scat -t sec -d FILE.sdm -F out.pcap"},
    {is_qcat_text,
     {NULL},
     "is text that QCAT or QXDM has decoded, and no log. Open the QMDL or DLF file that it was made from."},
    {NULL,
     {".muxz", ".muxraw", ".elg"},
     "is a MediaTek modem's log, which only MediaTek's tools read. Export its messages from those as pcap."},
    {NULL,
     {".mtrace"},
     "is a Nordic modem's trace. Convert it with nRF Util: nrfutil trace lte --input-file FILE --output-pcapng "
     "out.pcapng"},
};

static bool
has_suffix(const char *name, const char *suffix)
{
    size_t length = name && suffix ? strlen(name) : 0;

    if (length > strlen(".gz") && g_str_has_suffix(name, ".gz"))
        length -= strlen(".gz");
    return length && length > strlen(suffix) &&
           g_ascii_strncasecmp(name + length - strlen(suffix), suffix, strlen(suffix)) == 0;
}

const char *
modem_conversion_advice(octets_t head, const char *name)
{
    head.length = MIN(head.length, MODEM_HEAD_LEN);
    if (is_container(head))
        return NULL;
    for (size_t i = 0; i < G_N_ELEMENTS(foreign_logs); i++) {
        for (size_t j = 0; j < G_N_ELEMENTS(foreign_logs[i].suffixes); j++) {
            if (has_suffix(name, foreign_logs[i].suffixes[j]))
                return foreign_logs[i].advice;
        }
    }
    for (size_t i = 0; i < G_N_ELEMENTS(foreign_logs); i++) {
        if (foreign_logs[i].has_content && foreign_logs[i].has_content(head))
            return foreign_logs[i].advice;
    }
    return NULL;
}
