/* Finds the network layer in an Ethernet frame, for the shortcuts that the emm-tau command turns on.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_WIRESHARK_TAPS_ETHERNET_H
#define EMM_TAU_WIRESHARK_TAPS_ETHERNET_H

#include "wireshark/compat.h"

#include <epan/etypes.h>

#include "basics.h"

#define IPV4_LENGTH 20
#define IPV4_FRAGMENT_BITS 0x3fff

typedef struct {
    uint32_t ethertype; /* 0 if the frame ends before it */
    size_t offset;
    octets_t octets; /* as far as they were captured */
} network_layer_t;

static inline network_layer_t
ethernet_payload(tvbuff_t *tvb)
{
    enum {
        ADDRESSES_LENGTH = 12,
        VLAN_TAG_LENGTH = 4
    };
    size_t length = tvb_captured_length(tvb);
    const uint8_t *frame = tvb_get_ptr(tvb, 0, (int)length);

    for (size_t at = ADDRESSES_LENGTH; at + 2 <= length; at += VLAN_TAG_LENGTH) {
        uint32_t ethertype = big_endian(frame + at, 2);

        if (ethertype != ETHERTYPE_VLAN && ethertype != ETHERTYPE_IEEE_802_1AD)
            return (network_layer_t){ethertype, at + 2, {frame + at + 2, length - at - 2}};
    }
    return (network_layer_t){0};
}

/* The length of the header, if this is IPv4 with a whole datagram of that protocol; or else 0. */
static inline size_t
ipv4_header_before(network_layer_t layer, unsigned protocol)
{
    const uint8_t *ip = layer.octets.data;

    if (layer.ethertype != ETHERTYPE_IP || layer.octets.length < IPV4_LENGTH || ip[9] != protocol ||
        big_endian(ip + 6, 2) & IPV4_FRAGMENT_BITS)
        return 0;
    return 4 * (size_t)(ip[0] & 0xf);
}

#endif
