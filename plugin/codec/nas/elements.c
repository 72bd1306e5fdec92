/* Decodes the value of one NAS information element (TS 24.301 9.9).
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "codec/nas/elements.h"

#include <string.h>

enum {
    IDENTITY_IMSI = 1,
    IDENTITY_IMEI = 3,
    IDENTITY_TMSI = 4,
    IDENTITY_GUTI = 6,
    GUTI_LEN = 11
};

static void
decode_timer(nas_message_t *message, nas_ie_t ie, uint8_t octet)
{
    bool is_timer_3 = ie == IE_T3412_EXTENDED || ie == IE_T3447;

    message->timers[ie - IE_T3324] = is_timer_3 ? element_gprs_timer_3(octet) : element_gprs_timer(octet);
}

static bool
decode_guti(guti_t *guti, octets_t value)
{
    if (value.length < GUTI_LEN || (value.data[0] & 7) != IDENTITY_GUTI)
        return false;
    *guti = guti_from_octets(value.data + 1);
    return true;
}

/* 9.9.3.12. An IMEI, from an emergency attach, is legal and joins nothing. */
static bool
decode_identity(nas_message_t *message, octets_t value)
{
    bool may_lack_guti = message->type == NAS_ATTACH_REQUEST || message->type == NAS_DETACH_REQUEST;

    if (!may_lack_guti || (value.data[0] & 7) == IDENTITY_GUTI)
        return decode_guti(&message->guti, value);
    if ((value.data[0] & 7) == IDENTITY_IMSI) {
        message->identity_type = IDENTITY_TYPE_IMSI;
        message->imsi = imsi_from_tbcd(value, true);
    } else if ((value.data[0] & 7) == IDENTITY_IMEI) {
        message->identity_type = IDENTITY_TYPE_IMEI;
        message->has_imei = true;
    }
    return true;
}

/* TS 24.008 10.5.1.4 */
static void
decode_ms_identity(nas_message_t *message, octets_t value)
{
    uint8_t type = value.length > 0 ? value.data[0] & 7 : 0;

    message->identity_type = type;
    message->has_imei = type == IDENTITY_TYPE_IMEI || type == IDENTITY_TYPE_IMEISV;
    message->new_tmsi = type == IDENTITY_TYPE_TMSI;
    if (type == IDENTITY_TYPE_IMSI)
        message->imsi = imsi_from_tbcd(value, true);
}

static void
decode_gprs_identity(nas_message_t *message, gprs_id_t *id, octets_t value)
{
    if ((value.data[0] & 7) == IDENTITY_TMSI && value.length >= 5)
        gprs_set_p_tmsi(id, big_endian(value.data + 1, 4));
    else if ((value.data[0] & 7) == IDENTITY_IMSI)
        message->imsi = imsi_from_tbcd(value, true);
}

static size_t
tac_length(const nas_message_t *message)
{
    return message->system == SYSTEM_5GS ? 3 : 2;
}

/* The area whose code is `offset` above the one at `tac`. */
static tai_t
decode_tai(const nas_message_t *message, const uint8_t *plmn, const uint8_t *tac, size_t offset)
{
    uint32_t code = (big_endian(tac, tac_length(message)) + offset) & (BIT(8 * tac_length(message)) - 1);

    return (tai_t){big_endian(plmn, 3), code & 0xffffff, message->system};
}

/* 9.9.3.33 and TS 24.501 9.11.3.9: partial lists of three types. A UE keeps the first 16 TAIs. */
static bool
decode_tai_list(nas_message_t *message, octets_t value)
{
    enum {
        TACS_OF_ONE_PLMN,
        CONSECUTIVE_TACS,
        WHOLE_TAIS
    };

    while (value.length > 0 && message->tai_count < TAI_LIST_MAX) {
        unsigned type = value.data[0] >> 5 & 3;
        size_t count = MIN((value.data[0] & 0x1fu) + 1, TAI_LIST_MAX);
        size_t step = type == CONSECUTIVE_TACS ? 0 : tac_length(message) + (type == WHOLE_TAIS ? 3 : 0);
        size_t size = 4 + tac_length(message) + (count - 1) * step;

        if (type > WHOLE_TAIS || size > value.length)
            return false;
        for (size_t i = 0; i < count && message->tai_count < TAI_LIST_MAX; i++)
            message->tai_list[message->tai_count++] =
                decode_tai(message, value.data + 1 + (type == WHOLE_TAIS ? i * step : 0), value.data + 4 + i * step,
                           type == CONSECUTIVE_TACS ? i : 0);
        value = (octets_t){value.data + size, value.length - size};
    }
    return true;
}

