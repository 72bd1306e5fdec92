/* Reads an S1AP message (TS 36.413) from Wireshark's decode.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "wireshark/input/carriers.h"
#include "wireshark/input/ue_ids.h"

enum {
    INITIATING,
    SUCCESSFUL,
    UNSUCCESSFUL
};

enum {
    E_RAB_SETUP = 5,
    INITIAL_CONTEXT_SETUP = 9
};

#define UP DIRECTION_UPLINK
#define DOWN DIRECTION_DOWNLINK

static const struct {
    uint8_t procedure;
    uint8_t outcome;
    direction_t direction;
    s1_kind_t kind;
    const char *name;
} messages[] = {
    {11, INITIATING, DOWN, S1_NAS_TRANSPORT, "Downlink NAS Transport"},
    {12, INITIATING, UP, S1_INITIAL_UE_MESSAGE, "Initial UE Message"},
    {13, INITIATING, UP, S1_NAS_TRANSPORT, "Uplink NAS Transport"},
    {18, INITIATING, UP, S1_RELEASE, "UE Context Release Request"},
    {23, INITIATING, DOWN, S1_RELEASE, "UE Context Release Command"},
    {23, SUCCESSFUL, UP, S1_RELEASE_COMPLETE, "UE Context Release Complete"},
    {9, INITIATING, DOWN, S1_BEARER_SETUP, "Initial Context Setup Request"},
    {9, SUCCESSFUL, UP, S1_BEARER_SETUP, "Initial Context Setup Response"},
    {9, UNSUCCESSFUL, UP, S1_NOT_DELIVERED, "Initial Context Setup Failure"},
    {10, INITIATING, DOWN, S1_PAGING, "Paging"},
    {0, INITIATING, UP, S1_HANDOVER_REQUIRED, "Handover Required"},
    {0, SUCCESSFUL, DOWN, S1_OTHER, "Handover Command"},
    {1, INITIATING, DOWN, S1_HANDOVER_REQUEST, "Handover Request"},
    {1, SUCCESSFUL, UP, S1_OTHER, "Handover Request Acknowledge"},
    {2, INITIATING, UP, S1_HANDOVER_NOTIFY, "Handover Notify"},
    {3, INITIATING, UP, S1_PATH_SWITCH, "Path Switch Request"},
    {3, SUCCESSFUL, DOWN, S1_OTHER, "Path Switch Request Acknowledge"},
    {5, INITIATING, DOWN, S1_BEARER_SETUP, "E-RAB Setup Request"},
    {5, SUCCESSFUL, UP, S1_OTHER, "E-RAB Setup Response"},
    {6, INITIATING, DOWN, S1_OTHER, "E-RAB Modify Request"},
    {7, INITIATING, DOWN, S1_OTHER, "E-RAB Release Command"},
    {14, INITIATING, DIRECTION_UNKNOWN, S1_RESET, "Reset"},
    {15, INITIATING, DIRECTION_UNKNOWN, S1_NOT_DELIVERED, "Error Indication"},
    {16, INITIATING, UP, S1_NOT_DELIVERED, "NAS Non Delivery Indication"},
    {17, INITIATING, UP, S1_SETUP, "S1 Setup Request"},
    {17, SUCCESSFUL, DOWN, S1_OTHER, "S1 Setup Response"},
    {22, INITIATING, UP, S1_OTHER, "UE Capability Info Indication"},
    {52, INITIATING, DOWN, S1_REROUTE, "Reroute NAS Request"},
    {55, INITIATING, UP, S1_SUSPEND, "UE Context Suspend Request"},
    {56, INITIATING, UP, S1_RESUME, "UE Context Resume Request"},
};

static void
name_message(s1_pdu_t *pdu, uint32_t procedure, uint32_t outcome)
{
    pdu->name = "S1AP Message";
    pdu->is_failure = outcome == UNSUCCESSFUL;
    pdu->confirms_setup = outcome == SUCCESSFUL && (procedure == E_RAB_SETUP || procedure == INITIAL_CONTEXT_SETUP);
    for (size_t i = 0; i < G_N_ELEMENTS(messages); i++) {
        if (messages[i].procedure == procedure && messages[i].outcome == outcome) {
            pdu->kind = messages[i].kind;
            pdu->name = messages[i].name;
            pdu->direction = messages[i].direction;
            break;
        }
    }
    /* For any cause but those that we know to be orderly. A Complete alone comes after a Command that we missed. */
    pdu->release = pdu->kind == S1_SUSPEND ? RELEASE_BY_RAN : RELEASE_RADIO_LOST;
}

