/* A shortcut that the emm-tau command turns on: GTP-U user data is claimed before anything dissects it.
 *
 * Such packets are most of a core network's capture, and their Ethernet, IP and UDP headers are most of what they cost.
 * Signalling can be tunnelled too, as from a relay or a cell with mobile backhaul, and that is left to Wireshark.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "wireshark/taps/ethernet.h"

#include <epan/ipproto.h>

#include "report/record.h"
#include "wireshark/taps/taps.h"

#define IPV6_LENGTH 40
#define UDP_LENGTH 8
#define IPV6_FRAGMENT_LENGTH 8
#define GTP_LENGTH 8
#define GTP_OPTIONS_LENGTH 4
#define GTP_HAS_OPTIONS 0x07
#define GTP_HAS_EXTENSION 0x04
#define GTP_T_PDU 0xff
#define GTP_U_PORT 2152

static dissector_handle_t gtp_handle;

/* GTP-C, a second tunnel, Diameter and GSMTAP. */
static bool
is_signalling_port(uint32_t port)
{
    return port == 2123 || port == GTP_U_PORT || port == 3868 || port == 4729;
}

static bool
is_signalling(const uint8_t *ip, size_t length)
{
    bool is_ipv6 = length >= IPV6_LENGTH + IPV6_FRAGMENT_LENGTH && ip[0] >> 4 == 6;

    if (!is_ipv6 && (length < IPV4_LENGTH || ip[0] >> 4 != 4))
        return false;

    size_t header = is_ipv6 ? IPV6_LENGTH : 4 * (size_t)(ip[0] & 0xf);
    unsigned protocol = is_ipv6 ? ip[6] : ip[9];

    if (protocol == IP_PROTO_SCTP || (is_ipv6 && protocol == IP_PROTO_FRAGMENT && ip[header] == IP_PROTO_SCTP))
        return true;
    return (protocol == IP_PROTO_UDP || protocol == IP_PROTO_TCP) && header + 4 <= length &&
           (is_signalling_port(big_endian(ip + header, 2)) || is_signalling_port(big_endian(ip + header + 2, 2)));
}

/* TS 29.281 5.1 and 5.2: the last octet of the options, and of each extension, says whether another follows. */
static bool
tunnels_signalling(const uint8_t *gtp, size_t length)
{
    if (length < GTP_LENGTH || gtp[1] != GTP_T_PDU)
        return false;

    size_t at = GTP_LENGTH + (gtp[0] & GTP_HAS_OPTIONS ? GTP_OPTIONS_LENGTH : 0);

    while (gtp[0] & GTP_HAS_EXTENSION && at < length && gtp[at - 1] && gtp[at])
        at += 4 * (size_t)gtp[at];
    return at < length && is_signalling(gtp + at, length - at);
}

/* The length of the IP header, if it is that of a whole UDP datagram; or else 0. */
static size_t
udp_offset(network_layer_t ip)
{
    if (ip.ethertype == ETHERTYPE_IPv6)
        return ip.octets.length >= IPV6_LENGTH && ip.octets.data[6] == IP_PROTO_UDP ? IPV6_LENGTH : 0;
    return ipv4_header_before(ip, IP_PROTO_UDP);
}

static callback_bool_t
claim_user_data(tvbuff_t *tvb, packet_info *pinfo _U_, proto_tree *tree _U_, void *data _U_)
{
    network_layer_t ip = ethernet_payload(tvb);
    size_t udp = udp_offset(ip);

    return udp && udp + UDP_LENGTH <= ip.octets.length && big_endian(ip.octets.data + udp + 2, 2) == GTP_U_PORT &&
           !tunnels_signalling(ip.octets.data + udp + UDP_LENGTH, ip.octets.length - udp - UDP_LENGTH);
}

/* For the other link types, and for datagrams that came in fragments. */
static int
dissect_gtp_u(tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree, void *data)
{
    int length = (int)tvb_captured_length(tvb);

    if (length > 0 && tunnels_signalling(tvb_get_ptr(tvb, 0, length), (size_t)length))
        return call_dissector_only(gtp_handle, tvb, pinfo, tree, data);
    return length;
}

void
user_plane_start(void)
{
    gtp_handle = dissector_get_uint_handle(find_dissector_table("udp.port"), GTP_U_PORT);
    if (gtp_handle)
        dissector_change_uint("udp.port", GTP_U_PORT, create_dissector_handle(dissect_gtp_u, -1));
}

void
user_plane_register(int protocol)
{
    heur_dissector_add("eth", claim_user_data, "Skip GTP-U user data, for the emm-tau command", FEED_SKIP_USER_DATA,
                       protocol, HEURISTIC_DISABLE);
}