static void
decode_plmn_list(nas_message_t *message, octets_t value)
{
    for (size_t i = 0; i + 3 <= value.length && message->plmn_count < PLMN_LIST_MAX; i += 3)
        message->equivalent_plmns[message->plmn_count++] = big_endian(value.data + i, 3);
}

/* 9.9.3.34 and 9.9.3.36 begin alike, but for the top bit of the fourth octet, which names no algorithm. */
static void
decode_security_capabilities(nas_message_t *message, octets_t value)
{
    size_t length = MIN(value.length, 4);

    message->security_capabilities_mask = (uint32_t) ~(BIT(32 - 8 * length) - 1) & ~0x80u;
    message->security_capabilities =
        (uint32_t)(big_endian(value.data, length) * BIT(32 - 8 * length)) & message->security_capabilities_mask;
}

static void
decode_capability(nas_message_t *message, octets_t value)
{
    decode_security_capabilities(message, value);
    for (size_t i = 5; i < 9; i++)
        message->capability = message->capability << 8 | (i < value.length ? value.data[i] : 0u);
    message->capability_print = (uint32_t)fingerprint(value) | 1;
}

static void
decode_subtype(nas_message_t *message, uint8_t octet)
{
    message->subtype = octet & (message->type == NAS_EXTENDED_SERVICE_REQUEST ? 0xf : 7);
    message->flag = octet & 8;
    if (message->type == NAS_IDENTITY_REQUEST)
        message->identity_type = message->subtype;
    if (message->direction == DIRECTION_UPLINK) {
        message->ksi = octet >> 4 & 7;
        message->mapped_ksi = octet & 0x80;
        nas_mark_present(message, IE_KSI);
    }
}

/* A control plane service request may carry it ciphered (4.4.5), and then only a whole message tells more than its
 * type. */
static bool
decode_esm_container(nas_message_t *message, octets_t value)
{
    esm_message_t *esm = &message->esm;
    esm_fit_t fit = esm_read(value, esm);

    if (message->type != NAS_CP_SERVICE_REQUEST)
        return fit != ESM_NONE;
    if (fit != ESM_WHOLE)
        *esm = (esm_message_t){
            .type = esm->type, .bearer = esm->bearer, .transaction = esm->transaction, .emergency = esm->emergency};
    return true;
}

/* The elements of which one octet, or its low half, says all that we need. */
static void
decode_octet(nas_message_t *message, nas_ie_t ie, uint8_t octet)
{
    switch (ie) {
    case IE_SUBTYPE:
        decode_subtype(message, octet);
        break;
    case IE_P_TMSI_SIGNATURE:
        message->gprs.signature = octet;
        message->gprs.has_signature = true;
        break;
    case IE_KSI:
        message->ksi = octet & 7;
        message->mapped_ksi = octet & 8;
        break;
    case IE_CAUSE:
        message->cause = octet;
        break;
    case IE_EXTENDED_CAUSE:
        message->extended_cause = octet & 0xf;
        break;
    case IE_ALGORITHMS:
        message->eea = octet >> 4 & 7;
        message->eia = octet & 7;
        break;
    case IE_OLD_GUTI_TYPE:
        message->mapped_guti = octet & 1;
        break;
    case IE_TMSI_STATUS:
        message->no_valid_tmsi = !(octet & 1);
        break;
    case IE_ADDITIONAL_UPDATE_TYPE:
        message->signalling_active = octet & 2;
        message->sms_only = octet & 1;
        break;
    case IE_ADDITIONAL_UPDATE_RESULT:
        message->csfb_not_preferred = (octet & 3) == 1;
        message->sms_only = (octet & 3) == 2;
        break;
    case IE_VOICE_DOMAIN:
        message->voice_centric = !(octet & 4);
        message->voice_preference = octet & 3;
        break;
    case IE_NETWORK_FEATURES:
        message->ims_voice = octet & 1;
        break;
    case IE_EXTENDED_DRX:
        message->edrx = octet;
        break;
    case IE_DEVICE_PROPERTIES:
        message->low_priority = octet & 1;
        break;
    case IE_MS_NETWORK_FEATURES:
        message->extended_periodic_timers = octet & 1;
        break;
    case IE_RADIO_CAPABILITY_DELETION:
        message->deletes_radio_capability_ids = (octet & 7) == 1; /* TS 24.501 9.11.3.69 */
        break;
    case IE_UE_STATUS:
        message->from_5g = octet & 2; /* TS 24.501 9.11.3.56: 5GMM-REGISTERED */
        break;
    default:
        if (ie >= IE_T3324 && ie < IE_TIMERS_END)
            decode_timer(message, ie, octet);
    }
}

