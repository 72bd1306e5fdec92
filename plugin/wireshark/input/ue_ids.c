/* Reads the two ids of a UE's connection from the octets of an S1AP or NGAP message (TS 36.413 9.3, TS 38.413 9.4).
 * Both are in aligned PER, and lay these ids out alike.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "wireshark/input/ue_ids.h"

#define HEADER_LEN 3    /* of a message and of an element alike, up to its length */
#define CONTAINER_LEN 3 /* the extension bit, and the number of elements */

typedef struct {
    unsigned mme;
    unsigned source_mme;
    unsigned enb;
    unsigned either; /* the pair, or the MME's id alone */
} element_ids_t;

static const element_ids_t s1ap_elements = {0, 88, 8, 99};
static const element_ids_t ngap_elements = {10, 100, 85, 114};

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

/* An id's length is in the octet before it, after `skipped` bits. Returns the id's octets, and moves `rest` past them.
 */
static octets_t
take_id(octets_t *rest, unsigned skipped, unsigned length_bits)
{
    size_t length = rest->length ? ((uint8_t)(rest->data[0] << skipped) >> (8 - length_bits)) + 1u : 0;
    octets_t id = length < rest->length ? (octets_t){rest->data + 1, length} : (octets_t){0};

    *rest = after(*rest, 1 + length);
    return id;
}

/* An AMF's id has a fifth octet, which AMFs use for a constant, if at all. */
static void
take_mme_id(octets_t *rest, unsigned skipped, s1_pdu_t *pdu)
{
    octets_t id = take_id(rest, skipped, pdu->system == SYSTEM_5GS ? 3 : 2);
    size_t low = MIN(id.length, sizeof pdu->mme_id);

    if (!id.length || pdu->has_mme_id)
        return;
    pdu->mme_id = big_endian(id.data + id.length - low, low) + (id.length > low ? id.data[0] * 0x9e3779b9u : 0);
    pdu->has_mme_id = true;
}

static void
take_enb_id(octets_t *rest, unsigned skipped, s1_pdu_t *pdu)
{
    octets_t id = take_id(rest, skipped, 2);

    if (!id.length || pdu->has_enb_id)
        return;
    pdu->enb_id = big_endian(id.data, id.length);
    pdu->has_enb_id = true;
}

void
ue_ids_of_message(octets_t message, s1_pdu_t *pdu)
{
    enum {
        MME_ID_ALONE = 0x40
    };
    const element_ids_t *elements = pdu->system == SYSTEM_5GS ? &ngap_elements : &s1ap_elements;

    for (octets_t rest = after(take_value(&message), CONTAINER_LEN);
         rest.length > HEADER_LEN && !(pdu->has_enb_id && pdu->has_mme_id);) {
        unsigned element = big_endian(rest.data, 2);
        octets_t value = take_value(&rest);

        if (element == elements->mme || element == elements->source_mme) {
            take_mme_id(&value, 0, pdu);
        } else if (element == elements->enb) {
            take_enb_id(&value, 0, pdu);
        } else if (element == elements->either && value.length) {
            take_mme_id(&value, value.data[0] & MME_ID_ALONE ? 2 : 4, pdu);
            take_enb_id(&value, 0, pdu); /* nothing is left after an id alone */
        }
    }
}

void
ue_ids_of_reset_item(octets_t item, s1_pdu_t *pdu)
{
    enum {
        HAS_MME_ID = 0x40,
        HAS_ENB_ID = 0x20,
        PREAMBLE_BITS = 4
    };
    unsigned present = item.length ? item.data[0] : 0;

    if (present & HAS_MME_ID)
        take_mme_id(&item, PREAMBLE_BITS, pdu);
    if (present & HAS_ENB_ID)
        take_enb_id(&item, present & HAS_MME_ID ? 0 : PREAMBLE_BITS, pdu);
}
