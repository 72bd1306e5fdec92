/* Tells what a file is from its content, whatever its name.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "cli/input/content.h"

#include <string.h>

#include <wiretap/wtap.h>
#include <wsutil/wslog.h>

#include "cli/input/archives.h"
#include "cli/keys/table.h"
#include "codec/modem/detect.h"

/* clang-format off */
#define MAGIC(offset, octets, kind) {offset, octets, sizeof(octets) - 1, kind}
/* clang-format on */

static const struct {
    size_t offset;
    const char *octets;
    size_t length;
    content_kind_t kind;
} magics[] = {
    MAGIC(0, "PK\3\4", CONTENT_ARCHIVE),
    MAGIC(0, "PK\5\6", CONTENT_ARCHIVE),
    MAGIC(0, "PK\7\10", CONTENT_ARCHIVE),
    MAGIC(0, "7z\xbc\xaf\x27\x1c", CONTENT_ARCHIVE),
    MAGIC(0, "Rar!\x1a\7", CONTENT_ARCHIVE),
    /* These are captures also when they are too damaged to open. */
    MAGIC(0, "\xd4\xc3\xb2\xa1", CONTENT_CAPTURE),
    MAGIC(0, "\xa1\xb2\xc3\xd4", CONTENT_CAPTURE),
    MAGIC(0, "\x4d\x3c\xb2\xa1", CONTENT_CAPTURE),
    MAGIC(0, "\xa1\xb2\x3c\x4d", CONTENT_CAPTURE),
    MAGIC(8, "\x4d\x3c\x2b\x1a", CONTENT_CAPTURE),
    MAGIC(8, "\x1a\x2b\x3c\x4d", CONTENT_CAPTURE),
    MAGIC(257, "ustar", CONTENT_ARCHIVE),
    MAGIC(0,
          "\xef\xbb\xbf"
          "file,frame,time_utc,",
          CONTENT_OTHER_REPORT),
};

/* What can carry mobile signalling, in formats other than pcap and pcapng. Wireshark also opens pictures, certificates
 * and the logs of other trades, and some of those readers take nearly any file for theirs. */
static const int link_types[] = {WTAP_ENCAP_PER_PACKET,
                                 WTAP_ENCAP_ETHERNET,
                                 WTAP_ENCAP_RAW_IP,
                                 WTAP_ENCAP_RAW_IP4,
                                 WTAP_ENCAP_RAW_IP6,
                                 WTAP_ENCAP_SLL,
                                 WTAP_ENCAP_SLL2,
                                 WTAP_ENCAP_NULL,
                                 WTAP_ENCAP_ERF,
                                 WTAP_ENCAP_K12,
                                 WTAP_ENCAP_CATAPULT_DCT2000,
                                 WTAP_ENCAP_LOG_3GPP,
                                 WTAP_ENCAP_WIRESHARK_UPPER_PDU,
                                 WTAP_ENCAP_NETTL_ETHERNET,
                                 WTAP_ENCAP_NETTL_RAW_IP,
                                 WTAP_ENCAP_NETMON_HEADER};

static bool has_wiretap;

static bool
head_matches(const GString *head, const char *pattern)
{
    return g_regex_match_simple(pattern, head->str, G_REGEX_RAW, 0);
}

/* CONTENT_OTHER if the first octets don't settle it. */
static content_kind_t
kind_by_start(const GString *head)
{
    for (size_t i = 0; i < G_N_ELEMENTS(magics); i++) {
        if (magics[i].offset + magics[i].length <= head->len &&
            memcmp(head->str + magics[i].offset, magics[i].octets, magics[i].length) == 0)
            return magics[i].kind;
    }
    if (head_matches(head, "^\\{\\s*\"format\": ?\\d+,\\s*\"version\": ?\"[^\"]*\",\\s*\"verdict\""))
        return CONTENT_JSON_REPORT;
    return head_matches(head, "(?s)^<!DOCTYPE html>.*<pre id=\"plain\">") ? CONTENT_OTHER_REPORT : CONTENT_OTHER;
}

static bool
can_carry_signalling(wtap *file)
{
    /* The reader of this intrusion detector's logs claims raw IP for many files of any kind. */
    if (g_strcmp0(wtap_file_type_subtype_name(wtap_file_type_subtype(file)), "csids") == 0)
        return false;
    for (size_t i = 0; i < G_N_ELEMENTS(link_types); i++) {
        if (wtap_file_encap(file) == link_types[i])
            return true;
    }
    return false;
}

/* Asks Wireshark's own readers. Returns 0 if it is no capture. */
static unsigned
capture_interfaces(const char *path, bool is_pcap)
{
    int error = 0;
    char *details = NULL;

    if (!has_wiretap) {
        ws_log_set_level(LOG_LEVEL_CRITICAL); /* tshark will say what is wrong with a file */
        wtap_init(false);
    }
    has_wiretap = true;

    wtap *file = wtap_open_offline(path, WTAP_TYPE_AUTO, &error, &details, false);

    g_free(details);
    if (!file)
        return 0;

    wtapng_iface_descriptions_t *declared = wtap_file_get_idb_info(file);
    unsigned count = is_pcap || can_carry_signalling(file) ? MAX(declared->interface_data->len, 1) : 0;

    g_free(declared);
    wtap_close(file);
    return count;
}

static content_kind_t
kind_of_text(const GString *head)
{
    if (strlen(head->str) < head->len)
        return CONTENT_OTHER;
    return head_matches(head, KEY_PATTERN) ? CONTENT_KEYS : CONTENT_TEXT;
}

static content_t
content_from(const GString *head, const char *path, const char *name)
{
    content_kind_t kind = kind_by_start(head);
    octets_t octets = {(const uint8_t *)head->str, head->len};

    if (kind == CONTENT_OTHER && modem_detect(octets) != MODEM_FORMAT_NONE)
        return (content_t){CONTENT_CAPTURE, 1, NULL};

    unsigned interfaces =
        kind == CONTENT_CAPTURE || kind == CONTENT_OTHER ? capture_interfaces(path, kind == CONTENT_CAPTURE) : 0;

    if (interfaces || kind != CONTENT_OTHER)
        return (content_t){interfaces ? CONTENT_CAPTURE : kind, MAX(interfaces, 1), NULL};

    const char *advice = modem_conversion_advice(octets, name);

    return (content_t){advice ? CONTENT_FOREIGN_LOG : kind_of_text(head), 1, advice};
}

content_t
content_of(const char *path, const char *name)
{
    compression_t compression = COMPRESSION_NONE;
    GString *head = archive_peek(path, MODEM_HEAD_LEN, &compression);

    if (!head)
        return (content_t){CONTENT_UNREADABLE, 1, NULL};

    content_t content = head->len ? content_from(head, path, name) : (content_t){CONTENT_EMPTY, 1, NULL};

    if (compression == COMPRESSION_FOREIGN && content.kind == CONTENT_CAPTURE)
        content.kind = CONTENT_PACKED;
    else if (compression && content.kind != CONTENT_CAPTURE && content.kind != CONTENT_FOREIGN_LOG &&
             content.kind != CONTENT_ARCHIVE)
        content.kind = CONTENT_OTHER;
    g_string_free(head, TRUE);
    return content;
}

void
content_cleanup(void)
{
    if (has_wiretap)
        wtap_cleanup();
    has_wiretap = false;
}