/* CauseRadioNetwork (9.2.1.3) */
static release_t
radio_release(uint32_t cause, direction_t direction)
{
    switch (cause) {
    case 0: /* unspecified */
    case 3: /* release-due-to-eutran-generated-reason */
        return direction == DIRECTION_DOWNLINK ? RELEASE_BY_RAN : RELEASE_RADIO_LOST;
    case 20: /* user-inactivity */
        return RELEASE_BY_RAN;
    case 22: /* load-balancing-tau-required */
        return RELEASE_LOAD_BALANCING;
    case 2:  /* successful-handover */
    case 23: /* cs-fallback-triggered */
    case 24: /* ue-not-available-for-ps-service */
    case 28: /* interrat-redirection */
    case 36: /* redirection-towards-1xRTT */
        return RELEASE_ELSEWHERE;
    default:
        return RELEASE_RADIO_LOST;
    }
}

/* One message while it is being read. */
typedef struct {
    packet_t *packet;
    s1_pdu_t pdu;
    uint32_t plmn; /* the last seen, and the last TAC */
    uint16_t tac;
} reader_t;

static void
read_location(reader_t *reader, const walk_t *walk)
{
    s1_pdu_t *pdu = &reader->pdu;
    uint32_t value = walk_number(walk);

    if (walk->field == FIELD_S1_PLMN) {
        reader->plmn = value;
    } else if (walk->field == FIELD_S1_TAC) {
        reader->tac = (uint16_t)value;
        if (!pdu->tai_plmn) {
            pdu->tai_plmn = reader->plmn;
            pdu->tac = reader->tac;
        }
    } else if (walk->field == FIELD_S1_RAT_TYPE && pdu->nb_iot_tac_count < NB_IOT_TACS_MAX) {
        enum {
            LAST_NB_IOT_RAT_TYPE = 4 /* then come the wideband satellite types */
        };

        if (value <= LAST_NB_IOT_RAT_TYPE)
            pdu->nb_iot_tacs[pdu->nb_iot_tac_count++] = reader->tac;
    } else if (walk->field == FIELD_S1_CELL && (pdu->kind == S1_INITIAL_UE_MESSAGE || pdu->kind == S1_NAS_TRANSPORT)) {
        pdu->enodeb = value >> 8;
        pdu->cell = value;
    }
}

/* A bearer's address comes before its TEID. Of an IPv4 and an IPv6 address together, the first stands for both. */
static void
read_bearer(s1_pdu_t *pdu, const walk_t *walk)
{
    enum {
        IPV4_LEN = 4,
        IPV6_LEN = 16
    };
    octets_t octets = walk_octets(walk);

    if (pdu->direction != DIRECTION_UPLINK || pdu->bearer_count == BEARERS_MAX)
        return;
    if (walk->field == FIELD_S1_BEARER_TEID) {
        pdu->bearers[pdu->bearer_count++].teid = walk_number(walk);
    } else {
        octets.length = octets.length == IPV4_LEN + IPV6_LEN ? IPV4_LEN : octets.length;
        pdu->bearers[pdu->bearer_count].address = fingerprint(octets);
    }
}

