/* Reads an NGAP message (TS 38.413) from Wireshark's decode, into the same form as one of S1AP.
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

#define UP DIRECTION_UPLINK
#define DOWN DIRECTION_DOWNLINK

static const struct {
    uint8_t procedure;
    uint8_t outcome;
    direction_t direction;
    s1_kind_t kind;
    const char *name;
} messages[] = {
    {4, INITIATING, DOWN, S1_NAS_TRANSPORT, "Downlink NAS Transport"},
    {15, INITIATING, UP, S1_INITIAL_UE_MESSAGE, "Initial UE Message"},
    {46, INITIATING, UP, S1_NAS_TRANSPORT, "Uplink NAS Transport"},
    {42, INITIATING, UP, S1_RELEASE, "UE Context Release Request"},
    {41, INITIATING, DOWN, S1_RELEASE, "UE Context Release Command"},
    {41, SUCCESSFUL, UP, S1_RELEASE_COMPLETE, "UE Context Release Complete"},
    {14, INITIATING, DOWN, S1_BEARER_SETUP, "Initial Context Setup Request"},
    {14, SUCCESSFUL, UP, S1_BEARER_SETUP, "Initial Context Setup Response"},
    {14, UNSUCCESSFUL, UP, S1_NOT_DELIVERED, "Initial Context Setup Failure"},
    {24, INITIATING, DOWN, S1_PAGING, "Paging"},
    {12, INITIATING, UP, S1_HANDOVER_REQUIRED, "Handover Required"},
    {12, SUCCESSFUL, DOWN, S1_OTHER, "Handover Command"},
    {12, UNSUCCESSFUL, DOWN, S1_OTHER, "Handover Preparation Failure"},
    {13, INITIATING, DOWN, S1_HANDOVER_REQUEST, "Handover Request"},
    {13, SUCCESSFUL, UP, S1_OTHER, "Handover Request Acknowledge"},
    {11, INITIATING, UP, S1_HANDOVER_NOTIFY, "Handover Notify"},
    {25, INITIATING, UP, S1_PATH_SWITCH, "Path Switch Request"},
    {25, SUCCESSFUL, DOWN, S1_OTHER, "Path Switch Request Acknowledge"},
    {29, INITIATING, DOWN, S1_BEARER_SETUP, "PDU Session Resource Setup Request"},
    {29, SUCCESSFUL, UP, S1_OTHER, "PDU Session Resource Setup Response"},
    {26, INITIATING, DOWN, S1_OTHER, "PDU Session Resource Modify Request"},
    {26, SUCCESSFUL, UP, S1_OTHER, "PDU Session Resource Modify Response"},
    {28, INITIATING, DOWN, S1_OTHER, "PDU Session Resource Release Command"},
    {28, SUCCESSFUL, UP, S1_OTHER, "PDU Session Resource Release Response"},
    {40, INITIATING, DOWN, S1_OTHER, "UE Context Modification Request"},
    {20, INITIATING, DIRECTION_UNKNOWN, S1_RESET, "NG Reset"},
    {9, INITIATING, DIRECTION_UNKNOWN, S1_NOT_DELIVERED, "Error Indication"},
    {19, INITIATING, UP, S1_NOT_DELIVERED, "NAS Non Delivery Indication"},
    {21, INITIATING, UP, S1_SETUP, "NG Setup Request"},
    {21, SUCCESSFUL, DOWN, S1_OTHER, "NG Setup Response"},
    {37, INITIATING, UP, S1_OTHER, "RRC Inactive Transition Report"},
    {44, INITIATING, UP, S1_OTHER, "UE Radio Capability Info Indication"},
    {36, INITIATING, DOWN, S1_REROUTE, "Reroute NAS Request"},
    {59, INITIATING, UP, S1_SUSPEND, "UE Context Suspend Request"},
    {58, INITIATING, UP, S1_RESUME, "UE Context Resume Request"},
};

enum {
    INITIAL_CONTEXT_SETUP = 14,
    SESSION_SETUP = 29
};

/* CauseRadioNetwork (9.3.1.2) */
enum {
    UNSPECIFIED = 0,
    SUCCESSFUL_HANDOVER = 2,
    NG_RAN_GENERATED_REASON = 3,
    CORE_GENERATED_REASON = 4,
    USER_INACTIVITY = 20,
    INTER_SYSTEM_HANDOVER = 32,
    EPS_FALLBACK = 36,
    REDIRECTION = 41,
    CORE_DETECTED_MOBILITY = 44
};

/* The choices of UserLocationInformation (9.3.1.16). Those that follow are for non-3GPP access. */
enum {
    LOCATION_EUTRA,
    LOCATION_NR
};

static void
name_message(s1_pdu_t *pdu, uint32_t procedure, uint32_t outcome)
{
    pdu->name = "NGAP Message";
    for (size_t i = 0; i < G_N_ELEMENTS(messages); i++) {
        if (messages[i].procedure == procedure && messages[i].outcome == outcome) {
            pdu->kind = messages[i].kind;
            pdu->name = messages[i].name;
            pdu->direction = messages[i].direction;
            break;
        }
    }
    pdu->is_failure = outcome == UNSUCCESSFUL;
    pdu->confirms_setup = outcome == SUCCESSFUL && (procedure == SESSION_SETUP || procedure == INITIAL_CONTEXT_SETUP);
    pdu->release = pdu->kind == S1_SUSPEND ? RELEASE_BY_RAN : RELEASE_RADIO_LOST;
}

