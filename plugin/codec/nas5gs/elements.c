/* Decodes the value of one information element of a 5GS NAS message (TS 24.501 9.11).
 *
 * Where EPS has an element that means the same, the value goes where that one's would.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "codec/nas5gs/elements.h"

#include <string.h>

#include "codec/nas/elements.h"

enum {
    GUTI_LEN = 11,
    S_TMSI_LEN = 7,
    SUCI_HEADER_LEN = 8,
    ACCESS_NON_3GPP = 2,
    PAYLOAD_5GSM = 1,
    REQUEST_TYPE_EMERGENCY = 3,
    REQUEST_TYPE_EXISTING_EMERGENCY = 4,
    EPS_SEQUENCE_OFFSET = 5
};

static void
decode_ksi(nas_message_t *message, unsigned half_octet)
{
    message->ksi = half_octet & 7;
    message->mapped_ksi = half_octet & 8;
    nas_mark_present(message, IE_KSI);
}

/* 9.11.3.7. An initial registration is 5GS's attach, and the others are its TAU. */
static void
decode_registration_type(nas_message_t *message, uint8_t octet)
{
    static const struct {
        nas_type_t type;
        uint8_t subtype;
    } counterparts[] = {
        [REGISTRATION_INITIAL] = {NAS_ATTACH_REQUEST, ATTACH_EPS},
        [REGISTRATION_MOBILITY] = {NAS_TAU_REQUEST, UPDATE_TA},
        [REGISTRATION_PERIODIC] = {NAS_TAU_REQUEST, UPDATE_PERIODIC},
        [REGISTRATION_EMERGENCY] = {NAS_ATTACH_REQUEST, ATTACH_EMERGENCY},
        [REGISTRATION_ONBOARDING] = {NAS_ATTACH_REQUEST, ATTACH_EPS},
        [REGISTRATION_DISASTER_MOBILITY] = {NAS_TAU_REQUEST, UPDATE_DISASTER_ROAMING},
        [REGISTRATION_DISASTER_INITIAL] = {NAS_ATTACH_REQUEST, ATTACH_DISASTER_ROAMING},
    };

    message->n1.registration_type = MAX(octet & 7, REGISTRATION_INITIAL);
    message->type = counterparts[message->n1.registration_type].type;
    message->subtype = counterparts[message->n1.registration_type].subtype;
    message->flag = octet & 8;
    decode_ksi(message, octet >> 4);
}

/* 9.11.3.20. One for non-3GPP access alone leaves the UE as it is on 3GPP access, and so has no counterpart. */
static void
decode_deregistration_type(nas_message_t *message, uint8_t octet)
{
    if ((octet & 3) == ACCESS_NON_3GPP)
        message->type = NAS_5GS_BASE + message->n1.code;
    if (message->direction == DIRECTION_DOWNLINK) {
        message->subtype = octet & 4 ? DETACH_REATTACH_REQUIRED : DETACH_REATTACH_NOT_REQUIRED;
        return;
    }
    message->subtype = DETACH_BY_UE_EPS;
    message->flag = octet & 8;
    decode_ksi(message, octet >> 4);
}

/* 9.11.3.50 and 9.11.3.18D, which share their octet with the ngKSI in opposite ways */
static void
decode_service_type(nas_message_t *message, uint8_t octet)
{
    bool is_control_plane = message->type == NAS_CP_SERVICE_REQUEST;
    unsigned type = is_control_plane ? octet & 7 : octet >> 4;

    decode_ksi(message, is_control_plane ? octet >> 4 : octet);
    if (is_control_plane)
        type = type <= 3 ? N1_SERVICE_DATA + type : N1_SERVICE_DATA;
    else if (type > N1_SERVICE_ELEVATED_SIGNALLING)
        type = type <= 8 ? N1_SERVICE_SIGNALLING : N1_SERVICE_DATA;
    message->n1.service_type = (uint8_t)type;
    message->subtype = is_control_plane && type == N1_SERVICE_MT ? CP_SERVICE_MT : 0;
}

static bool
decode_guti(guti_t *guti, octets_t value)
{
    if (value.length < GUTI_LEN || (value.data[0] & 7) != N1_IDENTITY_GUTI)
        return false;
    *guti = guti_from_octets(value.data + 1);
    guti->system = SYSTEM_5GS;
    return true;
}

/* Only the null scheme shows the IMSI. A SUPI that is no IMSI comes as a text. */
static bool
decode_suci(nas_message_t *message, octets_t value)
{
    bool is_imsi = (value.data[0] >> 4 & 7) == 0;

    if (is_imsi && value.length <= SUCI_HEADER_LEN)
        return false;
    if (is_imsi)
        message->n1.home = big_endian(value.data + 1, 3);
    if (is_imsi && (value.data[6] & 0xf) == 0)
        message->imsi =
            imsi_from_msin(message->n1.home, (octets_t){value.data + SUCI_HEADER_LEN, value.length - SUCI_HEADER_LEN});
    else
        message->n1.concealed = fingerprint(value);
    return true;
}

