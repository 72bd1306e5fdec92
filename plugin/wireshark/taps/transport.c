/* A shortcut that the emm-tau command turns on: whole S1AP and NGAP messages go straight to their dissectors.
 *
 * Ethernet, IP and SCTP are most of what such a packet costs, and we need only its ends and its verification tag. A
 * retransmission is told as Wireshark tells it, by the ports, the tag and the TSN. All other chunks are left to
 * Wireshark.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "wireshark/taps/ethernet.h"

#include <epan/exceptions.h>
#include <epan/ipproto.h>
#include <epan/prefs.h>
#include <epan/sctpppids.h>
#include <epan/show_exception.h>

#include "report/record.h"
#include "wireshark/numbering.h"
#include "wireshark/taps/taps.h"

/* RFC 9260 3 */
#define COMMON_HEADER_LENGTH 12
#define TAG_OFFSET 4
#define CHUNK_HEADER_LENGTH 4
#define DATA_HEADER_LENGTH 16
#define DATA_IS_WHOLE 0x03
#define CHUNK_DATA 0
#define CHUNK_SACK 3

#define TSNS_IN_PAGE 16

/* When some consecutive TSNs of one direction were first seen. */
typedef struct {
    uint32_t key[3]; /* the ports, the tag, and the first TSN */
    struct {
        usec_t time;
        uint32_t frame;
    } seen[TSNS_IN_PAGE];
} page_t;

static const heur_dtbl_entry_t *shortcut;
static dissector_handle_t own_handle;
static dissector_handle_t sctp_handle;
static dissector_table_t by_payload_id;
static dissector_table_t by_port;
static int hf_tag;
static int hf_retransmission;
static wmem_map_t *pages;

static unsigned
page_hash(const void *key)
{
    const uint32_t *words = key;

    return (words[0] * 31 + words[1]) * 0x9e3779b9u + words[2];
}

static gboolean
page_equal(const void *a, const void *b)
{
    return memcmp(a, b, sizeof((page_t *)NULL)->key) == 0;
}

/* Notes the chunk's TSN, and shows the delay in the tree if an earlier frame has had it. */
static bool
is_retransmission(const uint8_t *header, const uint8_t *chunk, tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree)
{
    uint32_t tsn = big_endian(chunk + CHUNK_HEADER_LENGTH, 4);
    uint32_t key[] = {big_endian(header, 4), big_endian(header + TAG_OFFSET, 4), tsn - tsn % TSNS_IN_PAGE};
    page_t *page = wmem_map_lookup(pages, key);
    size_t place = tsn % TSNS_IN_PAGE;

    if (!page) {
        page = wmem_new0(wmem_file_scope(), page_t);
        memcpy(page->key, key, sizeof key);
        wmem_map_insert(pages, page->key, page);
    }
    if (!page->seen[place].frame) {
        page->seen[place].frame = pinfo->num;
        page->seen[place].time = frame_time(pinfo);
    }
    if (page->seen[place].frame == pinfo->num)
        return false;

    usec_t delay = frame_time(pinfo) - page->seen[place].time;

    proto_tree_add_time(tree, hf_retransmission, tvb, 0, 0,
                        &(nstime_t){(time_t)(delay / SECONDS(1)), (int)(delay % SECONDS(1) * 1000)});
    return true;
}

/* The chunk at `*at`, which moves on to the next. It is empty if none fits there. */
static octets_t
take_chunk(octets_t packet, size_t *at)
{
    size_t length = *at + CHUNK_HEADER_LENGTH <= packet.length ? big_endian(packet.data + *at + 2, 2) : 0;
    size_t start = *at;

    if (length < CHUNK_HEADER_LENGTH || start + length > packet.length)
        return (octets_t){0};
    *at += (length + 3) & ~(size_t)3;
    return (octets_t){packet.data + start, length};
}

/* 0 unless the chunk holds a whole message of S1AP or NGAP. */
static uint32_t
payload_id_of(octets_t chunk)
{
    bool is_whole = chunk.length > DATA_HEADER_LENGTH && chunk.data[0] == CHUNK_DATA &&
                    (chunk.data[1] & DATA_IS_WHOLE) == DATA_IS_WHOLE;
    uint32_t id = is_whole ? big_endian(chunk.data + DATA_HEADER_LENGTH - 4, 4) : 0;

    return id == S1AP_PAYLOAD_PROTOCOL_ID || id == NGAP_PROTOCOL_ID ? id : 0;
}

static bool
is_redirected(const uint8_t *header, uint32_t payload_id)
{
    return dissector_is_uint_changed(by_payload_id, payload_id) ||
           dissector_is_uint_changed(by_port, big_endian(header, 2)) ||
           dissector_is_uint_changed(by_port, big_endian(header + 2, 2));
}

/* Whether all of the packet is there, and has a message for us that no Decode As sends elsewhere. */
static bool
is_plain(octets_t packet)
{
    size_t at = COMMON_HEADER_LENGTH;
    uint32_t payload_id = 0;

    for (octets_t chunk; (chunk = take_chunk(packet, &at)).length;)
        payload_id = payload_id ? payload_id : payload_id_of(chunk);
    return payload_id && at >= packet.length && big_endian(packet.data + TAG_OFFSET, 4) &&
           !is_redirected(packet.data, payload_id);
}

