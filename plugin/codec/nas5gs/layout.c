/* Which information elements each 5GS NAS message holds (TS 24.501 8.2, 8.3), and which EPS message does the same job.
 *
 * A table lists what the analysis reads, and every TV element, whose length is not on the wire. The reader steps over
 * the rest by the rules of TS 24.007 11.2.4.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "codec/nas5gs/layout.h"

#include "codec/nas/notation.h"
#include "codec/nas5gs/elements.h"

/* clang-format off */
#define CONTAINER TLVE(0x71, N1_IE_CONTAINER)
#define SESSIONS  TLV(0x50, 2, N1_IE_SESSIONS)
#define BACKOFF   TLV(0x37, 1, N1_IE_BACKOFF)

/* What the two service requests share (8.2.16, 8.2.30) */
#define SERVICE_REQUEST TLV(0x40, 2, N1_IE_UPLINK_DATA), SESSIONS, CONTAINER, TLV(0x29, 1, IE_UE_REQUEST_TYPE)

/* What the rejects and the network's DEREGISTRATION REQUEST share */
#define REFUSAL \
    TLV(0x5f, 1, IE_T3346), TLV(0x68, 3, N1_IE_EXTENDED_REJECTED_NSSAI), TLV(0x1d, 0, IE_FORBIDDEN_FOR_ROAMING), \
    TLV(0x1e, 0, N1_IE_FORBIDDEN_REGIONAL), TLV(0x63, 0, IE_ACCESS_TECHNOLOGY_CONTROL)

/* What REGISTRATION ACCEPT and CONFIGURATION UPDATE COMMAND share (8.2.7, 8.2.19) */
#define CONFIGURATION \
    TLVE(0x77, N1_IE_IDENTITY), TLV(0x54, 7, IE_TAI_LIST), TLV(0x11, 2, N1_IE_REJECTED_NSSAI), \
    TLV(0x27, 0, N1_IE_SERVICE_AREAS), HALF(0xb0, N1_IE_MICO), TLV(0x6c, 1, IE_T3447), \
    TLV(0x67, 1, IE_RADIO_CAPABILITY_ID), TLV(0x68, 3, N1_IE_EXTENDED_REJECTED_NSSAI)

/* What the two NAS TRANSPORT messages share (8.2.10, 8.2.11) */
#define TRANSPORT V(1, N1_IE_PAYLOAD_TYPE), LVE(1, N1_IE_PAYLOAD), TV(0x12, 1, IE_OTHER)