/* 9.11.3.4. The network sends only a 5G-GUTI. */
static bool
decode_identity(nas_message_t *message, octets_t value)
{
    if (value.length == 0)
        return false;
    message->n1.identity_type = value.data[0] & 7;
    nas_mark_present(message, IE_IDENTITY);
    if (message->n1.identity_type == N1_IDENTITY_GUTI || message->direction == DIRECTION_DOWNLINK)
        return decode_guti(&message->guti, value);
    if (message->n1.identity_type == N1_IDENTITY_SUCI)
        return decode_suci(message, value);
    if (message->n1.identity_type == N1_IDENTITY_S_TMSI && value.length >= S_TMSI_LEN)
        message->guti = guti_from_5g_s_tmsi(value.data + 1);
    return true;
}

/* 9.11.3.1 */
static void
decode_capability(nas_message_t *message, octets_t value)
{
    static const struct {
        uint16_t bit;
        uint32_t counterpart;
    } features[] = {
        {0x8000, CAPABILITY_SERVICE_GAP},
        {0x1000, CAPABILITY_CP_CIOT | CAPABILITY_CP_BACKOFF},
        {0x0800, CAPABILITY_RESTRICT_EC},
        {0x0100, CAPABILITY_N1_MODE}, /* S1 mode: either way, the UE has both systems */
        {0x0080, CAPABILITY_RACS},
        {0x0002, CAPABILITY_UP_CIOT},
    };
    unsigned bits = (unsigned)value.data[0] << 8 | (value.length > 1 ? value.data[1] : 0u);

    for (size_t i = 0; i < G_N_ELEMENTS(features); i++)
        message->capability |= bits & features[i].bit ? features[i].counterpart : 0;
    if (value.length > 3 && value.data[3] & 0xf0)
        message->capability |= CAPABILITY_MULTI_USIM;
    message->capability_print = (uint32_t)fingerprint(value) | 1;
    nas_mark_present(message, IE_UE_NETWORK_CAPABILITY);
}

/* 9.11.2.8: an SST, and an SD if there is room for it. What the home network maps them to may follow. */
static slice_t
decode_slice(const uint8_t *data, size_t length)
{
    return (slice_t)data[0] << 24 | (length >= 4 ? big_endian(data + 1, 3) : SLICE_NO_SD);
}

/* Reads up to `count` rejected S-NSSAIs, and returns what follows them. */
static octets_t
decode_rejected_slices(n1_values_t *n1, octets_t rest, size_t count)
{
    for (; count > 0 && rest.length > 0; count--) {
        size_t length = rest.data[0] >> 4;

        if (length == 0 || length >= rest.length)
            return (octets_t){0};
        if (n1->rejected.count < REJECTED_SLICES_MAX) {
            n1->rejected.causes[n1->rejected.count] = rest.data[0] & 0xf;
            n1->rejected.slices[n1->rejected.count++] = decode_slice(rest.data + 1, length);
        }
        rest = (octets_t){rest.data + 1 + length, rest.length - 1 - length};
    }
    return rest;
}

/* 9.11.3.75: partial lists, of which those of type 1 begin with a back-off timer */
static void
decode_extended_rejected_slices(n1_values_t *n1, octets_t rest)
{
    while (rest.length > 2) {
        size_t header = (rest.data[0] >> 4 & 7) == 1 ? 2 : 1;

        rest =
            decode_rejected_slices(n1, (octets_t){rest.data + header, rest.length - header}, (rest.data[0] & 0xfu) + 1);
    }
}

static void
decode_timer_3(nas_message_t *message, nas_ie_t ie, uint8_t octet)
{
    nas_mark_present(message, ie);
    message->timers[ie - IE_T3324] = element_gprs_timer_3(octet);
}

