/* Questions about a NAS message that has been read.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "codec/nas/message.h"

#include "codec/nas/envelope.h"

bool
nas_is_combined(const nas_message_t *message)
{
    switch (message->type) {
    case NAS_ATTACH_REQUEST:
    case NAS_ATTACH_ACCEPT:
        return message->subtype == ATTACH_COMBINED;
    case NAS_TAU_REQUEST:
        return message->subtype == UPDATE_COMBINED || message->subtype == UPDATE_COMBINED_IMSI_ATTACH;
    case NAS_TAU_ACCEPT:
        return message->subtype & RESULT_COMBINED;
    default:
        return false;
    }
}

const char *
nas_update_type_name(unsigned update_type)
{
    switch (update_type) {
    case UPDATE_COMBINED:
        return "combined";
    case UPDATE_COMBINED_IMSI_ATTACH:
        return "combined with IMSI attach";
    case UPDATE_PERIODIC:
        return "periodic";
    case UPDATE_DISASTER_ROAMING:
        return "disaster roaming";
    default:
        return "normal"; /* 9.9.3.14: the network reads the unused values so */
    }
}

/* TS 24.501 4.4.4.2, 4.4.4.3 */
static bool
n1_may_be_unprotected(const nas_message_t *message)
{
    unsigned cause = message->cause;

    switch (message->type) {
    case NAS_ATTACH_REJECT:
    case NAS_TAU_REJECT:
        return cause != 76 && cause != 78 && cause != 81 && cause != 82;
    case NAS_SERVICE_REJECT:
        return cause != 76 && cause != 78;
    case NAS_IDENTITY_REQUEST: /* an undefined type means the SUCI (9.11.3.3) */
        return message->subtype <= N1_IDENTITY_SUCI;
    case NAS_IDENTITY_RESPONSE:
        return message->n1.identity_type <= N1_IDENTITY_SUCI;
    case NAS_DETACH_REQUEST:
        return message->direction == DIRECTION_UPLINK;
    case NAS_ATTACH_REQUEST:
    case NAS_TAU_REQUEST:
    case NAS_AUTHENTICATION_REQUEST:
    case NAS_AUTHENTICATION_RESPONSE:
    case NAS_AUTHENTICATION_FAILURE:
    case NAS_AUTHENTICATION_RESULT:
    case NAS_AUTHENTICATION_REJECT:
    case NAS_SECURITY_MODE_REJECT:
    case NAS_DETACH_ACCEPT:
    case NAS_NON_3GPP_DEREGISTRATION:
        return true;
    default:
        return false;
    }
}

bool
nas_may_be_unprotected(const nas_message_t *message)
{
    if (message->system == SYSTEM_5GS)
        return n1_may_be_unprotected(message);
    switch (message->type) {
    case NAS_ATTACH_REJECT:
    case NAS_TAU_REJECT:
    case NAS_SERVICE_REJECT:
        return message->cause != 25 && message->cause != 78;
    case NAS_IDENTITY_REQUEST:
        return message->subtype == IDENTITY_TYPE_IMSI;
    case NAS_IDENTITY_RESPONSE:
        return message->imsi != 0;
    case NAS_DETACH_REQUEST:
        return message->direction == DIRECTION_UPLINK;
    case NAS_ATTACH_REQUEST:
    case NAS_TAU_REQUEST:
    case NAS_AUTHENTICATION_REQUEST:
    case NAS_AUTHENTICATION_RESPONSE:
    case NAS_AUTHENTICATION_FAILURE:
    case NAS_AUTHENTICATION_REJECT:
    case NAS_SECURITY_MODE_REJECT:
    case NAS_DETACH_ACCEPT:
        return true;
    default:
        return false;
    }
}

bool
nas_shows_release_10(const nas_message_t *request)
{
    static const nas_ie_t later[] = {IE_OLD_GUTI_TYPE,   IE_DEVICE_PROPERTIES, IE_MS_NETWORK_FEATURES, IE_NRI,
                                     IE_T3324,           IE_T3412_EXTENDED,    IE_EXTENDED_DRX,        IE_UE_STATUS,
                                     IE_UE_REQUEST_TYPE, IE_IMSI_OFFSET,       IE_UNAVAILABILITY};

    for (size_t i = 0; i < G_N_ELEMENTS(later); i++) {
        if (nas_has(request, later[i]))
            return true;
    }
    return request->system == SYSTEM_5GS || request->capability || request->type == NAS_CP_SERVICE_REQUEST;
}

bool
nas_has_reserved_result(const nas_message_t *message)
{
    if (message->system != SYSTEM_EPS)
        return false;
    if (message->type == NAS_ATTACH_ACCEPT)
        return message->subtype != ATTACH_EPS && message->subtype != ATTACH_COMBINED;
    return message->type == NAS_TAU_ACCEPT && message->subtype & RESULT_RESERVED;
}

bool
nas_confirms(const nas_message_t *reply, nas_type_t type)
{
    return (reply->type == NAS_ATTACH_COMPLETE && type == NAS_ATTACH_ACCEPT) ||
           (reply->type == NAS_TAU_COMPLETE && type == NAS_TAU_ACCEPT) ||
           (reply->type == NAS_GUTI_REALLOCATION_COMPLETE && type == NAS_GUTI_REALLOCATION_COMMAND) ||
           (reply->type == NAS_DETACH_ACCEPT && type == NAS_DETACH_REQUEST && reply->direction != DIRECTION_DOWNLINK);
}
