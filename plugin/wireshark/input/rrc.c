/* Reads an LTE or NB-IoT RRC message (TS 36.331) from Wireshark's decode.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include <string.h>

#include "wireshark/input/carriers.h"

/* The first and the last choice of RedirectedCarrierInfo that lead to 2G or 3G */
enum {
    CARRIER_GERAN = 1,
    CARRIER_UTRA_TDD_R10 = 6
};

/* One message while it is being read. */
typedef struct {
    packet_t *packet;
    radio_pdu_t pdu;
    bool has_tac;
    plmn_reader_t plmns;
    uint8_t mme_code;
    char imsi[24];
} reader_t;

/* The first field that tells the message's kind wins: what follows may be quoted. */
static void
classify(radio_pdu_t *pdu, radio_kind_t kind, direction_t direction, const char *name)
{
    if (pdu->kind != RADIO_OTHER)
        return;
    pdu->kind = kind;
    pdu->direction = direction;
    pdu->name = name;
}

void
read_plmn_part(plmn_reader_t *reader, const walk_t *walk, bool is_mcc, bool is_digit, radio_pdu_t *pdu)
{
    if (!is_digit) {
        reader->digits = is_mcc ? reader->mcc : reader->mnc;
        reader->digit_count = 0;
        reader->digits_due = MIN(walk_number(walk), sizeof reader->mnc);
    } else if (reader->digit_count < reader->digits_due) {
        reader->digits[reader->digit_count++] = walk_number(walk) & 0xf;
        if (reader->digits == reader->mnc && reader->digit_count == reader->digits_due &&
            pdu->plmn_count < CELL_PLMNS_MAX)
            pdu->plmns[pdu->plmn_count++] = plmn_from_digits(reader->mcc, reader->mnc, reader->digit_count);
    }
}

/* A paging message names many UEs. */
static void
flush_paging_record(reader_t *reader)
{
    radio_pdu_t *pdu = &reader->pdu;

    pdu->imsi = imsi_from_text(reader->imsi);
    if (pdu->kind != RADIO_PAGING || (!pdu->imsi && !guti_is_set(pdu->s_tmsi)))
        return;
    analysis_radio(reader->packet->analysis, &reader->packet->path, pdu);
    memset(reader->imsi, 0, sizeof reader->imsi);
    pdu->s_tmsi = (guti_t){0};
    pdu->cs_domain = false;
}

static void
read_identity(reader_t *reader, const walk_t *walk)
{
    radio_pdu_t *pdu = &reader->pdu;
    size_t length = strlen(reader->imsi);

    if (walk->field == FIELD_RRC_MME_CODE || walk->field == FIELD_RRC_IMSI)
        flush_paging_record(reader);
    if (walk->field == FIELD_RRC_MME_CODE) {
        reader->mme_code = (uint8_t)walk_number(walk); /* also that of a registered MME, with no M-TMSI after it */
    } else if (walk->field == FIELD_RRC_M_TMSI) {
        pdu->s_tmsi = (guti_t){.mme_code = reader->mme_code, .m_tmsi = walk_number(walk)};
    } else if (walk->field == FIELD_RRC_IMSI_DIGIT && length + 1 < sizeof reader->imsi) {
        reader->imsi[length] = (char)('0' + walk_number(walk));
    } else if (walk->field == FIELD_RRC_DOMAIN) {
        pdu->cs_domain = walk_number(walk) != 0;
    }
}

static void
read_request(radio_pdu_t *pdu, const walk_t *walk)
{
    static const access_t narrowband[] = {
        ACCESS_MT, ACCESS_MO_SIGNALLING, ACCESS_MO_DATA, ACCESS_EXCEPTION_DATA, ACCESS_DELAY_TOLERANT, ACCESS_MT};
    uint32_t cause = walk_number(walk);

    classify(pdu, RADIO_REQUEST, DIRECTION_UPLINK, "RRC Connection Request");
    pdu->narrowband = walk->field == FIELD_RRC_NB_ACCESS;
    /* A resume cause has one name for both numberings, so it stays unknown. */
    if (pdu->narrowband)
        pdu->access = cause < G_N_ELEMENTS(narrowband) ? narrowband[cause] : ACCESS_UNKNOWN;
    else if (walk->field == FIELD_RRC_ACCESS && access_from_asn1(cause) != ACCESS_EXCEPTION_DATA)
        pdu->access = access_from_asn1(cause);
}

