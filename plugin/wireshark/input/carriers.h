/* The readers of the carriers: each turns one protocol node of Wireshark's tree into PDUs for the analysis.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_WIRESHARK_INPUT_CARRIERS_H
#define EMM_TAU_WIRESHARK_INPUT_CARRIERS_H

#include "wireshark/input/fields.h"
#include "engine/analysis.h"

/* What the layers below have told about the packet so far. */
typedef struct {
    analysis_t *analysis;
    path_t path;
    uint32_t arfcn;
    uint32_t rnti;
    bool has_rnti;
    bool from_pdcp; /* with no RLC or MAC around it */
    bool is_cut;    /* by the capture's snap length */
    bool read_nas;  /* a NAS PDU was handed on */
} packet_t;

#define GTP_HEADER_LEN 12
#define GTPV1_SEQUENCE_OFFSET 8

void read_s1ap(packet_t *packet, const walk_t *protocol);
void read_rrc(packet_t *packet, proto_node *node);
void read_core(packet_t *packet, core_protocol_t protocol, proto_node *node, octets_t header);

/* This one reads the whole packet, since GMM lies several protocols deep. */
void read_gprs(packet_t *packet, proto_tree *tree, interface_t interface);

/* Appends the NAS PDU at the walk's node. */
static inline void
add_nas(packet_t *packet, const walk_t *walk, nas_pdu_t pdus[NAS_PDUS_MAX], size_t *count)
{
    packet->read_nas = true;
    if (*count < NAS_PDUS_MAX)
        pdus[(*count)++] = (nas_pdu_t){.octets = walk_octets(walk)};
}

/* S1AP and wideband RRC number the establishment causes alike. */
static inline access_t
access_from_asn1(uint32_t value)
{
    return value <= ACCESS_EXCEPTION_DATA - ACCESS_EMERGENCY ? ACCESS_EMERGENCY + value : ACCESS_UNKNOWN;
}

#endif
