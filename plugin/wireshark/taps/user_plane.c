/* A shortcut that the emm-tau command turns on: GTP-U user data on Ethernet is claimed before anything dissects it.
 *
 * Such packets are most of a core network's capture, and their Ethernet, IP and UDP headers are most of what they cost.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "wireshark/compat.h"

#include <epan/etypes.h>
#include <epan/ipproto.h>

#include "report/record.h"
#include "wireshark/taps/taps.h"

#define ADDRESSES_LENGTH 12
#define VLAN_TAG_LENGTH 4
#define IPV4_LENGTH 20
#define IPV4_FRAGMENT_BITS 0x3fff
#define IPV6_LENGTH 40
#define UDP_LENGTH 8
#define GTP_U_PORT 2152

/* The length of the IP header, if it is that of a whole UDP datagram; or else 0. */
static size_t
udp_offset(uint32_t ethertype, const uint8_t *ip, size_t length)
{
    if (ethertype == ETHERTYPE_IP && length >= IPV4_LENGTH)
        return ip[9] == IP_PROTO_UDP && !(big_endian(ip + 6, 2) & IPV4_FRAGMENT_BITS) ? 4 * (size_t)(ip[0] & 0xf) : 0;
    return ethertype == ETHERTYPE_IPv6 && length >= IPV6_LENGTH && ip[6] == IP_PROTO_UDP ? IPV6_LENGTH : 0;
}

static callback_bool_t
claim_user_data(tvbuff_t *tvb, packet_info *pinfo _U_, proto_tree *tree _U_, void *data _U_)
{
    size_t length = tvb_captured_length(tvb);
    const uint8_t *frame = tvb_get_ptr(tvb, 0, (int)length);

    for (size_t at = ADDRESSES_LENGTH; at + 2 <= length; at += VLAN_TAG_LENGTH) {
        uint32_t ethertype = big_endian(frame + at, 2);

        if (ethertype != ETHERTYPE_VLAN && ethertype != ETHERTYPE_IEEE_802_1AD) {
            const uint8_t *ip = frame + at + 2;
            size_t left = length - at - 2;
            size_t udp = udp_offset(ethertype, ip, left);

            return udp && udp + UDP_LENGTH <= left && big_endian(ip + udp + 2, 2) == GTP_U_PORT;
        }
    }
    return false;
}

void
user_plane_register(int protocol)
{
    heur_dissector_add("eth", claim_user_data, "Skip GTP-U user data, for the emm-tau command", FEED_SKIP_USER_DATA,
                       protocol, HEURISTIC_DISABLE);
}
