/* Takes the security header off a NAS PDU (TS 24.301 9.1, 9.3.1).
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "codec/nas/envelope.h"

enum {
    PROTOCOL_EMM = 7,
    HEADER_LEN = 6
};

envelope_t
envelope_open(octets_t pdu)
{
    unsigned header = pdu.length > 0 && (pdu.data[0] & 0xf) == PROTOCOL_EMM ? pdu.data[0] >> 4 : HEADER_NONE;
    bool has_mac = header != HEADER_NONE && (header <= HEADER_PARTLY_CIPHERED || header == HEADER_EMM_TRANSPORT);

    if (header >= HEADER_SERVICE_REQUEST && pdu.length >= 4) {
        return (envelope_t){
            .header = HEADER_SERVICE_REQUEST,
            .body = {pdu.data, 4},
            .covered = {pdu.data, 2},
            .mac = {pdu.data + 2, 2},
            .sequence = pdu.data[1] & 0x1f,
            .sequence_mask = service_request_is_blank(pdu) ? 0 : 0x1f,
        };
    }
    if (!has_mac || pdu.length < HEADER_LEN + 2)
        return (envelope_t){.header = HEADER_NONE, .body = pdu};
    return (envelope_t){
        .header = header,
        .body = {pdu.data + HEADER_LEN, pdu.length - HEADER_LEN},
        .covered = {pdu.data + HEADER_LEN - 1, pdu.length - HEADER_LEN + 1},
        .mac = {pdu.data + 1, 4},
        .sequence = pdu.data[HEADER_LEN - 1],
        .sequence_mask = 0xff,
    };
}
