/* Feeds the analysis from Wireshark's decode of one packet: picks the carriers out of it.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "wireshark/input/input.h"

#include "wireshark/file/modem.h"
#include "wireshark/input/carriers.h"
#include "wireshark/input/devices.h"
#include "wireshark/numbering.h"

#define S1AP_PORT 36412
#define NGAP_PORT 38412
#define GTP_CONTROL_PORT 2123
#define SCAT_PORT 13337

/* What a protocol in the packet's stack means to us. */
enum {
    LAYER_SCTP = 1,
    LAYER_S1AP = 2, /* or NGAP */
    LAYER_LOG = 4,
    LAYER_RADIO = 8, /* may hold RRC below itself in the tree */
    LAYER_RRC = 16,
    LAYER_NAS = 32,
    LAYER_QUOTES = 64, /* the NAS in it is a quotation, and no new message */
    LAYER_ERROR = 128, /* so is all of the packet in it */
    LAYER_CORE = 256,
    LAYER_GTP = 512, /* mostly the user plane */
    LAYER_GB = 1024,
    LAYER_IU = 2048,
    LAYER_GSM = 4096, /* GMM, or a cell's broadcast */
    LAYER_BELOW_PDCP = 8192
};

static const struct {
    const char *name;
    unsigned role;
} layers[] = {
    {"sctp", LAYER_SCTP},
    {"s1ap", LAYER_S1AP | LAYER_QUOTES},
    {"gsmtap", LAYER_LOG},
    {"mac-lte", LAYER_LOG | LAYER_RADIO | LAYER_BELOW_PDCP},
    {"rlc-lte", LAYER_LOG | LAYER_RADIO | LAYER_BELOW_PDCP},
    {"pdcp-lte", LAYER_LOG | LAYER_RADIO},
    {"mac-nr", LAYER_LOG | LAYER_RADIO | LAYER_BELOW_PDCP},
    {"rlc-nr", LAYER_LOG | LAYER_RADIO | LAYER_BELOW_PDCP},
    {"pdcp-nr", LAYER_LOG | LAYER_RADIO},
    {"nas-eps", LAYER_NAS},
    {"gtpv2", LAYER_CORE | LAYER_QUOTES},
    {"gtp", LAYER_GTP},
    {"diameter", LAYER_CORE},
    {"sgsap", LAYER_CORE},
    {"bssgp", LAYER_GB},
    {"sccp", LAYER_IU},
    {"gsm_a.dtap", LAYER_GSM},
    {"gsm_a.ccch", LAYER_GSM},
    {"ngap", LAYER_S1AP | LAYER_QUOTES},
    {"nas-5gs", LAYER_NAS},
    {"f1ap", LAYER_ERROR},  /* it relays the RRC of many UEs, under ids that we don't follow */
    {"http2", LAYER_ERROR}, /* the 5G core's own interfaces quote NAS and parts of NGAP */
    {"mime_multipart", LAYER_ERROR},
    {"icmp", LAYER_ERROR},
    {"icmpv6", LAYER_ERROR},
};

/* The layers by protocol id. Every packet looks each of its protocols up here, and nearly always in vain. */
static struct {
    int id;
    unsigned role;
} slots[256];

static int proto_lte_rrc = -1;
static int proto_nr_rrc = -1;

static size_t
slot_of(int id)
{
    size_t slot = (size_t)id % G_N_ELEMENTS(slots);

    while (slots[slot].role && slots[slot].id != id)
        slot = (slot + 1) % G_N_ELEMENTS(slots);
    return slot;
}

void
input_init(void)
{

    devices_init();
    proto_lte_rrc = proto_get_id_by_filter_name("lte_rrc");
    proto_nr_rrc = proto_get_id_by_filter_name("nr-rrc");
    for (size_t i = 0; i < G_N_ELEMENTS(layers); i++) {
        int id = proto_get_id_by_filter_name(layers[i].name);
        size_t slot = slot_of(id);

        slots[slot].id = id;
        slots[slot].role = layers[i].role;
    }
}

