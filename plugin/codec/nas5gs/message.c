/* Reads a 5GS NAS message, and the message inside it. Clauses are those of TS 24.501.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "codec/nas5gs/message.h"

#include "codec/nas5gs/layout.h"
#include "codec/nas/reader.h"

enum {
    PROTOCOL_5GMM = 0x7e,
    PROTOCOL_5GSM = 0x2e,
    MM_HEADER_LEN = 3,
    SM_HEADER_LEN = 4,
    SECURITY_HEADER_LEN = 7,
    FIRST_5GSM_CODE = 0xc0
};

static octets_t
after(octets_t octets, size_t length)
{
    return (octets_t){octets.data + length, octets.length - length};
}

/* 9.1.1, 9.3.1 */
envelope_t
n1_envelope_open(octets_t pdu)
{
    bool has_room = pdu.length >= SECURITY_HEADER_LEN + MM_HEADER_LEN;
    unsigned header = has_room && pdu.data[0] == PROTOCOL_5GMM ? pdu.data[1] & 0xfu : HEADER_NONE;

    if (header == HEADER_NONE || header > HEADER_NEW_CONTEXT_CIPHERED)
        return (envelope_t){.system = SYSTEM_5GS, .header = HEADER_NONE, .body = pdu};
    return (envelope_t){
        .system = SYSTEM_5GS,
        .header = header,
        .body = after(pdu, SECURITY_HEADER_LEN),
        .covered = after(pdu, SECURITY_HEADER_LEN - 1),
        .mac = {pdu.data + 2, 4},
        .sequence = pdu.data[SECURITY_HEADER_LEN - 1],
        .sequence_mask = 0xff,
    };
}

/* Gives the message its type, name and direction, and reads the elements that follow its header. */
static bool
read_body(n1_reader_t *reader, uint8_t code, octets_t elements)
{
    nas_message_t *message = reader->message;
    const n1_layout_t *row = n1_layout(code);

    if (!row || (message->direction && row->layout.direction && message->direction != row->layout.direction))
        return false;
    message->type = row->counterpart ? row->counterpart : (nas_type_t)(NAS_5GS_BASE + code);
    message->name = row->layout.name;
    message->n1.code = code;
    message->direction = message->direction ? message->direction : row->layout.direction;
    return !row->layout.elements ||
           nas_read_elements(elements, row->layout.elements, message, n1_element_decode, reader) != NAS_MALFORMED;
}

/* Early versions of free5GC repeat the security header type in the plain message. */
static bool
read_5gmm(n1_reader_t *reader, octets_t plain)
{
    return plain.length >= MM_HEADER_LEN && plain.data[0] == PROTOCOL_5GMM &&
           (plain.data[1] & 0xf) <= HEADER_NEW_CONTEXT_CIPHERED && plain.data[2] < FIRST_5GSM_CODE &&
           read_body(reader, plain.data[2], after(plain, MM_HEADER_LEN));
}

static bool
read_5gsm(nas_message_t *message, octets_t plain)
{
    if (plain.length < SM_HEADER_LEN || plain.data[0] != PROTOCOL_5GSM || plain.data[3] < FIRST_5GSM_CODE)
        return false;
    message->esm.bearer = plain.data[1] & 0xf;
    message->esm.transaction = plain.data[2];
    if (!read_body(&(n1_reader_t){.message = message}, plain.data[3], after(plain, SM_HEADER_LEN)))
        return false;
    message->esm.type = message->type < NAS_5GS_BASE ? (uint8_t)message->type : 0;
    return true;
}

/* 5.4.5. Where the payload can't be read, the transport message stands for itself. */
static void
open_payload(nas_message_t *message, octets_t payload)
{
    nas_message_t inner = *message;

    if (message->direction == DIRECTION_DOWNLINK && nas_has(message, IE_CAUSE)) {
        inner.direction = DIRECTION_UPLINK;
        message->n1.is_returned = read_5gsm(&inner, payload) && inner.type == NAS_PDN_CONNECTIVITY_REQUEST;
        if (message->n1.is_returned) { /* which ends the request as a reject does (6.4.1.4.2, 6.4.1.6) */
            message->esm = inner.esm;
            message->type = NAS_PDN_CONNECTIVITY_REJECT;
            message->esm.type = NAS_PDN_CONNECTIVITY_REJECT;
        }
    } else if (read_5gsm(&inner, payload)) {
        *message = inner;
    }
}