static const n1_layout_t layouts[256] = {
    [0x41] = {NAS_TAU_REQUEST, {"Registration Request", UP, ELEMENTS(
        V(1, N1_IE_REGISTRATION_TYPE), LVE(1, N1_IE_IDENTITY), TLV(0x10, 1, N1_IE_CAPABILITY),
        TLV(0x2f, 2, N1_IE_REQUESTED_NSSAI), TV(0x52, 6, IE_LAST_VISITED_TAI), TLV(0x40, 2, N1_IE_UPLINK_DATA), SESSIONS,
        HALF(0xb0, N1_IE_MICO), TLV(0x2b, 1, N1_IE_UE_STATUS), TLVE(0x77, N1_IE_ADDITIONAL_GUTI),
        TLVE(0x70, N1_IE_EPS_CONTAINER), CONTAINER, TLV(0x6e, 1, IE_EXTENDED_DRX), TLV(0x6a, 1, N1_IE_T3324),
        TLV(0x29, 1, IE_UE_REQUEST_TYPE), TLV(0x3b, 1, IE_T3412_EXTENDED), TLV(0x3c, 1, IE_UNAVAILABILITY),
        TLV(0x18, 1, N1_IE_USAGE), TLV(0x51, 1, IE_DRX))}},
    [0x42] = {NAS_TAU_ACCEPT, {"Registration Accept", DOWN, ELEMENTS(
        LV(1, N1_IE_RESULT), CONFIGURATION, TLV(0x4a, 3, IE_EQUIVALENT_PLMNS), TLV(0x21, 1, N1_IE_FEATURES), SESSIONS,
        TLV(0x5e, 1, IE_T3412_EXTENDED), TLV(0x16, 1, IE_T3402), TLV(0x6e, 1, IE_EXTENDED_DRX), TLV(0x6b, 1, IE_T3448),
        TLV(0x6a, 1, N1_IE_T3324), HALF(0xe0, IE_RADIO_CAPABILITY_DELETION))}},
    [0x43] = {NAS_TAU_COMPLETE, {"Registration Complete", UP, NO_ELEMENTS}},
    [0x44] = {NAS_TAU_REJECT, {"Registration Reject", DOWN, ELEMENTS(
        V(1, IE_CAUSE), REFUSAL, TLV(0x16, 1, IE_T3402), TLV(0x69, 2, N1_IE_REJECTED_NSSAI),
        TLV(0x62, 1, N1_IE_EXTENDED_CAUSE))}},
    [0x45] = {NAS_DETACH_REQUEST, {"Deregistration Request", UP, ELEMENTS(
        V(1, N1_IE_DEREGISTRATION_TYPE), LVE(1, N1_IE_IDENTITY), TLV(0x3c, 1, IE_UNAVAILABILITY), CONTAINER)}},
    [0x46] = {NAS_DETACH_ACCEPT, {"Deregistration Accept", DOWN, NO_ELEMENTS}},
    [0x47] = {NAS_DETACH_REQUEST, {"Deregistration Request", DOWN, ELEMENTS(
        V(1, N1_IE_DEREGISTRATION_TYPE), TV(0x58, 1, IE_CAUSE), REFUSAL, TLV(0x6d, 2, N1_IE_REJECTED_NSSAI))}},
    [0x48] = {NAS_DETACH_ACCEPT, {"Deregistration Accept", UP, NO_ELEMENTS}},
    [0x4c] = {NAS_SERVICE_REQUEST, {"Service Request", UP, ELEMENTS(
        V(1, N1_IE_SERVICE_TYPE), LVE(1, N1_IE_IDENTITY), SERVICE_REQUEST)}},
    [0x4d] = {NAS_SERVICE_REJECT, {"Service Reject", DOWN, ELEMENTS(
        V(1, IE_CAUSE), SESSIONS, REFUSAL, TLV(0x6b, 1, IE_T3448))}},
    [0x4e] = {NAS_SERVICE_ACCEPT, {"Service Accept", DOWN, ELEMENTS(SESSIONS, TLV(0x6b, 1, IE_T3448))}},
    [0x4f] = {NAS_CP_SERVICE_REQUEST, {"Control Plane Service Request", UP, ELEMENTS(
        V(1, N1_IE_SERVICE_TYPE), TLV(0x6f, 0, N1_IE_SMALL_DATA), TV(0x12, 1, IE_OTHER), SERVICE_REQUEST)}},
    [0x50] = {0, {"Slice Authentication Command", DOWN, NULL}},
    [0x51] = {0, {"Slice Authentication Complete", UP, NULL}},
    [0x52] = {0, {"Slice Authentication Result", DOWN, NULL}},
    [0x54] = {NAS_GUTI_REALLOCATION_COMMAND, {"Configuration Update Command", DOWN, ELEMENTS(
        HALF(0xd0, N1_IE_UPDATE_INDICATION), CONFIGURATION, TV(0x46, 1, IE_OTHER), TV(0x47, 7, IE_OTHER),
        TLV(0x44, 1, N1_IE_RESULT))}},
    [0x55] = {NAS_GUTI_REALLOCATION_COMPLETE, {"Configuration Update Complete", UP, NO_ELEMENTS}},
    [0x56] = {NAS_AUTHENTICATION_REQUEST, {"Authentication Request", DOWN, ELEMENTS(
        V(1, N1_IE_KSI), LV(2, N1_IE_ABBA), TV(0x21, RAND_LEN, IE_RAND), TLV(0x20, RAND_LEN, IE_AUTN))}},
    [0x57] = {NAS_AUTHENTICATION_RESPONSE, {"Authentication Response", UP, NO_ELEMENTS}},
    [0x58] = {NAS_AUTHENTICATION_REJECT, {"Authentication Reject", DOWN, NO_ELEMENTS}},
    [0x59] = {NAS_AUTHENTICATION_FAILURE, {"Authentication Failure", UP, ELEMENTS(V(1, IE_CAUSE))}},
    [0x5a] = {0, {"Authentication Result", DOWN, ELEMENTS(V(1, N1_IE_KSI), LVE(4, IE_OTHER))}},
    [0x5b] = {NAS_IDENTITY_REQUEST, {"Identity Request", DOWN, ELEMENTS(V(1, IE_SUBTYPE))}},
    [0x5c] = {NAS_IDENTITY_RESPONSE, {"Identity Response", UP, ELEMENTS(LVE(1, N1_IE_IDENTITY))}},
    [0x5d] = {NAS_SECURITY_MODE_COMMAND, {"Security Mode Command", DOWN, ELEMENTS(
        V(1, IE_ALGORITHMS), V(1, N1_IE_KSI), LV(2, IE_OTHER), TV(0x57, 1, IE_OTHER))}},
    [0x5e] = {NAS_SECURITY_MODE_COMPLETE, {"Security Mode Complete", UP, ELEMENTS(CONTAINER)}},
    [0x5f] = {NAS_SECURITY_MODE_REJECT, {"Security Mode Reject", UP, ELEMENTS(V(1, IE_CAUSE))}},
    [0x64] = {NAS_EMM_STATUS, {"5GMM Status", EITHER, ELEMENTS(V(1, IE_CAUSE))}},
    [0x65] = {0, {"Notification", DOWN, ELEMENTS(V(1, IE_OTHER))}},
    [0x66] = {0, {"Notification Response", UP, ELEMENTS(SESSIONS)}},
    [0x67] = {NAS_UPLINK_TRANSPORT, {"UL NAS Transport", UP, ELEMENTS(
        TRANSPORT, TV(0x59, 1, IE_OTHER), HALF(0x80, N1_IE_REQUEST_TYPE), TLV(0x22, 1, N1_IE_SLICE),
        TLV(0x25, 1, N1_IE_DNN))}},
    [0x68] = {NAS_DOWNLINK_TRANSPORT, {"DL NAS Transport", DOWN, ELEMENTS(TRANSPORT, TV(0x58, 1, IE_CAUSE), BACKOFF)}},
    [0x69] = {0, {"Relay Key Request", UP, NULL}},
    [0x6a] = {0, {"Relay Key Accept", DOWN, NULL}},
    [0x6b] = {0, {"Relay Key Reject", DOWN, NULL}},
    [0x6c] = {0, {"Relay Authentication Request", DOWN, NULL}},
    [0x6d] = {0, {"Relay Authentication Response", UP, NULL}},

    [0xc1] = {NAS_PDN_CONNECTIVITY_REQUEST, {"PDU Session Establishment Request", UP, ELEMENTS(
        V(2, IE_OTHER), HALF(0x90, N1_IE_SESSION_TYPE), TV(0x55, 2, IE_OTHER))}},
    [0xc2] = {NAS_ACTIVATE_DEFAULT_BEARER, {"PDU Session Establishment Accept", DOWN, ELEMENTS(
        V(1, N1_IE_SESSION_TYPE), LVE(0, IE_OTHER), LV(0, IE_OTHER), TV(0x59, 1, N1_IE_SESSION_CAUSE),
        TV(0x56, 1, IE_OTHER), TLV(0x22, 1, N1_IE_SLICE), TLV(0x25, 1, N1_IE_DNN))}},
    [0xc3] = {NAS_PDN_CONNECTIVITY_REJECT, {"PDU Session Establishment Reject", DOWN, ELEMENTS(
        V(1, N1_IE_SESSION_CAUSE), BACKOFF)}},
    [0xc5] = {0, {"PDU Session Authentication Command", DOWN, NULL}},
    [0xc6] = {0, {"PDU Session Authentication Complete", UP, NULL}},
    [0xc7] = {0, {"PDU Session Authentication Result", DOWN, NULL}},
    [0xc9] = {0, {"PDU Session Modification Request", UP, NULL}},
    [0xca] = {0, {"PDU Session Modification Reject", DOWN, ELEMENTS(V(1, N1_IE_SESSION_CAUSE), BACKOFF)}},
    [0xcb] = {0, {"PDU Session Modification Command", DOWN, NULL}},
    [0xcc] = {0, {"PDU Session Modification Complete", UP, NULL}},
    [0xcd] = {0, {"PDU Session Modification Command Reject", UP, ELEMENTS(V(1, N1_IE_SESSION_CAUSE))}},
    [0xd1] = {0, {"PDU Session Release Request", UP, ELEMENTS(TV(0x59, 1, N1_IE_SESSION_CAUSE))}},
    [0xd2] = {0, {"PDU Session Release Reject", DOWN, ELEMENTS(V(1, N1_IE_SESSION_CAUSE))}},
    [0xd3] = {NAS_DEACTIVATE_BEARER, {"PDU Session Release Command", DOWN, ELEMENTS(V(1, N1_IE_SESSION_CAUSE), BACKOFF)}},
    [0xd4] = {NAS_DEACTIVATE_BEARER_ACCEPT, {"PDU Session Release Complete", UP, ELEMENTS(TV(0x59, 1, N1_IE_SESSION_CAUSE))}},
    [0xd6] = {0, {"5GSM Status", EITHER, ELEMENTS(V(1, N1_IE_SESSION_CAUSE))}},
    [0xd8] = {0, {"Service-Level Authentication Command", DOWN, NULL}},
    [0xd9] = {0, {"Service-Level Authentication Complete", UP, NULL}},
    [0xda] = {0, {"Remote UE Report", UP, NULL}},
    [0xdb] = {0, {"Remote UE Report Response", DOWN, NULL}},
};
/* clang-format on */

const n1_layout_t *
n1_layout(uint8_t code)
{
    return layouts[code].layout.name ? &layouts[code] : NULL;
}
