/* Which information elements each NAS message holds, and in what format (TS 24.301 8.2, 8.3).
 *
 * A table lists what the analysis reads, every TV element (their length is not on the wire), and the common others. The
 * reader steps over the rest by the rules of TS 24.007 11.2.4.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "codec/nas/layout.h"

#include "codec/nas/notation.h"

/* clang-format off */
/* What ATTACH REQUEST and TRACKING AREA UPDATE REQUEST share (8.2.4, 8.2.29) */
#define REGISTRATION_REQUEST \
    TV(0x19, 3, IE_OTHER), TLV(0x50, 11, IE_ADDITIONAL_GUTI), TV(0x52, 5, IE_LAST_VISITED_TAI), TV(0x5c, 2, IE_DRX), \
    TLV(0x31, 0, IE_MS_NETWORK_CAPABILITY), TV(0x13, 5, IE_OTHER), HALF(0x90, IE_TMSI_STATUS), SKIP(0x11), SKIP(0x20), \
    SKIP(0x40), HALF(0xf0, IE_ADDITIONAL_UPDATE_TYPE), TLV(0x5d, 0, IE_VOICE_DOMAIN), \
    HALF(0xd0, IE_DEVICE_PROPERTIES), HALF(0xe0, IE_OLD_GUTI_TYPE), HALF(0xc0, IE_MS_NETWORK_FEATURES), \
    TLV(0x10, 2, IE_NRI), TLV(0x6a, 1, IE_T3324), TLV(0x5e, 1, IE_T3412_EXTENDED), TLV(0x6e, 1, IE_EXTENDED_DRX), \
    TLV(0x6f, 0, IE_ADDITIONAL_SECURITY), TLV(0x6d, 1, IE_UE_STATUS), TV(0x17, 1, IE_OTHER), \
    TLV(0x38, 2, IE_IMSI_OFFSET)

/* What their Accepts share (8.2.1, 8.2.26) */
#define REGISTRATION_ACCEPT \
    TLV(0x50, 11, IE_IDENTITY), TV(0x13, 5, IE_OTHER), TLV(0x23, 1, IE_MS_IDENTITY), TV(0x53, 1, IE_CAUSE), \
    TV(0x17, 1, IE_T3402), TV(0x59, 1, IE_OTHER), TLV(0x4a, 3, IE_EQUIVALENT_PLMNS), SKIP(0x34), \
    TLV(0x64, 0, IE_NETWORK_FEATURES), HALF(0xf0, IE_ADDITIONAL_UPDATE_RESULT), TLV(0x5e, 1, IE_T3412_EXTENDED), \
    TLV(0x6a, 1, IE_T3324), TLV(0x6e, 1, IE_EXTENDED_DRX), HALF(0xe0, IE_SMS_STATUS), TLV(0x6b, 1, IE_T3448), \
    TLV(0x6c, 1, IE_T3447), TLV(0x66, 1, IE_RADIO_CAPABILITY_ID), HALF(0xb0, IE_RADIO_CAPABILITY_DELETION), \
    TLV(0x38, 2, IE_IMSI_OFFSET)

/* What the rejects and the network's DETACH REQUEST share */
#define REFUSAL \
    SKIP(0x1c), TLV(0x1d, 0, IE_FORBIDDEN_FOR_ROAMING), SKIP(0x1e), TLV(0x20, 0, IE_ACCESS_TECHNOLOGY_CONTROL), \
    SKIP(0x21), SKIP(0x24)

/* What the two long service requests share (8.2.15, 8.2.33) */
#define SERVICE_REQUEST \
    TLV(0x57, 2, IE_BEARER_STATUS), HALF(0xd0, IE_DEVICE_PROPERTIES), TLV(0x29, 1, IE_UE_REQUEST_TYPE), SKIP(0x28)

/* What the GMM requests share, and their Accepts (TS 24.008 9.4.1, 9.4.2, 9.4.14, 9.4.15) */
#define GPRS_REQUEST \
    TV(0x19, 3, IE_P_TMSI_SIGNATURE), TV(0x17, 1, IE_OTHER), TLV(0x1a, 5, IE_ADDITIONAL_P_TMSI), \
    TLV(0x1b, 6, IE_ADDITIONAL_RAI), HALF(0xd0, IE_DEVICE_PROPERTIES)
#define GPRS_ACCEPT \
    V(6, IE_RAI), TV(0x19, 3, IE_OTHER), TV(0x17, 1, IE_OTHER), TLV(0x18, 5, IE_P_TMSI), TV(0x25, 1, IE_CAUSE)