bool
element_decode(nas_message_t *message, unsigned ie, octets_t value, void *context)
{
    (void)context;
    if (nas_has(message, ie)) /* of a repeated element only the first counts (7.6.3) */
        return true;
    nas_mark_present(message, ie);
    switch (ie) {
    case IE_IDENTITY:
        return decode_identity(message, value);
    case IE_ADDITIONAL_GUTI:
        return decode_guti(&message->additional_guti, value);
    case IE_TAI_LIST:
        return decode_tai_list(message, value);
    case IE_ESM_CONTAINER:
        return decode_esm_container(message, value);
    case IE_REPLAYED_CAPABILITIES:
        decode_security_capabilities(message, value);
        message->replayed_length = (uint8_t)value.length;
        message->gea = value.length > 4 ? value.data[4] & 0x7f : 0;
        break;
    case IE_MS_NETWORK_CAPABILITY: /* TS 24.008 10.5.5.12 */
        message->gea = value.length > 1 ? (uint8_t)((value.data[0] & 0x80) >> 1 | (value.data[1] >> 1 & 0x3f)) : 0;
        break;
    case IE_ADDITIONAL_SECURITY:
        message->additional_security_capabilities = value.length >= 4 ? big_endian(value.data, 4) : 0;
        break;
    case IE_IMEISV_REQUEST: /* TS 24.008 10.5.5.10 */
        message->asks_imeisv = (value.data[0] & 7) == 1;
        break;
    case IE_MS_IDENTITY:
        decode_ms_identity(message, value);
        break;
    case IE_UE_NETWORK_CAPABILITY:
        decode_capability(message, value);
        break;
    case IE_LAST_VISITED_TAI:
        message->last_visited_tai = decode_tai(message, value.data, value.data + 3, 0);
        break;
    case IE_EQUIVALENT_PLMNS:
        decode_plmn_list(message, value);
        break;
    case IE_BEARER_STATUS:
        message->bearers = (uint16_t)((value.data[0] | value.data[1] << 8) & ~1);
        break;
    case IE_DRX:
        message->drx = (uint16_t)big_endian(value.data, MIN(value.length, 2)); /* 5GS has one octet */
        break;
    case IE_RAI:
    case IE_ADDITIONAL_RAI:
        gprs_set_rai(ie == IE_RAI ? &message->gprs : &message->additional_gprs, value.data);
        break;
    case IE_P_TMSI:
    case IE_ADDITIONAL_P_TMSI:
        decode_gprs_identity(message, ie == IE_P_TMSI ? &message->gprs : &message->additional_gprs, value);
        break;
    case IE_RAND:
        memcpy(message->rand, value.data, RAND_LEN);
        break;
    case IE_AUTN:
        memcpy(message->autn, value.data, RAND_LEN);
        break;
    default:
        if (value.length > 0)
            decode_octet(message, ie, value.data[0]);
    }
    return true;
}