/* A partial reset names many connections. */
static void
flush_reset_item(reader_t *reader)
{
    s1_pdu_t *pdu = &reader->pdu;

    if (pdu->kind == S1_RESET && (pdu->has_enb_id || pdu->has_mme_id)) {
        analysis_s1ap(reader->packet->analysis, &reader->packet->path, pdu);
        pdu->has_enb_id = pdu->has_mme_id = false;
    }
}

static void
read_field(reader_t *reader, const walk_t *walk)
{
    enum {
        NAS_CAUSE_DETACH = 2
    };
    s1_pdu_t *pdu = &reader->pdu;

    switch (walk->field) {
    case FIELD_NAS:
        add_nas(reader->packet, walk, pdu->nas, &pdu->nas_count);
        break;
    case FIELD_S1_MME_CODE:
        pdu->s_tmsi.mme_code = (uint8_t)walk_number(walk);
        break;
    case FIELD_S1_M_TMSI:
        pdu->s_tmsi.m_tmsi = walk_number(walk);
        pdu->has_s_tmsi = true;
        break;
    case FIELD_S1_IMSI:
        pdu->imsi = imsi_from_tbcd(walk_octets(walk), false);
        break;
    case FIELD_S1_DOMAIN:
        pdu->cs_domain = walk_number(walk) != 0;
        break;
    case FIELD_S1_ACCESS:
        pdu->access = access_from_asn1(walk_number(walk));
        break;
    case FIELD_S1_KEY:
        pdu->key_print = (uint32_t)fingerprint(walk_octets(walk)) | 1;
        break;
    case FIELD_S1_RADIO_CAUSE:
        pdu->radio_cause = walk_name(walk);
        if (pdu->kind == S1_RELEASE)
            pdu->release = radio_release(walk_number(walk), pdu->direction);
        break;
    case FIELD_S1_TRANSPORT_CAUSE:
        pdu->radio_cause = walk_name(walk);
        break;
    case FIELD_S1_NAS_CAUSE:
        if (pdu->kind == S1_RELEASE)
            pdu->release = walk_number(walk) == NAS_CAUSE_DETACH ? RELEASE_AFTER_DETACH : RELEASE_BY_MME;
        break;
    case FIELD_S1_CSG:
    case FIELD_S1_ACCESS_MODE: /* follows the CSG id of a hybrid cell, which is open to all */
        pdu->csg_cell = walk->field == FIELD_S1_CSG;
        break;
    case FIELD_S1_CE_MODE_B:
        pdu->ce_mode_b = true;
        break;
    case FIELD_S1_SATELLITE:
        pdu->satellite = true;
        break;
    case FIELD_S1_CONTAINER:
        pdu->container = fingerprint(walk_octets(walk));
        break;
    case FIELD_S1_BEARER_ADDRESS:
    case FIELD_S1_BEARER_TEID:
        read_bearer(pdu, walk);
        break;
    case FIELD_S1_RESET_ITEM:
        flush_reset_item(reader);
        ue_ids_of_reset_item(walk_rest(walk), pdu);
        break;
    default:
        read_location(reader, walk);
    }
}

void
read_s1ap(packet_t *packet, const walk_t *protocol)
{
    reader_t reader = {.packet = packet};
    octets_t octets = walk_octets(protocol);

    /* The first two octets say which message it is. Asking Wireshark for them would cost 3 % on every packet. */
    if (octets.length < 2 || octets.data[0] >> 5 > UNSUCCESSFUL) {
        analysis_link_damaged(packet->analysis, LINK_ASSOCIATION, &packet->path, UNREADABLE_CARRIER);
        return;
    }
    name_message(&reader.pdu, octets.data[1], octets.data[0] >> 5);
    ue_ids_of_message(octets, &reader.pdu);
    for (walk_t walk = {.root = protocol->node}; walk_next(&walk);)
        read_field(&reader, &walk);
    analysis_s1ap(packet->analysis, &packet->path, &reader.pdu);
}