static const message_layout_t detach_by_network =
    {"Detach Request", DOWN, ELEMENTS(V(1, IE_SUBTYPE), TV(0x53, 1, IE_CAUSE), REFUSAL)};

static const message_layout_t layouts[] = {
    [NAS_ATTACH_REQUEST] = {"Attach Request", UP, ELEMENTS(
        V(1, IE_SUBTYPE), LV(4, IE_IDENTITY), LV(2, IE_UE_NETWORK_CAPABILITY), LVE(3, IE_ESM_CONTAINER),
        REGISTRATION_REQUEST)},
    [NAS_ATTACH_ACCEPT] = {"Attach Accept", DOWN, ELEMENTS(
        V(1, IE_SUBTYPE), V(1, IE_T3412), LV(6, IE_TAI_LIST), LVE(3, IE_ESM_CONTAINER), REGISTRATION_ACCEPT)},
    [NAS_ATTACH_COMPLETE] = {"Attach Complete", UP, ELEMENTS(LVE(3, IE_ESM_CONTAINER))},
    [NAS_ATTACH_REJECT] = {"Attach Reject", DOWN, ELEMENTS(
        V(1, IE_CAUSE), TLVE(0x78, IE_ESM_CONTAINER), TLV(0x5f, 1, IE_T3346), TLV(0x16, 1, IE_T3402),
        HALF(0xa0, IE_EXTENDED_CAUSE), REFUSAL)},
    [NAS_DETACH_REQUEST] = {"Detach Request", UP, ELEMENTS(V(1, IE_SUBTYPE), LV(4, IE_IDENTITY))},
    [NAS_DETACH_ACCEPT] = {"Detach Accept", EITHER, NO_ELEMENTS},
    [NAS_TAU_REQUEST] = {"TAU Request", UP, ELEMENTS(
        V(1, IE_SUBTYPE), LV(11, IE_IDENTITY), HALF(0xb0, IE_OTHER), HALF(0x80, IE_GPRS_CKSN), TV(0x55, 4, IE_NONCE_UE),
        TLV(0x58, 2, IE_UE_NETWORK_CAPABILITY), HALF(0xa0, IE_RADIO_CAPABILITY_UPDATE), TLV(0x57, 2, IE_BEARER_STATUS),
        TLV(0x29, 1, IE_UE_REQUEST_TYPE), TLV(0x30, 1, IE_UNAVAILABILITY), REGISTRATION_REQUEST)},
    [NAS_TAU_ACCEPT] = {"TAU Accept", DOWN, ELEMENTS(
        V(1, IE_SUBTYPE), TV(0x5a, 1, IE_T3412), TLV(0x54, 6, IE_TAI_LIST), TLV(0x57, 2, IE_BEARER_STATUS), SKIP(0x68),
        REGISTRATION_ACCEPT)},
    [NAS_TAU_COMPLETE] = {"TAU Complete", UP, NO_ELEMENTS},
    [NAS_TAU_REJECT] = {"TAU Reject", DOWN, ELEMENTS(
        V(1, IE_CAUSE), TLV(0x5f, 1, IE_T3346), HALF(0xa0, IE_EXTENDED_CAUSE), REFUSAL)},
    [NAS_EXTENDED_SERVICE_REQUEST] = {"Extended Service Request", UP, ELEMENTS(
        V(1, IE_SUBTYPE), LV(5, IE_SERVICE_TMSI), HALF(0xb0, IE_OTHER), SERVICE_REQUEST)},
    [NAS_CP_SERVICE_REQUEST] = {"Control Plane Service Request", UP, ELEMENTS(
        V(1, IE_SUBTYPE), TLVE(0x78, IE_ESM_CONTAINER), TLV(0x67, 2, IE_NAS_CONTAINER), SERVICE_REQUEST)},
    [NAS_SERVICE_REJECT] = {"Service Reject", DOWN, ELEMENTS(
        V(1, IE_CAUSE), TV(0x5b, 1, IE_T3442), TLV(0x5f, 1, IE_T3346), TLV(0x6b, 1, IE_T3448), REFUSAL)},
    [NAS_SERVICE_ACCEPT] = {"Service Accept", DOWN, ELEMENTS(TLV(0x57, 2, IE_BEARER_STATUS), TLV(0x6b, 1, IE_T3448))},
    [NAS_GUTI_REALLOCATION_COMMAND] = {"GUTI Reallocation Command", DOWN, ELEMENTS(
        LV(11, IE_IDENTITY), TLV(0x54, 6, IE_TAI_LIST), SKIP(0x65))},
    [NAS_GUTI_REALLOCATION_COMPLETE] = {"GUTI Reallocation Complete", UP, NO_ELEMENTS},
    [NAS_AUTHENTICATION_REQUEST] = {"Authentication Request", DOWN, ELEMENTS(
        V(1, IE_KSI), V(RAND_LEN, IE_RAND), LV(RAND_LEN, IE_AUTN))},
    [NAS_AUTHENTICATION_RESPONSE] = {"Authentication Response", UP, ELEMENTS(LV(4, IE_OTHER))},
    [NAS_AUTHENTICATION_REJECT] = {"Authentication Reject", DOWN, NO_ELEMENTS},
    [NAS_IDENTITY_REQUEST] = {"Identity Request", DOWN, ELEMENTS(V(1, IE_SUBTYPE))},
    [NAS_IDENTITY_RESPONSE] = {"Identity Response", UP, ELEMENTS(LV(1, IE_MS_IDENTITY))},
    [NAS_AUTHENTICATION_FAILURE] = {"Authentication Failure", UP, ELEMENTS(V(1, IE_CAUSE), TLV(0x30, 0, IE_AUTS))},
    [NAS_SECURITY_MODE_COMMAND] = {"Security Mode Command", DOWN, ELEMENTS(
        V(1, IE_ALGORITHMS), V(1, IE_KSI), LV(2, IE_REPLAYED_CAPABILITIES), HALF(0xc0, IE_IMEISV_REQUEST),
        TV(0x55, 4, IE_OTHER), TV(0x56, 4, IE_OTHER), SKIP(0x4f), TLV(0x6f, 0, IE_ADDITIONAL_SECURITY))},
    [NAS_SECURITY_MODE_COMPLETE] = {"Security Mode Complete", UP, ELEMENTS(
        TLV(0x23, 0, IE_MS_IDENTITY), TLVE(0x79, IE_REPLAYED_REQUEST))},
    [NAS_SECURITY_MODE_REJECT] = {"Security Mode Reject", UP, ELEMENTS(V(1, IE_CAUSE))},
    [NAS_EMM_STATUS] = {"EMM Status", EITHER, ELEMENTS(V(1, IE_CAUSE))},
    [NAS_EMM_INFORMATION] = {"EMM Information", DOWN, ELEMENTS(
        SKIP(0x43), SKIP(0x45), TV(0x46, 1, IE_OTHER), TV(0x47, 7, IE_OTHER), SKIP(0x49))},
    [NAS_DOWNLINK_TRANSPORT] = {"Downlink NAS Transport", DOWN, ELEMENTS(LV(2, IE_OTHER))},
    [NAS_UPLINK_TRANSPORT] = {"Uplink NAS Transport", UP, ELEMENTS(LV(2, IE_OTHER))},
    [NAS_CS_SERVICE_NOTIFICATION] = {"CS Service Notification", DOWN, ELEMENTS(
        V(1, IE_OTHER), SKIP(0x60), TV(0x61, 1, IE_OTHER), TV(0x62, 1, IE_OTHER), SKIP(0x63))},
    [NAS_DOWNLINK_GENERIC_TRANSPORT] = {"Downlink Generic NAS Transport", DOWN, ELEMENTS(
        V(1, IE_OTHER), LVE(1, IE_OTHER), SKIP(0x65))},
    [NAS_UPLINK_GENERIC_TRANSPORT] = {"Uplink Generic NAS Transport", UP, ELEMENTS(
        V(1, IE_OTHER), LVE(1, IE_OTHER), SKIP(0x65))},

    [NAS_ACTIVATE_DEFAULT_BEARER] = {"Activate Default Bearer Request", DOWN, NULL},
    [NAS_DEFAULT_BEARER_ACCEPT] = {"Activate Default Bearer Accept", UP, NULL},
    [NAS_DEFAULT_BEARER_REJECT] = {"Activate Default Bearer Reject", UP, NULL},
    [NAS_ACTIVATE_DEDICATED_BEARER] = {"Activate Dedicated Bearer Request", DOWN, NULL},
    [NAS_DEDICATED_BEARER_ACCEPT] = {"Activate Dedicated Bearer Accept", UP, NULL},
    [NAS_DEDICATED_BEARER_REJECT] = {"Activate Dedicated Bearer Reject", UP, NULL},
    [NAS_MODIFY_BEARER] = {"Modify Bearer Context Request", DOWN, NULL},
    [NAS_MODIFY_BEARER_ACCEPT] = {"Modify Bearer Context Accept", UP, NULL},
    [NAS_MODIFY_BEARER_REJECT] = {"Modify Bearer Context Reject", UP, NULL},
    [NAS_DEACTIVATE_BEARER] = {"Deactivate Bearer Request", DOWN, NULL},
    [NAS_DEACTIVATE_BEARER_ACCEPT] = {"Deactivate Bearer Accept", UP, NULL},
    [NAS_PDN_CONNECTIVITY_REQUEST] = {"PDN Connectivity Request", UP, NULL},
    [NAS_PDN_CONNECTIVITY_REJECT] = {"PDN Connectivity Reject", DOWN, NULL},
    [NAS_PDN_DISCONNECT_REQUEST] = {"PDN Disconnect Request", UP, NULL},
    [NAS_PDN_DISCONNECT_REJECT] = {"PDN Disconnect Reject", DOWN, NULL},
    [NAS_BEARER_ALLOCATION_REQUEST] = {"Bearer Resource Allocation Request", UP, NULL},
    [NAS_BEARER_ALLOCATION_REJECT] = {"Bearer Resource Allocation Reject", DOWN, NULL},
    [NAS_BEARER_MODIFICATION_REQUEST] = {"Bearer Resource Modification Request", UP, NULL},
    [NAS_BEARER_MODIFICATION_REJECT] = {"Bearer Resource Modification Reject", DOWN, NULL},
    [NAS_ESM_INFORMATION_REQUEST] = {"ESM Information Request", DOWN, NULL},
    [NAS_ESM_INFORMATION_RESPONSE] = {"ESM Information Response", UP, NULL},
    [NAS_ESM_NOTIFICATION] = {"ESM Notification", DOWN, NULL},
    [NAS_ESM_DUMMY] = {"ESM Dummy Message", EITHER, NULL},
    [NAS_ESM_STATUS] = {"ESM Status", EITHER, NULL},
    [NAS_REMOTE_UE_REPORT] = {"Remote UE Report", UP, NULL},
    [NAS_REMOTE_UE_REPORT_RESPONSE] = {"Remote UE Report Response", DOWN, NULL},
    [NAS_ESM_DATA_TRANSPORT] = {"ESM Data Transport", EITHER, NULL},

    [NAS_SERVICE_REQUEST] = {"Service Request", UP, NULL},
    [NAS_EMM_TRANSPORT] = {"EMM Transport", EITHER, NULL},
    [NAS_TEST_CONTROL] = {"Test Control Message", EITHER, NULL},

    [NAS_GPRS_ATTACH_REQUEST] = {"GPRS Attach Request", UP, ELEMENTS(
        LV(1, IE_OTHER), V(1, IE_SUBTYPE), V(2, IE_OTHER), LV(1, IE_P_TMSI), V(6, IE_RAI), LV(1, IE_OTHER),
        GPRS_REQUEST)},
    [NAS_GPRS_ATTACH_ACCEPT] = {"GPRS Attach Accept", DOWN, ELEMENTS(V(3, IE_OTHER), GPRS_ACCEPT)},
    [NAS_GPRS_ATTACH_COMPLETE] = {"GPRS Attach Complete", UP, NO_ELEMENTS},
    [NAS_GPRS_ATTACH_REJECT] = {"GPRS Attach Reject", DOWN, ELEMENTS(V(1, IE_CAUSE), TLV(0x3a, 1, IE_T3346))},
    [NAS_RAU_REQUEST] = {"RAU Request", UP, ELEMENTS(
        V(1, IE_SUBTYPE), V(6, IE_RAI), LV(1, IE_OTHER), TV(0x27, 2, IE_OTHER), TLV(0x18, 5, IE_P_TMSI), GPRS_REQUEST)},
    [NAS_RAU_ACCEPT] = {"RAU Accept", DOWN, ELEMENTS(V(2, IE_OTHER), GPRS_ACCEPT)},
    [NAS_RAU_COMPLETE] = {"RAU Complete", UP, NO_ELEMENTS},
    [NAS_RAU_REJECT] = {"RAU Reject", DOWN, ELEMENTS(V(1, IE_CAUSE), V(1, IE_OTHER), TLV(0x3a, 1, IE_T3346))},
};
/* clang-format on */

const message_layout_t *
message_layout(nas_type_t type, direction_t direction)
{
    if (type == NAS_DETACH_REQUEST && direction == DIRECTION_DOWNLINK)
        return &detach_by_network;
    return (size_t)type < G_N_ELEMENTS(layouts) && layouts[type].name ? &layouts[type] : NULL;
}

const char *
nas_type_name(nas_type_t type)
{
    const message_layout_t *layout = message_layout(type, DIRECTION_UNKNOWN);

    return layout ? layout->name : NULL;
}
