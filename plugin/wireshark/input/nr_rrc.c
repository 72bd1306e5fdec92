/* Reads an NR RRC message (TS 38.331) from Wireshark's decode, into the same form as one of LTE.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "wireshark/input/carriers.h"

#define S_TMSI_LEN 6

/* The messages that one field gives away. A resumed connection has lasted, and goes on as a re-established one does. */
static const struct {
    field_t field;
    radio_kind_t kind;
    direction_t direction;
    release_t release;
    const char *name;
} messages[] = {
    {FIELD_NR_ACCESS, RADIO_REQUEST, DIRECTION_UPLINK, 0, "RRC Setup Request"},
    {FIELD_NR_SELECTED_PLMN, RADIO_SETUP_COMPLETE, DIRECTION_UPLINK, 0, "RRC Setup Complete"},
    {FIELD_NR_RESUME, RADIO_REESTABLISHMENT, DIRECTION_UPLINK, 0, "RRC Resume Request"},
    {FIELD_NR_REESTABLISHMENT, RADIO_REESTABLISHMENT, DIRECTION_UPLINK, 0, "RRC Reestablishment Request"},
    {FIELD_NR_REJECT, RADIO_REJECT, DIRECTION_DOWNLINK, RELEASE_REFUSED, "RRC Reject"},
    {FIELD_NR_RELEASE, RADIO_RELEASE, DIRECTION_DOWNLINK, RELEASE_BY_RAN, "RRC Release"},
    {FIELD_NR_TO_OTHER_RAT, RADIO_RELEASE, DIRECTION_DOWNLINK, RELEASE_ELSEWHERE, "Mobility From NR Command"},
    {FIELD_NR_HANDOVER, RADIO_HANDOVER, DIRECTION_DOWNLINK, 0, "RRC Reconfiguration With Sync"},
};

/* One message while it is being read. */
typedef struct {
    packet_t *packet;
    radio_pdu_t pdu;
    plmn_reader_t plmns;
    size_t tac_count;
    bool suspends;
} reader_t;

/* The first field that tells the message's kind wins: what follows may be quoted. */
static void
classify(radio_pdu_t *pdu, field_t field)
{
    for (size_t i = 0; i < G_N_ELEMENTS(messages) && pdu->kind == RADIO_OTHER; i++) {
        if (messages[i].field == field) {
            pdu->kind = messages[i].kind;
            pdu->direction = messages[i].direction;
            pdu->release = messages[i].release;
            pdu->name = messages[i].name;
        }
    }
}

/* Outside a dedicated channel, a whole 5G-S-TMSI is one of the many that a paging message names. */
static void
read_paging_record(const reader_t *reader, octets_t s_tmsi)
{
    radio_pdu_t paging = reader->pdu;

    if (paging.direction || s_tmsi.length != S_TMSI_LEN)
        return;
    paging.kind = RADIO_PAGING;
    paging.direction = DIRECTION_DOWNLINK;
    paging.name = "Paging";
    paging.s_tmsi = guti_from_5g_s_tmsi(s_tmsi.data);
    analysis_radio(reader->packet->analysis, &reader->packet->path, &paging);
}

/* A SIB1 gives each group of PLMNs its TAC. Those after the first are left out, and so their TAI stays unknown. */
static void
read_area(reader_t *reader, const walk_t *walk)
{
    radio_pdu_t *pdu = &reader->pdu;

    if (reader->tac_count > 0 || (pdu->direction && pdu->kind != RADIO_SETUP_COMPLETE)) /* that names its AMF's PLMN */
        return;
    if (walk->field != FIELD_NR_TAC) {
        read_plmn_part(&reader->plmns, walk, walk->field == FIELD_NR_MCC, walk->field == FIELD_NR_PLMN_DIGIT, pdu);
        return;
    }
    reader->tac_count++;
    pdu->kind = RADIO_SIB1;
    pdu->direction = DIRECTION_DOWNLINK;
    pdu->name = "SIB1";
    pdu->tac = walk_number(walk);
}

static void
read_field(void *context, const walk_t *walk)
{
    reader_t *reader = context;
    radio_pdu_t *pdu = &reader->pdu;

    classify(pdu, walk->field);
    switch (walk->field) {
    case FIELD_NR_UPLINK:
    case FIELD_NR_DOWNLINK:
        if (!pdu->direction)
            pdu->direction = walk->field == FIELD_NR_UPLINK ? DIRECTION_UPLINK : DIRECTION_DOWNLINK;
        break;
    case FIELD_NAS_5GS:
        add_nas(reader->packet, walk, pdu->nas, &pdu->nas_count);
        break;
    case FIELD_NR_ACCESS:
        pdu->access = access_in_5gs(walk_number(walk));
        break;
    case FIELD_NR_SELECTED_PLMN:
        pdu->selected_plmn = walk_number(walk);
        break;
    case FIELD_NR_SUSPEND:
        reader->suspends = true;
        break;
    case FIELD_NR_TO_EUTRA: /* in a release, it redirects */
        pdu->release = RELEASE_ELSEWHERE;
        break;
    case FIELD_NR_VOICE_FALLBACK:
        pdu->falls_back = true;
        pdu->release = RELEASE_ELSEWHERE;
        break;
    case FIELD_NR_S_TMSI:
        read_paging_record(reader, walk_octets(walk));
        break;
    case FIELD_NR_MCC:
    case FIELD_NR_MNC:
    case FIELD_NR_PLMN_DIGIT:
    case FIELD_NR_TAC:
        read_area(reader, walk);
        break;
    default:
        break;
    }
}

void
read_nr_rrc(packet_t *packet, proto_node *node)
{
    reader_t reader = {.packet = packet, .pdu = radio_pdu_of(packet, SYSTEM_5GS)};

    walk_rrc_message(node, read_field, &reader);
    /* In RRC_INACTIVE the UE stays in 5GMM-CONNECTED mode (TS 24.501 5.3.1.4). */
    if (!(reader.suspends && !reader.pdu.falls_back) && (reader.pdu.kind != RADIO_OTHER || reader.pdu.nas_count))
        analysis_radio(packet->analysis, &packet->path, &reader.pdu);
}
