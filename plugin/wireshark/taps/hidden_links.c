/* Finds signalling for the emm-tau command where Wireshark needs a setting: on another SCTP port, and under ESP
 * with null encryption. Outside the command, Wireshark's decode stays as it is.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "wireshark/compat.h"

#include <epan/ipproto.h>

#include "wireshark/taps/skipped.h"
#include "wireshark/taps/taps.h"

#define ESP_HEADER_LENGTH 8
#define ESP_TRAILER_LENGTH 2
#define IPV4_LENGTH 20
#define IPV6_LENGTH 40
#define SCTP_HEADER_LENGTH 12
#define IE_IDS_MAX 256

/* S1AP, NGAP, X2AP and their kin are framed alike. The ids of two elements in one message tell which it is
 * (TS 36.413 9.3.6, TS 38.413 9.4.7). */
static const struct {
    const char *dissector;
    uint8_t ids[2];
} signatures[] = {
    {"s1ap", {8, 26}},   /* eNB-UE-S1AP-ID, NAS-PDU */
    {"s1ap", {8, 73}},   /* eNB-UE-S1AP-ID, SecurityKey */
    {"s1ap", {99, 2}},   /* UE-S1AP-IDs, Cause */
    {"s1ap", {80, 43}},  /* UEIdentityIndexValue, UEPagingID */
    {"s1ap", {59, 64}},  /* Global-ENB-ID, SupportedTAs */
    {"ngap", {10, 85}},  /* AMF-UE-NGAP-ID, RAN-UE-NGAP-ID */
    {"ngap", {38, 121}}, /* NAS-PDU, UserLocationInformation */
    {"ngap", {114, 15}}, /* UE-NGAP-IDs, Cause */
    {"ngap", {27, 102}}, /* GlobalRANNodeID, SupportedTAList */
};

static wmem_map_t *protocols; /* the dissector that each pair of SCTP ports has shown */
static dissector_handle_t esp_handle;
static dissector_table_t ip_protocols;

/* Steps over a length of aligned PER. Returns SIZE_MAX if there is none, or if it comes in fragments. */
static size_t
take_length(octets_t pdu, size_t *at)
{
    size_t size = *at < pdu.length && pdu.data[*at] & 0x80 ? 2 : 1;

    if (*at + size > pdu.length || pdu.data[*at] >= 0xc0)
        return SIZE_MAX;
    *at += size;
    return big_endian(pdu.data + *at - size, size) & 0x3fff;
}

/* False unless the PDU is a list of elements that ends just where it does. */
static bool
list_elements(octets_t pdu, bool present[IE_IDS_MAX])
{
    enum {
        HEADER_LENGTH = 3 /* of the PDU, of its list, and of each element */
    };
    size_t at = HEADER_LENGTH;
    size_t length = take_length(pdu, &at);

    if (length == SIZE_MAX || length < HEADER_LENGTH || at + length != pdu.length || pdu.data[0] & 0x9f)
        return false;
    for (at += HEADER_LENGTH; at + HEADER_LENGTH < pdu.length; at += length) {
        present[pdu.data[at + 1]] |= pdu.data[at] == 0;
        at += HEADER_LENGTH;
        length = take_length(pdu, &at);
        if (length == SIZE_MAX)
            return false;
    }
    return at == pdu.length;
}

static const char *
protocol_of(octets_t pdu)
{
    bool present[IE_IDS_MAX] = {false};

    if (!list_elements(pdu, present))
        return NULL;
    for (size_t i = 0; i < G_N_ELEMENTS(signatures); i++) {
        if (present[signatures[i].ids[0]] && present[signatures[i].ids[1]])
            return signatures[i].dissector;
    }
    return NULL;
}

static octets_t
octets_of(tvbuff_t *tvb)
{
    unsigned length = tvb_captured_length(tvb);

    return (octets_t){length ? tvb_get_ptr(tvb, 0, (int)length) : NULL, length};
}

