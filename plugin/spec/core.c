/* The core network's procedures behind a tracking area update, and their results.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "spec/core.h"

/* clang-format off */
#define STEP(number) "TS 23.401 5.3.3.1 step " #number
#define SAME_SGW "TS 23.401 5.3.3.2, in place of steps 8 to 11 of 5.3.3.1"
#define GN(number) "TS 23.401 D.3.5 or D.3.6, in place of step " #number " of 5.3.3.1"

const core_procedure_info_t core_procedures[CORE_PROCEDURE_COUNT] = {
    [CORE_CONTEXT] = {CORE_GTPV2, PART_CONTEXT, "The old node", {130, 131, 132},
        {"Context Request", "Context Response", "Context Acknowledge"}, {STEP(4), STEP(5), STEP(7)}},
    [CORE_SGSN_CONTEXT] = {CORE_GTPV1, PART_CONTEXT, "The old node", {50, 51, 52},
        {"SGSN Context Request", "SGSN Context Response", "SGSN Context Acknowledge"}, {GN(4), GN(5), GN(7)}},
    [CORE_CREATE_SESSION] = {CORE_GTPV2, PART_GATEWAY, "The gateway", {32, 33},
        {"Create Session Request", "Create Session Response"}, {STEP(8), STEP(11)}},
    [CORE_MODIFY_BEARER] = {CORE_GTPV2, PART_GATEWAY, "The gateway", {34, 35},
        {"Modify Bearer Request", "Modify Bearer Response"}, {STEP(9), STEP(10)}},
    [CORE_MODIFY_ACCESS_BEARERS] = {CORE_GTPV2, PART_GATEWAY, "The gateway", {211, 212},
        {"Modify Access Bearers Request", "Modify Access Bearers Response"}, {SAME_SGW, SAME_SGW}},
    [CORE_RELEASE_ACCESS_BEARERS] = {CORE_GTPV2, PART_NONE, "The gateway", {170, 171},
        {"Release Access Bearers Request", "Release Access Bearers Response"}, {"TS 23.401 5.3.5", "TS 23.401 5.3.5"}},
    [CORE_DELETE_SESSION] = {CORE_GTPV2, PART_NONE, "The gateway", {36, 37},
        {"Delete Session Request", "Delete Session Response"}, {STEP(18), STEP(19)}},
    [CORE_AUTHENTICATION] = {CORE_DIAMETER, PART_HSS, "The HSS", {318, 318},
        {"Authentication Information Request", "Authentication Information Answer"}, {STEP(6), STEP(6)}},
    [CORE_UPDATE_LOCATION] = {CORE_DIAMETER, PART_HSS, "The HSS", {316, 316},
        {"Update Location Request", "Update Location Answer"}, {STEP(12), STEP(17)}},
    [CORE_CANCEL_LOCATION] = {CORE_DIAMETER, PART_NONE, "The old node", {317, 317},
        {"Cancel Location Request", "Cancel Location Answer"}, {STEP(13), STEP(14)}},
    [CORE_INSERT_SUBSCRIBER_DATA] = {CORE_DIAMETER, PART_NONE, "The serving node", {319, 319},
        {"Insert Subscriber Data Request", "Insert Subscriber Data Answer"}, {"TS 23.401 5.3.9", "TS 23.401 5.3.9"}},
    [CORE_SGS_LOCATION_UPDATE] = {CORE_SGSAP, PART_SGS, "The VLR", {0x09, 0x0a, 0x0c},
        {"Location Update Request", "Location Update Accept", "TMSI Reallocation Complete"},
        {"TS 23.401 5.3.3.1, before step 20", "TS 23.401 5.3.3.1, before step 20", "TS 23.401 5.3.3.1, after step 21"}},
};

