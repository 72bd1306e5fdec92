/* Reads the UE's two S1AP ids from the octets of a message, which are in aligned PER (ITU-T X.691).
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "wireshark/input/s1ap_ids.h"

#define HEADER_LEN 3    /* of a message and of an element alike, up to its length */
#define CONTAINER_LEN 3 /* the extension bit, and the number of elements */

enum {
    ID_MME = 0,
    ID_ENB = 8,
    ID_SOURCE_MME = 88,
    ID_UE_S1AP_IDS = 99
};

static octets_t
after(octets_t octets, size_t count)
{
    return count < octets.length ? (octets_t){octets.data + count, octets.length - count} : (octets_t){0};
}

/* Takes a header, a length and as much of the value as was captured. A value of 16 KiB or more comes in fragments, of
 * which the first will do. */
static octets_t
take_value(octets_t *rest)
{
    if (rest->length < HEADER_LEN + 2)
        return *rest = (octets_t){0};

    const uint8_t *determinant = rest->data + HEADER_LEN;
    bool is_long = determinant[0] >> 6 == 2;
    size_t length = is_long ? big_endian(determinant, 2) & 0x3fff : determinant[0] < 0x80 ? determinant[0] : 0x4000;
    octets_t value = after(*rest, HEADER_LEN + 1u + is_long);

    *rest = after(value, length);
    value.length = MIN(value.length, length);
    return value;
}

/* An id's length is in two bits of the octet before it, above the lowest `shift`. Returns what follows the id. */
static octets_t
take_id(octets_t octets, unsigned shift, uint32_t *id, bool *has_id)
{
    size_t length = octets.length ? (octets.data[0] >> shift & 3) + 1u : 0;

    if (length < octets.length && !*has_id) {
        *id = big_endian(octets.data + 1, length);
        *has_id = true;
    }
    return after(octets, 1 + length);
}

void
s1ap_ids_of_message(octets_t message, s1_pdu_t *pdu)
{
    enum {
        MME_ID_ALONE = 0x40 /* and not the pair */
    };

    for (octets_t rest = after(take_value(&message), CONTAINER_LEN);
         rest.length > HEADER_LEN && !(pdu->has_enb_id && pdu->has_mme_id);) {
        unsigned id = big_endian(rest.data, 2);
        octets_t value = take_value(&rest);

        if (id == ID_MME || id == ID_SOURCE_MME)
            take_id(value, 6, &pdu->mme_id, &pdu->has_mme_id);
        else if (id == ID_ENB)
            take_id(value, 6, &pdu->enb_id, &pdu->has_enb_id);
        else if (id == ID_UE_S1AP_IDS && value.length && value.data[0] & MME_ID_ALONE)
            take_id(value, 4, &pdu->mme_id, &pdu->has_mme_id);
        else if (id == ID_UE_S1AP_IDS)
            take_id(take_id(value, 2, &pdu->mme_id, &pdu->has_mme_id), 6, &pdu->enb_id, &pdu->has_enb_id);
    }
}

void
s1ap_ids_of_reset_item(octets_t item, s1_pdu_t *pdu)
{
    enum {
        HAS_MME_ID = 0x40,
        HAS_ENB_ID = 0x20
    };
    unsigned present = item.length ? item.data[0] : 0;

    if (present & HAS_MME_ID)
        item = take_id(item, 2, &pdu->mme_id, &pdu->has_mme_id);
    if (present & HAS_ENB_ID)
        take_id(item, present & HAS_MME_ID ? 6 : 2, &pdu->enb_id, &pdu->has_enb_id);
}