/* The elements of which one octet, or its low half, says all that we need. */
static void
decode_octet(n1_reader_t *reader, n1_ie_t ie, uint8_t octet)
{
    nas_message_t *message = reader->message;
    n1_values_t *n1 = &message->n1;

    switch (ie) {
    case N1_IE_REGISTRATION_TYPE:
        decode_registration_type(message, octet);
        break;
    case N1_IE_DEREGISTRATION_TYPE:
        decode_deregistration_type(message, octet);
        break;
    case N1_IE_SERVICE_TYPE:
        decode_service_type(message, octet);
        break;
    case N1_IE_KSI:
        decode_ksi(message, octet);
        break;
    case N1_IE_UE_STATUS:
        n1->from_eps = octet & 1;
        break;
    case N1_IE_RESULT:
        n1->emergency = octet & 0x20;
        n1->slices_pending = message->type == NAS_TAU_ACCEPT && octet & 0x10;
        break;
    case N1_IE_FEATURES:
        message->ims_voice = octet & 1;
        n1->without_n26 = octet & 0x40;
        break;
    case N1_IE_USAGE:
        message->voice_centric = !(octet & 1);
        break;
    case N1_IE_MICO:
        n1->strictly_periodic = octet & 2;
        n1->all_plmn_area = octet & 1;
        break;
    case N1_IE_T3324:
        decode_timer_3(message, IE_T3324, octet);
        break;
    case N1_IE_UPDATE_INDICATION:
        n1->wants_complete = octet & 1;
        n1->wants_registration = octet & 2;
        break;
    case N1_IE_EXTENDED_CAUSE:
        message->extended_cause = octet & 1 ? EXTENDED_CAUSE_NO_SATELLITE : 0;
        break;
    case N1_IE_PAYLOAD_TYPE:
        reader->payload_is_5gsm = (octet & 0xf) == PAYLOAD_5GSM;
        break;
    case N1_IE_REQUEST_TYPE:
        message->esm.request_type = (octet & 7) == 1 ? PDN_REQUEST_INITIAL : 0;
        message->esm.emergency =
            (octet & 7) == REQUEST_TYPE_EMERGENCY || (octet & 7) == REQUEST_TYPE_EXISTING_EMERGENCY;
        break;
    case N1_IE_SESSION_CAUSE:
        message->esm.cause = octet;
        break;
    case N1_IE_SESSION_TYPE: /* 9.11.4.11: Unstructured and Ethernet come one before their PDN types */
        message->esm.pdn_type = (octet & 7) <= PDN_IPV4V6 ? octet & 7 : MIN((octet & 7) + 1, 7);
        break;
    case N1_IE_BACKOFF:
        message->esm.has_backoff = true;
        message->esm.backoff = element_gprs_timer_3(octet);
        break;
    default:
        break;
    }
}

static bool
decode(n1_reader_t *reader, n1_ie_t ie, octets_t value)
{
    nas_message_t *message = reader->message;
    n1_values_t *n1 = &message->n1;

    switch (ie) {
    case N1_IE_IDENTITY:
        return decode_identity(message, value);
    case N1_IE_ADDITIONAL_GUTI:
        nas_mark_present(message, IE_ADDITIONAL_GUTI);
        return decode_guti(&message->additional_guti, value);
    case N1_IE_CAPABILITY:
        decode_capability(message, value);
        break;
    case N1_IE_CONTAINER:
        reader->container = value;
        break;
    case N1_IE_PAYLOAD:
        reader->payload = value;
        break;
    case N1_IE_EPS_CONTAINER:
        n1->has_eps_request = true;
        n1->eps_sequence = value.length > EPS_SEQUENCE_OFFSET ? value.data[EPS_SEQUENCE_OFFSET] : 0;
        break;
    case N1_IE_REJECTED_NSSAI:
        decode_rejected_slices(n1, value, REJECTED_SLICES_MAX);
        break;
    case N1_IE_EXTENDED_REJECTED_NSSAI:
        decode_extended_rejected_slices(n1, value);
        break;
    case N1_IE_DNN:
        apn_from_labels(message->esm.apn, value);
        break;
    case N1_IE_SLICE:
        n1->slice = decode_slice(value.data, value.length);
        break;
    case N1_IE_ABBA:
        memcpy(n1->abba, value.data, ABBA_MAX);
        break;
    case N1_IE_SESSIONS:
        n1->sessions = (uint16_t)((value.data[0] | value.data[1] << 8) & ~1);
        break;
    default:
        if (value.length > 0)
            decode_octet(reader, ie, value.data[0]);
    }
    return true;
}

bool
n1_element_decode(nas_message_t *message, unsigned ie, octets_t value, void *context)
{
    G_STATIC_ASSERT(IE_COUNT <= 128 && N1_IE_END - N1_IE_FIRST <= 64);

    if (ie < N1_IE_FIRST)
        return element_decode(message, ie, value, NULL);
    if (n1_has(message, ie)) /* of a repeated element only the first counts (7.6.3) */
        return true;
    message->n1.present |= BIT(ie - N1_IE_FIRST);
    return decode(context, ie, value);
}

label_t
slice_label(slice_t slice)
{
    label_t label;

    g_snprintf(label.text, sizeof label.text, "%u", slice >> 24);
    if ((slice & SLICE_NO_SD) != SLICE_NO_SD)
        g_snprintf(label.text, sizeof label.text, "%u-%06x", slice >> 24, slice & SLICE_NO_SD);
    return label;
}
