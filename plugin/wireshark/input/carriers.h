/* The readers of the carriers: each turns one protocol node of Wireshark's tree into PDUs for the analysis.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_WIRESHARK_INPUT_CARRIERS_H
#define EMM_TAU_WIRESHARK_INPUT_CARRIERS_H

#include "wireshark/input/fields.h"
#include "engine/analysis.h"
#include "wireshark/file/modem.h"

/* What the layers below have told about the packet so far. */
typedef struct {
    analysis_t *analysis;
    path_t path;
    uint32_t arfcn;
    uint16_t pci;
    bool has_pci;
    uint32_t rnti;
    bool has_rnti;
    bool from_pdcp; /* with no RLC or MAC around it */
    bool is_cut;    /* by the capture's snap length */
    field_t rrc;    /* the protocol of its first RRC message. One of the other kind is a quotation */
    bool read_nas;  /* a NAS PDU was handed on */
} packet_t;

#define GTP_HEADER_LEN 12
#define GTPV1_SEQUENCE_OFFSET 8

void read_s1ap(packet_t *packet, const walk_t *protocol);
void read_ngap(packet_t *packet, const walk_t *protocol);
void read_nr_rrc(packet_t *packet, proto_node *node);
void read_rrc(packet_t *packet, proto_node *node);
void read_core(packet_t *packet, core_protocol_t protocol, proto_node *node, octets_t header);

/* A modem's own log. The first takes the records that are no part of the signalling, and returns whether this one is
 * still to be read. The second does that, and sets the packet's path. */
bool modem_read_aside(analysis_t *analysis, const packet_info *pinfo, const modem_record_t *record);
void read_modem(packet_t *packet, const packet_info *pinfo, const modem_record_t *record);

/* This one reads the whole packet, since GMM lies several protocols deep. */
void read_gprs(packet_t *packet, proto_tree *tree, interface_t interface);

/* What the readers of LTE RRC and NR RRC share: the way through one message, and the digits of its PLMNs. */
void walk_rrc_message(proto_node *node, void (*read)(void *context, const walk_t *walk), void *context);

typedef struct {
    uint8_t mcc[3]; /* a PLMN without one takes that of the PLMN before it */
    uint8_t mnc[3];
    uint8_t *digits;
    size_t digit_count;
    size_t digits_due;
} plmn_reader_t;

/* Takes an MCC, an MNC or a digit of either, and appends each PLMN that is complete to those of `pdu`. */
void read_plmn_part(plmn_reader_t *reader, const walk_t *walk, bool is_mcc, bool is_digit, radio_pdu_t *pdu);

static inline radio_pdu_t
radio_pdu_of(const packet_t *packet, system_t system)
{
    return (radio_pdu_t){.system = system,
                         .name = "RRC Message",
                         .has_rnti = packet->has_rnti,
                         .rnti = packet->rnti,
                         .arfcn = packet->arfcn,
                         .has_pci = packet->has_pci,
                         .pci = packet->pci,
                         .from_pdcp = packet->from_pdcp};
}

/* Appends the NAS PDU at the walk's node. */
static inline void
add_nas(packet_t *packet, const walk_t *walk, nas_pdu_t pdus[NAS_PDUS_MAX], size_t *count)
{
    packet->read_nas = true;
    if (*count < NAS_PDUS_MAX)
        pdus[(*count)++] =
            (nas_pdu_t){.octets = walk_octets(walk), .system = walk->field == FIELD_NAS_5GS ? SYSTEM_5GS : SYSTEM_EPS};
}

/* S1AP and wideband RRC number the establishment causes alike. */
static inline access_t
access_from_asn1(uint32_t value)
{
    return value <= ACCESS_EXCEPTION_DATA - ACCESS_EMERGENCY ? ACCESS_EMERGENCY + value : ACCESS_UNKNOWN;
}

/* So do NGAP and NR RRC. The priority access of MPS and MCS counts as high priority (TS 24.501 4.5.2). */
static inline access_t
access_in_5gs(uint32_t value)
{
    static const access_t causes[] = {ACCESS_EMERGENCY,     ACCESS_HIGH_PRIORITY, ACCESS_MT,
                                      ACCESS_MO_SIGNALLING, ACCESS_MO_DATA,       ACCESS_MO_VOICE,
                                      ACCESS_MO_VOICE,      ACCESS_MO_DATA,       ACCESS_HIGH_PRIORITY,
                                      ACCESS_HIGH_PRIORITY, ACCESS_UNKNOWN,       ACCESS_EXCEPTION_DATA};

    return value < G_N_ELEMENTS(causes) ? causes[value] : ACCESS_UNKNOWN;
}

#endif