static unsigned
roles_in(const packet_info *pinfo, const proto_tree *tree)
{
    unsigned roles = 0;

    for (wmem_list_frame_t *layer = wmem_list_head(pinfo->layers); layer; layer = wmem_list_frame_next(layer)) {
        unsigned role = slots[slot_of(GPOINTER_TO_INT(wmem_list_frame_data(layer)))].role;

        /* What lies inside NAS (a container, a user's ping) doesn't change what it is. */
        if (roles & LAYER_NAS)
            role &= ~(unsigned)(LAYER_QUOTES | LAYER_ERROR);
        roles |= role;
    }
    if (roles & LAYER_GTP)
        roles = (roles & ~(unsigned)LAYER_GTP) |
                (pinfo->srcport == GTP_CONTROL_PORT || pinfo->destport == GTP_CONTROL_PORT ? LAYER_CORE : 0);
    if (roles & LAYER_S1AP) /* any RRC in it is a quotation */
        return roles;
    /* Most of RRC's dissectors leave no trace in the list of layers. */
    return roles |
           (proto_get_finfo_ptr_array(tree, proto_lte_rrc) || proto_get_finfo_ptr_array(tree, proto_nr_rrc) ? LAYER_RRC
                                                                                                            : 0);
}

static endpoint_t
endpoint_of(const address *addr, uint32_t port)
{
    return (endpoint_t){addr->len > 0 ? fingerprint((octets_t){addr->data, (size_t)addr->len}) : 0, (uint16_t)port};
}

static void
read_log_record(packet_t *packet, const walk_t *walk)
{
    radio_pdu_t pdu = {.kind = RADIO_NAS};

    if (walk->field != FIELD_PDCP_CIPHERED) {
        add_nas(packet, walk, pdu.nas, &pdu.nas_count);
        pdu.system = pdu.nas[0].system;
        pdu.nas[0].truncated = packet->is_cut;
    } else {
        pdu = (radio_pdu_t){
            .kind = RADIO_CIPHERED, .name = "RRC Message", .has_rnti = packet->has_rnti, .rnti = packet->rnti};
    }
    pdu.from_pdcp = packet->from_pdcp;
    analysis_radio(packet->analysis, &packet->path, &pdu);
}

/* Wireshark 4.4 dissects what there is of a cut SCTP chunk, and 4.0 doesn't. check_link() counts it either way. */
static bool
reaches_cut(const walk_t *walk)
{
    const field_info *field = PNODE_FINFO(walk->node);

    return (unsigned)(field->start + field->length) >= tvb_captured_length(field->ds_tvb);
}

static void
read_tree(packet_t *packet, proto_tree *tree, unsigned roles)
{
    for (walk_t walk = {.root = tree}; walk_next(&walk);) {
        /* Below any other protocol (X2AP, XnAP), RRC and NAS are quotations. */
        bool is_own = walk.node->parent == tree || roles & LAYER_RADIO;

        switch (walk.field) {
        case FIELD_SCTP_TAG:
            packet->path.tag = walk_number(&walk);
            break;
        case FIELD_SCTP_RETRANSMISSION:
            analysis_retransmission(packet->analysis, &packet->path, walk_duration(&walk));
            break;
        case FIELD_SCTP_ABORT:
            analysis_abort(packet->analysis, &packet->path);
            break;
        case FIELD_GSMTAP_ARFCN:
            packet->arfcn = walk_number(&walk);
            break;
        case FIELD_RNTI:
        case FIELD_UE_ID:
            packet->rnti = packet->has_rnti ? packet->rnti : walk_number(&walk);
            packet->has_rnti = true;
            break;
        case FIELD_S1AP:
        case FIELD_NGAP:
            if (!(packet->is_cut && roles & LAYER_SCTP && reaches_cut(&walk)))
                (walk.field == FIELD_S1AP ? read_s1ap : read_ngap)(packet, &walk);
            break;
        case FIELD_GTPV2:
            read_core(packet, CORE_GTPV2, walk.node, walk_octets(&walk));
            break;
        case FIELD_GTPV1_SEQUENCE: /* stands in for the protocol, which every user plane packet has */
            if (roles & LAYER_CORE)
                read_core(packet, CORE_GTPV1, walk.node->parent,
                          walk_wire(&walk, GTPV1_SEQUENCE_OFFSET, GTP_HEADER_LEN));
            break;
        case FIELD_DIAMETER:
            read_core(packet, CORE_DIAMETER, walk.node, walk_octets(&walk));
            break;
        case FIELD_SGSAP:
            read_core(packet, CORE_SGSAP, walk.node, walk_octets(&walk));
            break;
        case FIELD_RRC:
        case FIELD_NR_RRC:
            if (is_own && (!packet->rrc || packet->rrc == walk.field)) {
                packet->rrc = walk.field;
                (walk.field == FIELD_RRC ? read_rrc : read_nr_rrc)(packet, walk.node);
            }
            break;
        case FIELD_NAS:
        case FIELD_NAS_5GS:
        case FIELD_PDCP_CIPHERED:
            if (is_own && !(roles & (LAYER_RRC | LAYER_QUOTES)))
                read_log_record(packet, &walk);
            break;
        default:
            break;
        }
    }
}

