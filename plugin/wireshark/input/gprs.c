/* Reads GMM messages, with what Gb, Iu or a device's log says around them, from Wireshark's decode.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "wireshark/input/carriers.h"

void
read_gprs(packet_t *packet, proto_tree *tree, interface_t interface)
{
    gprs_pdu_t pdu = {.interface = interface};
    bool has_message = false;

    for (walk_t walk = {.root = tree}; walk_next(&walk);) {
        switch (walk.field) {
        case FIELD_GPRS_TLLI:
            pdu.tlli = pdu.tlli ? pdu.tlli : walk_number(&walk); /* a second one is the old TLLI */
            break;
        case FIELD_GPRS_SOURCE_REFERENCE:
            pdu.source_reference = walk_number(&walk) | SCCP_REFERENCE_SET;
            break;
        case FIELD_GPRS_DESTINATION_REFERENCE:
            pdu.destination_reference = walk_number(&walk) | SCCP_REFERENCE_SET;
            break;
        case FIELD_GPRS_LAC:
            pdu.plmn = pdu.plmn ? pdu.plmn : big_endian(walk_wire(&walk, 3, 3).data, walk_wire(&walk, 3, 3).length);
            break;
        case FIELD_GPRS_RANAP_PLMN:
            pdu.plmn = pdu.plmn ? pdu.plmn : plmn_from_s1ap(walk_number(&walk));
            break;
        case FIELD_IMSI:
            pdu.imsi = imsi_from_text(walk_text(&walk));
            break;
        case FIELD_DTAP:
            pdu.message = has_message ? pdu.message : walk_octets(&walk);
            has_message = true;
            break;
        case FIELD_GPRS_SCCP_TYPE: /* an SCTP packet may hold several */
            if (pdu.source_reference || pdu.destination_reference)
                analysis_gprs(packet->analysis, &packet->path, &pdu);
            pdu = (gprs_pdu_t){.interface = interface};
            has_message = false;
            break;
        default:
            break;
        }
    }
    if (!packet->is_cut && (has_message || pdu.plmn || pdu.source_reference || pdu.destination_reference))
        analysis_gprs(packet->analysis, &packet->path, &pdu);
}
