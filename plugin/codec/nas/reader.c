/* Walks a plain NAS message along its layout.
 *
 * Wireshark's own decode doesn't tell one timer or GUTI element from another, and deciphered octets have none.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "codec/nas/reader.h"

#include "codec/nas/elements.h"
#include "codec/nas/envelope.h"

enum {
    PROTOCOL_EMM = 7,
    PROTOCOL_GMM = 8,
    PROTOCOL_TEST = 15, /* TS 36.509 */
    SERVICE_REQUEST_LEN = 4
};

/* Moves the next `length` octets from `rest` to `value`. */
static bool
take(octets_t *rest, size_t length, octets_t *value)
{
    if (length > rest->length)
        return false;
    *value = (octets_t){rest->data, length};
    *rest = (octets_t){rest->data + length, rest->length - length};
    return true;
}

static bool
take_value(octets_t *rest, const ie_layout_t *element, octets_t *value)
{
    ie_format_t format = element->format;
    size_t length_octets = format == FORMAT_LVE || format == FORMAT_TLVE ? 2 : 1;

    if (format > FORMAT_HALF && !take(rest, 1, value))
        return false;
    if (format == FORMAT_V || format == FORMAT_TV || format == FORMAT_HALF)
        return take(rest, element->length, value);
    return take(rest, length_octets, value) && take(rest, big_endian(value->data, length_octets), value) &&
           value->length >= element->length;
}

static bool
read_element(octets_t *rest, const ie_layout_t *element, nas_message_t *message, element_decoder_t *decode,
             void *context)
{
    octets_t value;

    return take_value(rest, element, &value) && decode(message, element->ie, value, context);
}

static const ie_layout_t *
find_optional(const ie_layout_t *element, uint8_t iei)
{
    for (; element->format != FORMAT_END; element++) {
        if (element->iei == (element->format == FORMAT_HALF ? iei & 0xf0 : iei))
            return element;
    }
    return NULL;
}

/* TS 24.007 11.2.4: the identifier of an unknown element tells its format. */
static ie_layout_t
unknown_element(uint8_t iei)
{
    if (iei & 0x80)
        return (ie_layout_t){FORMAT_HALF, iei, 1, IE_OTHER};
    return (ie_layout_t){(iei & 0xf0) == 0x70 ? FORMAT_TLVE : FORMAT_TLV, iei, 0, IE_OTHER};
}

/* Some modems pad their log records. */
static bool
is_padding(octets_t rest)
{
    for (size_t i = 0; i < rest.length; i++) {
        if (rest.data[i])
            return false;
    }
    return true;
}

nas_fit_t
nas_read_elements(octets_t rest, const ie_layout_t *element, nas_message_t *message, element_decoder_t *decode,
                  void *context)
{
    unsigned known = 0;
    unsigned unknown = 0;

    for (; element->format != FORMAT_END && element->format <= FORMAT_LVE; element++) {
        if (!read_element(&rest, element, message, decode, context))
            return NAS_MALFORMED;
    }
    while (rest.length > 0 && (rest.data[0] || !is_padding(rest))) {
        const ie_layout_t *optional = find_optional(element, rest.data[0]);
        ie_layout_t other = unknown_element(rest.data[0]);

        message->surplus = optional ? 0 : MAX(message->surplus, rest.length);
        /* 7.6.1, 7.7.1: the receiver ignores what is no element. One that we know, cut short, held something for us. */
        if (!read_element(&rest, optional ? optional : &other, message, decode, context))
            return optional ? NAS_MALFORMED : NAS_TOLERATED;
        known += optional && optional->format != FORMAT_HALF;
        unknown += !optional;
    }
    /* Two known elements of the right length are too much for chance, whatever a later release has added. */
    return unknown == 0 || known >= 2 ? NAS_WHOLE : NAS_TOLERATED;
}

/* Only the UE's DETACH REQUEST goes on with an identity: a length of 4 to 11, which is no element's identifier. */
static direction_t
detach_direction(octets_t plain)
{
    return plain.length > 3 && plain.data[3] >= 4 && plain.data[3] <= 11 ? DIRECTION_UPLINK : DIRECTION_DOWNLINK;
}

/* Returns 0 if the octets start no message. An ESM message is read whole, and `esm` says how well. */
static nas_type_t
read_type(octets_t plain, nas_message_t *message, esm_fit_t *esm)
{
    if (plain.length < 2)
        return 0;
    if (plain.data[0] == PROTOCOL_EMM)
        return nas_is_emm(plain.data[1]) ? plain.data[1] : 0;
    if (plain.data[0] == PROTOCOL_TEST)
        return NAS_TEST_CONTROL;
    *esm = esm_read(plain, &message->esm);
    if (*esm != ESM_NONE)
        return message->esm.type >= NAS_ACTIVATE_DEFAULT_BEARER ? message->esm.type : 0;
    /* Security header types 12 to 15 (9.3.1) */
    if ((plain.data[0] & 0xcf) == (0xc0 | PROTOCOL_EMM) && plain.length >= SERVICE_REQUEST_LEN) {
        message->ksi = plain.data[1] >> 5;
        message->present |= service_request_is_blank(plain) ? 0 : BIT(IE_KSI);
        return NAS_SERVICE_REQUEST;
    }
    return 0;
}

nas_fit_t
nas_read(octets_t plain, direction_t direction, nas_message_t *message)
{
    *message = (nas_message_t){.direction = direction};

    esm_fit_t esm = ESM_NONE;
    nas_type_t type = read_type(plain, message, &esm);

    if (type == NAS_DETACH_REQUEST && direction == DIRECTION_UNKNOWN)
        direction = detach_direction(plain);

    const message_layout_t *layout = message_layout(type, direction);

    if (!layout || (direction && layout->direction && direction != layout->direction))
        return NAS_MALFORMED;
    message->type = type;
    message->name = layout->name;
    message->direction = direction ? direction : layout->direction;
    if (!layout->elements)
        return esm == ESM_WHOLE ? NAS_WHOLE : NAS_TOLERATED;
    return nas_read_elements((octets_t){plain.data + 2, plain.length - 2}, layout->elements, message, element_decode,
                             NULL);
}

bool
nas_read_gprs(octets_t octets, nas_message_t *message)
{
    nas_type_t type = octets.length >= 2 && octets.data[0] == PROTOCOL_GMM ? NAS_GPRS_BASE + octets.data[1] : 0;
    const message_layout_t *layout = message_layout(type, DIRECTION_UNKNOWN);

    if (!layout)
        return false;
    *message = (nas_message_t){.type = type, .name = layout->name, .direction = layout->direction};
    return nas_read_elements((octets_t){octets.data + 2, octets.length - 2}, layout->elements, message, element_decode,
                             NULL) != NAS_MALFORMED;
}