static const struct {
    core_protocol_t protocol;
    uint32_t result;
    const char *name;
} results[] = {
    {CORE_DIAMETER, RESULT_EXPERIMENTAL | 4181, "AUTHENTICATION_DATA_UNAVAILABLE"},
    {CORE_DIAMETER, RESULT_EXPERIMENTAL | 5001, "USER_UNKNOWN"},
    {CORE_DIAMETER, RESULT_EXPERIMENTAL | 5004, "ROAMING_NOT_ALLOWED"},
    {CORE_DIAMETER, RESULT_EXPERIMENTAL | 5420, "UNKNOWN_EPS_SUBSCRIPTION"},
    {CORE_DIAMETER, RESULT_EXPERIMENTAL | 5421, "RAT_NOT_ALLOWED"},
    {CORE_DIAMETER, RESULT_EXPERIMENTAL | 5422, "EQUIPMENT_UNKNOWN"},
    {CORE_DIAMETER, RESULT_EXPERIMENTAL | 5423, "UNKNOWN_SERVING_NODE"},
    {CORE_DIAMETER, 3002, "UNABLE_TO_DELIVER"},
    {CORE_DIAMETER, 3003, "REALM_NOT_SERVED"},
    {CORE_DIAMETER, 3004, "TOO_BUSY"},
    {CORE_DIAMETER, 5001, "AVP_UNSUPPORTED"},
    {CORE_DIAMETER, 5003, "AUTHORIZATION_REJECTED"},
    {CORE_DIAMETER, 5004, "INVALID_AVP_VALUE"},
    {CORE_DIAMETER, 5005, "MISSING_AVP"},
    {CORE_DIAMETER, 5012, "UNABLE_TO_COMPLY"},
    {CORE_GTPV2, 64, "\"context not found\""},
    {CORE_GTPV2, 72, "\"system failure\""},
    {CORE_GTPV2, 73, "\"no resources available\""},
    {CORE_GTPV2, 78, "\"missing or unknown APN\""},
    {CORE_GTPV2, 83, "\"preferred PDN type not supported\""},
    {CORE_GTPV2, 84, "\"all dynamic addresses are occupied\""},
    {CORE_GTPV2, 92, "\"user authentication failed\""},
    {CORE_GTPV2, 93, "\"APN access denied\""},
    {CORE_GTPV2, 94, "\"request rejected\""},
    {CORE_GTPV2, 95, "\"P-TMSI signature mismatch\""},
    {CORE_GTPV2, 96, "\"IMSI/IMEI not known\""},
    {CORE_GTPV2, 100, "\"remote peer not responding\""},
    {CORE_GTPV2, 117, "\"target access restricted\""},
    {CORE_GTPV1, 192, "\"non-existent\""},
    {CORE_GTPV1, 194, "\"IMSI/IMEI not known\""},
    {CORE_GTPV1, 204, "\"system failure\""},
    {CORE_GTPV1, 206, "\"P-TMSI signature mismatch\""},
    {CORE_GTPV1, 208, "\"authentication failure\""},
};

const tau_kind_info_t tau_kinds[KIND_COUNT] = {
    [KIND_SAME_MME] = {"same_mme", "same MME"},
    [KIND_NEW_MME] = {"new_mme", "new MME"},
    [KIND_FROM_S3] = {"from_s3", "from an SGSN over S3"},
    [KIND_FROM_GN] = {"from_gn", "from an SGSN over Gn"},
    [KIND_FROM_2G_3G] = {"from_2g_3g", "from UTRAN or GERAN"},
    [KIND_FROM_5G] = {"from_5g", "from 5G"},
    [KIND_SAME_SGW] = {"same_sgw", "same Serving GW"},
    [KIND_NEW_SGW] = {"new_sgw", "new Serving GW"},
    [KIND_ISR_ON] = {"isr_on", "ISR on"},
    [KIND_ISR_OFF] = {"isr_off", "ISR off"},
};
/* clang-format on */

core_procedure_t
core_find(core_protocol_t protocol, unsigned code, core_role_t *role)
{
    for (core_procedure_t procedure = CORE_OTHER + 1; code && procedure < CORE_PROCEDURE_COUNT; procedure++) {
        for (*role = 0; core_procedures[procedure].protocol == protocol && *role < ROLE_COUNT; (*role)++) {
            if (core_procedures[procedure].codes[*role] == code)
                return procedure;
        }
    }
    *role = ROLE_REQUEST;
    return CORE_OTHER;
}

bool
core_result_is_failure(core_protocol_t protocol, uint32_t result)
{
    switch (protocol) {
    case CORE_GTPV2: /* TS 29.274 8.4 */
        return result >= 64;
    case CORE_GTPV1:
        return result >= 192;
    case CORE_DIAMETER:
        return (result & ~RESULT_EXPERIMENTAL) >= 3000;
    default:
        return result != 0;
    }
}

bool
core_result_is_misrouting(core_protocol_t protocol, uint32_t result)
{
    return protocol == CORE_DIAMETER && (result == 3002 || result == 3003);
}

const char *
core_result_name(core_protocol_t protocol, uint32_t result)
{
    for (size_t i = 0; i < G_N_ELEMENTS(results); i++) {
        if (results[i].protocol == protocol && results[i].result == result)
            return results[i].name;
    }
    return NULL;
}

const char *
interface_name(interface_t interface)
{
    static const char *const names[INTERFACE_COUNT] = {
        [INTERFACE_UNKNOWN] = "GTP-C",
        [INTERFACE_S10] = "S10",
        [INTERFACE_S3] = "S3",
        [INTERFACE_N26] = "N26",
        [INTERFACE_S16] = "S16",
        [INTERFACE_GN] = "Gn",
        [INTERFACE_S11] = "S11",
        [INTERFACE_S4] = "S4",
        [INTERFACE_S11_OR_S4] = "S11/S4",
        [INTERFACE_S5] = "S5",
        [INTERFACE_S6A] = "S6a",
        [INTERFACE_S6D] = "S6d",
        [INTERFACE_S6A_OR_S6D] = "S6a/S6d",
        [INTERFACE_SGS] = "SGs",
        [INTERFACE_GB] = "Gb",
        [INTERFACE_IU] = "Iu",
    };

    return names[interface];
}
