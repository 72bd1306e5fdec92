/* Reads a GTP-C, Diameter or SGsAP message from Wireshark's decode.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include <string.h>

#include "wireshark/input/carriers.h"

enum {
    GTPV2_HAS_TEID = 0x08,
    DIAMETER_HEADER_LEN = 20,
    DIAMETER_IS_REQUEST = 0x80,
    DIAMETER_S6A = 16777251,
    ULR_FLAG_S6A = 0x2,
    SGSAP_LOCATION_UPDATE_REJECT = 0x0b
};

/* The headers are fixed, and reading them here spares every user plane packet a few wanted fields. */
static void
read_header(core_pdu_t *pdu, octets_t message)
{
    const uint8_t *header = message.data;

    if (pdu->protocol == CORE_SGSAP && message.length > 0) {
        bool rejects = header[0] == SGSAP_LOCATION_UPDATE_REJECT;

        pdu->procedure = core_find(CORE_SGSAP, rejects ? header[0] - 1u : header[0], &pdu->role);
        pdu->result = rejects;
        pdu->name = rejects ? "Location Update Reject" : NULL;
    } else if (pdu->protocol == CORE_DIAMETER) {
        if (message.length < DIAMETER_HEADER_LEN || big_endian(header + 8, 4) != DIAMETER_S6A)
            return;
        pdu->procedure = core_find(CORE_DIAMETER, big_endian(header + 5, 3), &pdu->role);
        pdu->role = header[4] & DIAMETER_IS_REQUEST ? ROLE_REQUEST : ROLE_RESPONSE;
        pdu->sequence = (uint64_t)big_endian(header + 12, 4) << 32 | big_endian(header + 16, 4);
    } else if (message.length >= GTP_HEADER_LEN && (pdu->protocol == CORE_GTPV1 || header[0] & GTPV2_HAS_TEID)) {
        pdu->procedure = core_find(pdu->protocol, header[1], &pdu->role);
        pdu->teid = big_endian(header + 4, 4);
        pdu->sequence = big_endian(header + 8, pdu->protocol == CORE_GTPV1 ? 2 : 3);
    }
}

static void
read_key(core_pdu_t *pdu, const walk_t *walk)
{
    octets_t octets = walk_octets(walk);
    core_key_t *key = &pdu->keys[MIN(pdu->key_count, CORE_KEYS_MAX - 1)];

    if (pdu->key_count == CORE_KEYS_MAX)
        return;
    /* In a vector, RAND comes first. */
    if (walk->field == FIELD_CORE_RAND && octets.length == RAND_LEN) {
        memcpy(key->rand, octets.data, RAND_LEN);
        key->has_rand = true;
    } else if (walk->field == FIELD_CORE_KASME && octets.length == KASME_LEN) {
        memcpy(key->kasme, octets.data, KASME_LEN);
        pdu->key_count++;
    }
}

static void
read_tunnel(core_pdu_t *pdu, const walk_t *walk)
{
    bool starts = walk->field == FIELD_CORE_TUNNEL_TYPE || pdu->protocol == CORE_GTPV1;

    if (starts && pdu->tunnel_count < CORE_TUNNELS_MAX)
        pdu->tunnel_count++;
    if (pdu->tunnel_count == 0)
        return;

    tunnel_t *tunnel = &pdu->tunnels[pdu->tunnel_count - 1];

    if (walk->field == FIELD_CORE_TUNNEL_TYPE)
        *tunnel = (tunnel_t){.type = (uint8_t)walk_number(walk)};
    else if (walk->field == FIELD_CORE_TEID)
        tunnel->teid = walk_number(walk);
    else if (!tunnel->address)
        tunnel->address = fingerprint(walk_wire(walk, 0, 0));
}

/* The PLMN's fields differ between versions, so its octets are taken from just before the next field. */
static void
read_identity(core_pdu_t *pdu, const walk_t *walk)
{
    octets_t octets = walk->field == FIELD_CORE_MME_GROUP ? walk_wire(walk, 3, 10) : walk_wire(walk, 3, 6);

    switch (walk->field) {
    case FIELD_CORE_MME_GROUP:
        if (octets.length && !pdu->guti.plmn)
            pdu->guti = guti_from_octets(octets.data);
        break;
    case FIELD_CORE_LAC:
        if (octets.length && !pdu->gprs.plmn)
            gprs_set_rai(&pdu->gprs, octets.data);
        break;
    case FIELD_CORE_P_TMSI:
        gprs_set_p_tmsi(&pdu->gprs, walk_number(walk));
        break;
    case FIELD_CORE_TLLI:
        gprs_set_tlli(&pdu->gprs, walk_number(walk));
        break;
    case FIELD_CORE_SIGNATURE:
        pdu->gprs.signature = (uint8_t)(walk_number(walk) >> 16);
        pdu->gprs.has_signature = true;
        break;
    default:
        break;
    }
}

static void
read_field(core_pdu_t *pdu, const walk_t *walk)
{
    switch (walk->field) {
    case FIELD_IMSI:
        pdu->imsi = pdu->imsi ? pdu->imsi : imsi_from_text(walk_text(walk));
        break;
    case FIELD_NAS:
        pdu->quoted.octets = walk_octets(walk);
        break;
    case FIELD_CORE_RESULT:
    case FIELD_CORE_EXPERIMENTAL_RESULT:
        /* Later causes are those of single bearers. */
        if (!pdu->result && pdu->role != ROLE_REQUEST)
            pdu->result = walk_number(walk) | (walk->field == FIELD_CORE_RESULT ? 0 : RESULT_EXPERIMENTAL);
        break;
    case FIELD_CORE_SESSION:
        pdu->session = fingerprint(walk_wire(walk, 0, 0));
        break;
    case FIELD_CORE_ULR_FLAGS:
        pdu->from_mme = tri(walk_number(walk) & ULR_FLAG_S6A);
        break;
    case FIELD_CORE_OPERATION_INDICATION:
        pdu->operation_indication |= walk_number(walk);
        break;
    case FIELD_CORE_SGW_CHANGE:
        pdu->sgw_change |= walk_number(walk);
        break;
    case FIELD_CORE_NAS_COUNT:
        pdu->nas_count = pdu->nas_count ? pdu->nas_count : walk_number(walk);
        break;
    case FIELD_CORE_RAND:
    case FIELD_CORE_KASME:
        read_key(pdu, walk);
        break;
    case FIELD_CORE_TUNNEL_TYPE:
    case FIELD_CORE_TEID:
    case FIELD_CORE_TUNNEL_ADDRESS:
        read_tunnel(pdu, walk);
        break;
    default:
        read_identity(pdu, walk);
    }
}

void
read_core(packet_t *packet, core_protocol_t protocol, proto_node *node, octets_t header)
{
    core_pdu_t pdu = {.protocol = protocol};

    read_header(&pdu, header);
    if (pdu.procedure != CORE_OTHER && packet->is_cut) {
        analysis_link_damaged(packet->analysis, LINK_NODES, &packet->path, UNREADABLE_TRUNCATED);
        return;
    }
    for (walk_t walk = {.root = node}; pdu.procedure != CORE_OTHER && walk_next(&walk);)
        read_field(&pdu, &walk);
    if (!pdu.name)
        pdu.name = core_procedures[pdu.procedure].names[pdu.role];
    analysis_core(packet->analysis, &packet->path, &pdu);
}