static bool
is_on_port(const packet_info *pinfo, uint32_t port)
{
    return pinfo->srcport == port || pinfo->destport == port;
}

/* A cut SCTP chunk is not read at all, and Wireshark gives up on a cut RRC message. */
static void
check_link(const packet_t *packet, const packet_info *pinfo, unsigned roles)
{
    link_kind_t kind = roles & (LAYER_SCTP | LAYER_S1AP) ? LINK_ASSOCIATION : LINK_LOG;
    bool is_known = analysis_link_alive(packet->analysis, kind, &packet->path);
    bool is_ours = kind == LINK_LOG ? roles & (LAYER_RRC | LAYER_NAS) && !(roles & LAYER_QUOTES)
                                    : is_on_port(pinfo, S1AP_PORT) || is_on_port(pinfo, NGAP_PORT);

    if (roles & LAYER_SCTP) /* a heartbeat keeps Diameter and SGs alive too */
        analysis_link_alive(packet->analysis, LINK_NODES, &packet->path);
    if (packet->is_cut && (is_known || is_ours) && !(kind == LINK_LOG && packet->read_nas))
        analysis_link_damaged(packet->analysis, kind, &packet->path, UNREADABLE_TRUNCATED);
}

/* SCAT sends the records of a second SIM to 127.0.0.2. Once there are such, each address stands for one SIM. */
static bool
is_one_of_scats_sims(const packet_t *packet, const packet_info *pinfo)
{
    static const uint8_t second_sim[] = {127, 0, 0, 2};
    path_t path = packet->path;

    path.destination.address = fingerprint((octets_t){second_sim, sizeof second_sim}) + devices_salt(pinfo);
    return path.destination.address == packet->path.destination.address ||
           analysis_link_alive(packet->analysis, LINK_LOG, &path);
}

result_t *
input_read(analysis_t *analysis, tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree)
{
    unsigned roles = roles_in(pinfo, tree);
    const modem_record_t *record = roles & LAYER_SCTP ? NULL : modem_record(pinfo);
    bool is_modems = record && !record->is_converted;

    if (is_modems && !modem_read_aside(analysis, pinfo, record))
        return NULL;
    if (!is_modems && (!(roles & ~(unsigned)LAYER_QUOTES) || roles & LAYER_ERROR || !tree))
        return NULL;

    packet_t packet = {
        .analysis = analysis,
        .path = {endpoint_of(&pinfo->src, pinfo->srcport), endpoint_of(&pinfo->dst, pinfo->destport), 0},
        .from_pdcp = (roles & (LAYER_RADIO | LAYER_BELOW_PDCP)) == LAYER_RADIO,
        .is_cut = tvb_captured_length(tvb) < tvb_reported_length(tvb),
        .arfcn = record ? modem_fact(record, FACT_ARFCN) : 0,
        .pci = record ? (uint16_t)modem_fact(record, FACT_PCI) : 0,
        .has_pci = is_modems && modem_find_fact(record, FACT_PCI),
    };

    if (!(roles & (LAYER_SCTP | LAYER_S1AP | LAYER_CORE | LAYER_GB | LAYER_IU))) {
        packet.path.source.address += devices_salt(pinfo);
        packet.path.destination.address += devices_salt(pinfo);
    }
    analysis_begin_frame(analysis, numbering_in_file(pinfo->num), frame_time(pinfo));
    if (is_modems)
        read_modem(&packet, pinfo, record);
    else if (pinfo->srcport == SCAT_PORT)
        packet.path.is_one_sim = is_one_of_scats_sims(&packet, pinfo);
    if (roles & (LAYER_GB | LAYER_IU) && !(roles & (LAYER_CORE | LAYER_S1AP)))
        read_gprs(&packet, tree, roles & LAYER_GB ? INTERFACE_GB : INTERFACE_IU);
    else if (roles & LAYER_GSM && !(roles & (LAYER_CORE | LAYER_S1AP | LAYER_RRC | LAYER_NAS)))
        read_gprs(&packet, tree, INTERFACE_UNKNOWN);
    else if (tree)
        read_tree(&packet, tree, roles);
    check_link(&packet, pinfo, roles);
    return analysis_end_frame(analysis);
}