static bool
read_quoted(octets_t container, nas_message_t *inner)
{
    *inner = (nas_message_t){.system = SYSTEM_5GS, .direction = DIRECTION_UPLINK};
    return read_5gmm(&(n1_reader_t){.message = inner}, container);
}

/* 4.4.6. The container of a CONTROL PLANE SERVICE REQUEST may hold bare elements, which don't show that they are plain.
 */
bool
n1_unseal(nas_message_t *message, octets_t container)
{
    nas_message_t whole;

    if (!read_quoted(container, &whole) || whole.n1.code != message->n1.code)
        return false;
    /* The receiver found the UE and its keys by what was in the clear. */
    whole.ksi = message->ksi;
    whole.guti = message->guti;
    whole.n1.present |= BIT(N1_IE_CONTAINER - N1_IE_FIRST);
    *message = whole;
    return true;
}

/* 5.4.2.3: the message keeps its type and gains the elements of the request, but not its identity or ngKSI. */
static void
open_repeated_request(nas_message_t *complete, octets_t container)
{
    nas_message_t request;

    if (!read_quoted(container, &request) || !nas_is_request(request.type))
        return;
    request.n1.repeats = true;
    request.n1.code = complete->n1.code;
    request.type = complete->type;
    request.name = complete->name;
    request.guti = request.additional_guti = (guti_t){0};
    request.present &= ~(BIT(IE_KSI) | BIT(IE_IDENTITY) | BIT(IE_ADDITIONAL_GUTI));
    *complete = request;
}

nas_fit_t
n1_read(octets_t plain, direction_t direction, nas_message_t *message, octets_t *sealed)
{
    n1_reader_t reader = {.message = message};

    *message = (nas_message_t){.system = SYSTEM_5GS, .direction = direction};
    *sealed = (octets_t){0};
    if (plain.length > 0 && plain.data[0] == PROTOCOL_5GSM) {
        message->n1.is_bare = true;
        return read_5gsm(message, plain) ? NAS_TOLERATED : NAS_MALFORMED;
    }
    if (!read_5gmm(&reader, plain))
        return NAS_MALFORMED;
    if (reader.payload_is_5gsm)
        open_payload(message, reader.payload);
    else if (message->type == NAS_SECURITY_MODE_COMPLETE)
        open_repeated_request(message, reader.container);
    else if (reader.container.length > 0 && !n1_unseal(message, reader.container))
        *sealed = reader.container;
    /* A request without a container is whole only if it was protected, which is not known here. */
    message->n1.is_partial = sealed->length > 0;
    /* Its first three octets are too much for chance. */
    return (plain.data[1] & 0xf) == HEADER_NONE ? NAS_WHOLE : NAS_TOLERATED;
}

size_t
n1_cleartext_length(octets_t plain)
{
    size_t identity = MM_HEADER_LEN + 3;

    if (plain.length < identity || n1_layout(plain.data[2])->counterpart == NAS_CP_SERVICE_REQUEST)
        return MIN(plain.length, MM_HEADER_LEN + 1);
    return MIN(plain.length, identity + big_endian(plain.data + identity - 2, 2));
}

void
n1_answers_initial_registration(nas_message_t *message)
{
    switch (message->type) {
    case NAS_TAU_ACCEPT:
        message->type = NAS_ATTACH_ACCEPT;
        message->subtype = ATTACH_EPS;
        break;
    case NAS_TAU_COMPLETE:
        message->type = NAS_ATTACH_COMPLETE;
        break;
    case NAS_TAU_REJECT:
        message->type = NAS_ATTACH_REJECT;
        break;
    default:
        break;
    }
}

const char *
n1_message_name(uint8_t code)
{
    const n1_layout_t *row = n1_layout(code);

    return row ? row->layout.name : NULL;
}

const char *
n1_registration_type_name(unsigned registration_type)
{
    static const char *const names[] = {
        [REGISTRATION_INITIAL] = "initial",
        [REGISTRATION_MOBILITY] = "mobility",
        [REGISTRATION_PERIODIC] = "periodic",
        [REGISTRATION_EMERGENCY] = "emergency",
        [REGISTRATION_ONBOARDING] = "SNPN onboarding",
        [REGISTRATION_DISASTER_MOBILITY] = "disaster roaming mobility",
        [REGISTRATION_DISASTER_INITIAL] = "disaster roaming initial",
    };

    return names[CLAMP(registration_type, REGISTRATION_INITIAL, REGISTRATION_DISASTER_INITIAL)];
}