static void
read_field(void *context, const walk_t *walk)
{
    reader_t *reader = context;
    radio_pdu_t *pdu = &reader->pdu;

    switch (walk->field) {
    case FIELD_RRC_UPLINK:
    case FIELD_RRC_DOWNLINK:
        if (!pdu->direction)
            pdu->direction = walk->field == FIELD_RRC_UPLINK ? DIRECTION_UPLINK : DIRECTION_DOWNLINK;
        break;
    case FIELD_NAS:
        add_nas(reader->packet, walk, pdu->nas, &pdu->nas_count);
        break;
    case FIELD_RRC_PAGING:
        classify(pdu, RADIO_PAGING, DIRECTION_DOWNLINK, "Paging");
        break;
    case FIELD_RRC_ACCESS:
    case FIELD_RRC_NB_ACCESS:
    case FIELD_RRC_RESUME:
        read_request(pdu, walk);
        break;
    case FIELD_RRC_SELECTED_PLMN:
    case FIELD_RRC_NB_SELECTED_PLMN:
        pdu->narrowband = walk->field == FIELD_RRC_NB_SELECTED_PLMN;
        classify(pdu, RADIO_SETUP_COMPLETE, DIRECTION_UPLINK, "RRC Connection Setup Complete");
        pdu->selected_plmn = walk_number(walk);
        break;
    case FIELD_RRC_REJECT:
        classify(pdu, RADIO_REJECT, DIRECTION_DOWNLINK, "RRC Connection Reject");
        pdu->release = RELEASE_REFUSED;
        break;
    case FIELD_RRC_RELEASE_CAUSE:
        classify(pdu, RADIO_RELEASE, DIRECTION_DOWNLINK, "RRC Connection Release");
        pdu->release = walk_number(walk) == 0 ? RELEASE_LOAD_BALANCING : RELEASE_BY_RAN;
        break;
    case FIELD_RRC_REDIRECTION:
        if (pdu->kind == RADIO_RELEASE && walk_number(walk) >= CARRIER_GERAN &&
            walk_number(walk) <= CARRIER_UTRA_TDD_R10)
            pdu->release = RELEASE_ELSEWHERE;
        break;
    case FIELD_RRC_TO_OTHER_RAT:
        classify(pdu, RADIO_RELEASE, DIRECTION_DOWNLINK, "Mobility From E-UTRA Command");
        pdu->release = RELEASE_ELSEWHERE;
        break;
    case FIELD_RRC_WAIT:
    case FIELD_RRC_CP_DATA_WAIT:
        if (!pdu->extended_wait) {
            pdu->extended_wait = (uint16_t)walk_number(walk);
            pdu->wait_for_cp_data = walk->field == FIELD_RRC_CP_DATA_WAIT;
        }
        break;
    case FIELD_RRC_HANDOVER:
        classify(pdu, RADIO_HANDOVER, DIRECTION_DOWNLINK, "Handover Command");
        break;
    case FIELD_RRC_BEARERS:
        classify(pdu, RADIO_BEARER_SETUP, DIRECTION_DOWNLINK, "RRC Connection Reconfiguration");
        break;
    case FIELD_RRC_REESTABLISHMENT:
        classify(pdu, RADIO_REESTABLISHMENT, DIRECTION_UPLINK, "RRC Connection Reestablishment Request");
        break;
    case FIELD_RRC_TAC:
        /* Measurement reports and reconfigurations quote other cells' TACs. */
        if (!pdu->direction && !reader->has_tac) {
            classify(pdu, RADIO_SIB1, DIRECTION_DOWNLINK, "SIB1");
            pdu->tac = (uint16_t)walk_number(walk);
        }
        reader->has_tac = true;
        break;
    case FIELD_RRC_CELL: /* 28 bits, from the left */
        if (pdu->kind == RADIO_SIB1 && !pdu->cell)
            pdu->cell = walk_number(walk) >> 4;
        break;
    case FIELD_RRC_CSG:
        pdu->csg_cell = walk_number(walk);
        break;
    case FIELD_RRC_MCC:
    case FIELD_RRC_MNC:
    case FIELD_RRC_PLMN_DIGIT:
        if (!reader->has_tac) /* later lists are for 5GC, or for other TAs of a shared cell */
            read_plmn_part(&reader->plmns, walk, walk->field == FIELD_RRC_MCC, walk->field == FIELD_RRC_PLMN_DIGIT,
                           pdu);
        break;
    default:
        read_identity(reader, walk);
    }
}

static void
read_below(proto_node *node, void (*read)(void *, const walk_t *), void *context)
{
    for (walk_t walk = {.root = node}; walk_next(&walk);)
        read(context, &walk);
}

void
walk_rrc_message(proto_node *node, void (*read)(void *, const walk_t *), void *context)
{
    field_t protocol = walk_at(node).field;

    read_below(node, read, context);
    /* Some of RRC's dissectors put the message after an empty protocol node. A preference puts its NAS there too. */
    for (proto_node *next = node->first_child && node->parent->parent ? NULL : node->next; next; next = next->next) {
        walk_t sibling = walk_at(next);

        if (sibling.field == protocol)
            break;
        read(context, &sibling);
        if (sibling.field != FIELD_NAS && sibling.field != FIELD_NAS_5GS)
            read_below(next, read, context);
    }
}

void
read_rrc(packet_t *packet, proto_node *node)
{
    reader_t reader = {.packet = packet, .pdu = radio_pdu_of(packet, SYSTEM_EPS)};

    walk_rrc_message(node, read_field, &reader);
    if (reader.pdu.kind == RADIO_PAGING)
        flush_paging_record(&reader);
    else if (reader.pdu.kind != RADIO_OTHER || reader.pdu.nas_count)
        analysis_radio(packet->analysis, &packet->path, &reader.pdu);
}