static release_t
radio_release(uint32_t cause, direction_t direction)
{
    switch (cause) {
    case UNSPECIFIED:
    case NG_RAN_GENERATED_REASON:
    case CORE_GENERATED_REASON:
        return direction == DIRECTION_DOWNLINK ? RELEASE_BY_RAN : RELEASE_RADIO_LOST;
    case USER_INACTIVITY:
        return RELEASE_BY_RAN;
    case SUCCESSFUL_HANDOVER:
    case INTER_SYSTEM_HANDOVER:
    case EPS_FALLBACK:
    case REDIRECTION:
    case CORE_DETECTED_MOBILITY:
        return RELEASE_ELSEWHERE;
    default:
        return RELEASE_RADIO_LOST;
    }
}

/* One message while it is being read. */
typedef struct {
    packet_t *packet;
    s1_pdu_t pdu;
    uint32_t plmn; /* the last seen */
    bool in_location;
} reader_t;

/* Only the UE's location counts, and not the areas of a handover's target or history. */
static void
read_location(reader_t *reader, const walk_t *walk)
{
    s1_pdu_t *pdu = &reader->pdu;

    switch (walk->field) {
    case FIELD_NG_LOCATION:
        reader->in_location = true;
        pdu->non_3gpp = walk_number(walk) > LOCATION_NR;
        pdu->in_nr_cell = walk_number(walk) == LOCATION_NR;
        break;
    case FIELD_NG_PLMN:
        reader->plmn = walk_number(walk);
        break;
    case FIELD_NG_TAC:
        if (reader->in_location && !pdu->tai_plmn) {
            pdu->tai_plmn = reader->plmn;
            pdu->tac = walk_number(walk);
        }
        break;
    case FIELD_NG_SATELLITE:
        pdu->satellite = true;
        break;
    default:
        break;
    }
}

/* A 5G-S-TMSI is held as its mapped GUTI would be. The AMF Set ID has 10 bits, and the AMF Pointer that follows it 6.
 */
static void
read_s_tmsi(s1_pdu_t *pdu, const walk_t *walk)
{
    uint32_t value = walk_number(walk);

    if (pdu->s_tmsi.m_tmsi || (pdu->kind != S1_PAGING && pdu->kind != S1_INITIAL_UE_MESSAGE))
        return;
    if (walk->field == FIELD_NG_AMF_SET)
        pdu->s_tmsi = (guti_t){.mme_group = value >> 8 & 0xff, .mme_code = value & 0xc0, .system = SYSTEM_5GS};
    else if (walk->field == FIELD_NG_AMF_POINTER)
        pdu->s_tmsi.mme_code |= value >> 2 & 0x3f;
    else
        pdu->s_tmsi.m_tmsi = value;
    pdu->has_s_tmsi = true;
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
        NAS_CAUSE_DEREGISTER = 2
    };
    s1_pdu_t *pdu = &reader->pdu;

    switch (walk->field) {
    case FIELD_NAS_5GS:
        add_nas(reader->packet, walk, pdu->nas, &pdu->nas_count);
        break;
    case FIELD_NG_AMF_SET:
    case FIELD_NG_AMF_POINTER:
    case FIELD_NG_TMSI:
        read_s_tmsi(pdu, walk);
        break;
    case FIELD_NG_ACCESS:
        pdu->access = access_in_5gs(walk_number(walk));
        break;
    case FIELD_NG_RADIO_CAUSE:
        pdu->radio_cause = walk_name(walk);
        pdu->falls_back |= walk_number(walk) == EPS_FALLBACK;
        if (pdu->kind == S1_RELEASE)
            pdu->release = radio_release(walk_number(walk), pdu->direction);
        break;
    case FIELD_NG_TRANSPORT_CAUSE:
        pdu->radio_cause = walk_name(walk);
        break;
    case FIELD_NG_NAS_CAUSE:
        if (pdu->kind == S1_RELEASE)
            pdu->release = walk_number(walk) == NAS_CAUSE_DEREGISTER ? RELEASE_AFTER_DETACH : RELEASE_BY_MME;
        break;
    case FIELD_NG_CONTAINER:
        pdu->container = fingerprint(walk_octets(walk));
        break;
    case FIELD_NG_RESET_ITEM:
        flush_reset_item(reader);
        ue_ids_of_reset_item(walk_rest(walk), pdu);
        break;
    default:
        read_location(reader, walk);
    }
}

void
read_ngap(packet_t *packet, const walk_t *protocol)
{
    reader_t reader = {.packet = packet, .pdu = {.system = SYSTEM_5GS}};
    octets_t octets = walk_octets(protocol);

    /* As in S1AP, the first two octets say which message it is. */
    if (octets.length < 2 || octets.data[0] >> 5 > UNSUCCESSFUL) {
        analysis_link_damaged(packet->analysis, LINK_ASSOCIATION, &packet->path, UNREADABLE_CARRIER);
        return;
    }
    name_message(&reader.pdu, octets.data[1], octets.data[0] >> 5);
    ue_ids_of_message(octets, &reader.pdu);
    for (walk_t walk = {.root = protocol->node}; walk_next(&walk);)
        read_field(&reader, &walk);
    if (!reader.pdu.s_tmsi.m_tmsi) /* a rerouted message names an AMF set alone */
        reader.pdu.s_tmsi = (guti_t){0};
    analysis_s1ap(packet->analysis, &packet->path, &reader.pdu);
}