static void
dissect_message(tvbuff_t *message, uint32_t payload_id, packet_info *pinfo, proto_tree *tree)
{
    TRY
    {
        dissector_try_uint(by_payload_id, payload_id, message, pinfo, tree);
    }
    CATCH_NONFATAL_ERRORS
    {
        show_exception(message, pinfo, tree, EXCEPT_CODE, GET_MESSAGE);
    }
    ENDTRY;
}

/* Wireshark gets the chunk in a packet of its own, so that each TSN is always judged by the same one of us. */
static void
hand_on(const uint8_t *header, octets_t chunk, tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree)
{
    size_t length = COMMON_HEADER_LENGTH + ((chunk.length + 3) & ~(size_t)3);
    uint8_t *packet = wmem_alloc0(pinfo->pool, length);

    memcpy(packet, header, COMMON_HEADER_LENGTH);
    memcpy(packet + COMMON_HEADER_LENGTH, chunk.data, chunk.length);
    call_dissector(sctp_handle, tvb_new_child_real_data(tvb, packet, (unsigned)length, (int)length), pinfo, tree);
}

static int
dissect_sctp(tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree, void *data)
{
    unsigned length = tvb_captured_length(tvb);
    octets_t packet = {length ? tvb_get_ptr(tvb, 0, (int)length) : NULL, length};
    size_t at = COMMON_HEADER_LENGTH;

    if (!shortcut->enabled || pinfo->flags.in_error_pkt || length != tvb_reported_length(tvb) || !is_plain(packet))
        return call_dissector_only(sctp_handle, tvb, pinfo, tree, data);

    pinfo->ptype = PT_SCTP;
    pinfo->srcport = big_endian(packet.data, 2);
    pinfo->destport = big_endian(packet.data + 2, 2);
    proto_tree_add_item(tree, hf_tag, tvb, TAG_OFFSET, 4, ENC_BIG_ENDIAN);
    for (octets_t chunk; (chunk = take_chunk(packet, &at)).length;) {
        uint32_t payload_id = payload_id_of(chunk);
        int offset = (int)(chunk.data - packet.data) + DATA_HEADER_LENGTH;

        if (!payload_id && chunk.data[0] != CHUNK_SACK)
            hand_on(packet.data, chunk, tvb, pinfo, tree);
        else if (payload_id && !is_retransmission(packet.data, chunk.data, tvb, pinfo, tree))
            dissect_message(tvb_new_subset_length(tvb, offset, (int)chunk.length - DATA_HEADER_LENGTH), payload_id,
                            pinfo, tree);
    }
    return (int)length;
}

/* With any other link type or IP version, the shortcut begins only after IP. */
static callback_bool_t
claim_frame(tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree, void *data _U_)
{
    enum {
        SOURCE_OFFSET = 12,
        DESTINATION_OFFSET = 16
    };
    network_layer_t ip = ethernet_payload(tvb);
    size_t header = own_handle ? ipv4_header_before(ip, IP_PROTO_SCTP) : 0;
    size_t length = header ? big_endian(ip.octets.data + 2, 2) : 0;

    if (header < IPV4_LENGTH || ip.octets.data[0] >> 4 != 4 || length <= header || length > ip.octets.length ||
        !is_plain((octets_t){ip.octets.data + header, length - header}))
        return false;
    set_address(&pinfo->net_src, AT_IPv4, 4, ip.octets.data + SOURCE_OFFSET);
    set_address(&pinfo->net_dst, AT_IPv4, 4, ip.octets.data + DESTINATION_OFFSET);
    copy_address_shallow(&pinfo->src, &pinfo->net_src);
    copy_address_shallow(&pinfo->dst, &pinfo->net_dst);
    call_dissector(own_handle, tvb_new_subset_length(tvb, (int)(ip.offset + header), (int)(length - header)), pinfo,
                   tree);
    return true;
}

static bool
analyses_tsns(void)
{
    pref_t *preference = prefs_find_preference(prefs_find_module("sctp"), "tsn_analysis");
    char *value = preference ? prefs_pref_to_str(preference, pref_current) : NULL;
    bool is_on = value && g_ascii_strcasecmp(value, "TRUE") == 0;

    g_free(value);
    return is_on;
}

void
transport_start(void)
{
    shortcut = find_heur_dissector_by_unique_short_name(FEED_SKIP_TRANSPORT);
    sctp_handle = dissector_get_uint_handle(find_dissector_table("ip.proto"), IP_PROTO_SCTP);
    by_payload_id = find_dissector_table("sctp.ppi");
    by_port = find_dissector_table("sctp.port");
    hf_tag = proto_registrar_get_id_byname("sctp.verification_tag");
    hf_retransmission = proto_registrar_get_id_byname("sctp.retransmission_time");
    if (!sctp_handle || !by_payload_id || !by_port || !analyses_tsns() || hf_tag <= 0 || hf_retransmission <= 0)
        return;
    pages = wmem_map_new_autoreset(wmem_epan_scope(), wmem_file_scope(), page_hash, page_equal);
    own_handle = create_dissector_handle(dissect_sctp, proto_get_id_by_filter_name("sctp"));
    dissector_change_uint("ip.proto", IP_PROTO_SCTP, own_handle);
}

void
transport_register(int protocol)
{
    heur_dissector_add("eth", claim_frame, "Skip the layers below S1AP and NGAP, for the emm-tau command",
                       FEED_SKIP_TRANSPORT, protocol, HEURISTIC_DISABLE);
}