/* SCTP asks only when neither the payload's identifier nor a port has named a protocol. */
static callback_bool_t
dissect_unknown_sctp(tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree, void *data _U_)
{
    uint32_t low = MIN(pinfo->srcport, pinfo->destport), high = MAX(pinfo->srcport, pinfo->destport);
    void *ports = GUINT_TO_POINTER(low << 16 | high);
    const char *known = wmem_map_lookup(protocols, ports);
    const char *protocol = known ? known : protocol_of(octets_of(tvb));

    if (!protocol)
        return false;
    if (!known) {
        wmem_map_insert(protocols, ports, (void *)protocol);
        skipped_by_wireshark("signalling on an unusual SCTP port was read; to see it in Wireshark, use Decode As");
    }
    call_dissector(find_dissector(protocol), tvb, pinfo, tree);
    return true;
}

/* Whether it starts as a packet of that protocol and of just this length does. Ciphertext next to never will. */
static bool
is_packet_of(unsigned protocol, const uint8_t *packet, size_t length)
{
    if (protocol == IP_PROTO_IPIP)
        return length >= IPV4_LENGTH && packet[0] >> 4 == 4 && big_endian(packet + 2, 2) == length;
    if (protocol == IP_PROTO_IPV6)
        return length >= IPV6_LENGTH && packet[0] >> 4 == 6 && big_endian(packet + 4, 2) == length - IPV6_LENGTH;
    if (protocol != IP_PROTO_SCTP)
        return false;

    size_t at = SCTP_HEADER_LENGTH;

    while (at + 4 <= length && big_endian(packet + at + 2, 2) >= 4)
        at += (big_endian(packet + at + 2, 2) + 3) & ~3U;
    return at == length && at > SCTP_HEADER_LENGTH;
}

/* RFC 4303 2: the payload, padding that counts from 1, its length, the next header, and a check value. Returns the
 * payload's length, or 0 if it isn't in the clear. */
static size_t
clear_payload(octets_t esp, size_t check_length, unsigned *protocol)
{
    if (esp.length < ESP_HEADER_LENGTH + ESP_TRAILER_LENGTH + check_length)
        return 0;

    const uint8_t *payload = esp.data + ESP_HEADER_LENGTH;
    size_t padded = esp.length - ESP_HEADER_LENGTH - ESP_TRAILER_LENGTH - check_length;
    size_t padding = payload[padded];

    *protocol = payload[padded + 1];
    if (padding > padded || (padding > 0 && payload[padded - 1] != padding))
        return 0;
    return is_packet_of(*protocol, payload, padded - padding) ? padded - padding : 0;
}

static int
dissect_esp(tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree, void *data)
{
    static const size_t check_lengths[] = {12, 16, 24, 32, 0};

    for (size_t i = 0; i < G_N_ELEMENTS(check_lengths); i++) {
        unsigned protocol = 0;
        size_t length = clear_payload(octets_of(tvb), check_lengths[i], &protocol);

        if (length) {
            skipped_by_wireshark("ESP with null encryption was read; to see into it in Wireshark, turn on that "
                                 "heuristic under Protocols, ESP");
            dissector_try_uint(ip_protocols, protocol, tvb_new_subset_length(tvb, ESP_HEADER_LENGTH, (int)length),
                               pinfo, tree);
            return (int)tvb_captured_length(tvb);
        }
    }
    return call_dissector_only(esp_handle, tvb, pinfo, tree, data);
}

void
hidden_links_start(int protocol)
{
    protocols = wmem_map_new(wmem_epan_scope(), g_direct_hash, g_direct_equal);
    heur_dissector_add("sctp", dissect_unknown_sctp, "S1AP and NGAP on any port, for the emm-tau command",
                       "emm_tau_any_port", protocol, HEURISTIC_ENABLE);
    ip_protocols = find_dissector_table("ip.proto");
    esp_handle = dissector_get_uint_handle(ip_protocols, IP_PROTO_ESP);
    if (esp_handle)
        dissector_change_uint("ip.proto", IP_PROTO_ESP, create_dissector_handle(dissect_esp, -1));
}
