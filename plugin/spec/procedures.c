/* The NAS procedures (TS 24.301 clauses 5 and 6; TS 24.008 4.7 for 2G and 3G).
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "spec/procedures.h"

/* clang-format off */
#define UP DIRECTION_UPLINK
#define DOWN DIRECTION_DOWNLINK
#define LEAVING (M(DETACHING) | M(SWITCH_OFF) | M(DETACHED_BY_NETWORK))
#define WITH_CONNECTION ON(AT(M(RELEASE) | M(NEW_CONNECTION) | M(LOST_TRACK) | M(OTHER_SYSTEM) | LEAVING))

const procedure_info_t procedure_info[PROCEDURE_COUNT] = {
    [PROCEDURE_ATTACH] = {"attach", RUNS_ALONE, UP, {NAS_ATTACH_REQUEST},
        .accept = NAS_ATTACH_ACCEPT, .reject = NAS_ATTACH_REJECT, .complete = NAS_ATTACH_COMPLETE,
        .ends = ON(AT(M(ANSWERED) | LEAVING))},
    [PROCEDURE_TAU] = {"tau", RUNS_ALONE, UP, {NAS_TAU_REQUEST},
        .accept = NAS_TAU_ACCEPT, .reject = NAS_TAU_REJECT, .complete = NAS_TAU_COMPLETE,
        .ends = ON(AT(M(ANSWERED) | LEAVING))},
    [PROCEDURE_SERVICE] = {"service", RUNS_ALONE, UP,
        {NAS_SERVICE_REQUEST, NAS_EXTENDED_SERVICE_REQUEST, NAS_CP_SERVICE_REQUEST},
        .accept = NAS_SERVICE_ACCEPT, .reject = NAS_SERVICE_REJECT,
        .ends = ON(AT(M(ANSWERED) | LEAVING))},
    [PROCEDURE_DETACH] = {"detach", RUNS_BESIDE, UP, {NAS_DETACH_REQUEST},
        .accept = NAS_DETACH_ACCEPT,
        .ends = ON(STARTS(REQUESTS | P(NETWORK_DETACH)), AT(M(SWITCH_OFF) | M(LOST_TRACK)))},
    [PROCEDURE_NETWORK_DETACH] = {"network_detach", RUNS_BESIDE, DOWN, {NAS_DETACH_REQUEST},
        .accept = NAS_DETACH_ACCEPT,
        .ends = ON(AT(M(RELEASE) | M(NEW_CONNECTION) | M(LOST_TRACK)))},

    [PROCEDURE_AUTHENTICATION] = {"authentication", RUNS_BESIDE, DOWN, {NAS_AUTHENTICATION_REQUEST},
        .accept = NAS_AUTHENTICATION_RESPONSE, .reject = NAS_AUTHENTICATION_FAILURE, .abort = NAS_AUTHENTICATION_REJECT,
        .ends = WITH_CONNECTION},
    [PROCEDURE_IDENTIFICATION] = {"identification", RUNS_BESIDE, DOWN, {NAS_IDENTITY_REQUEST},
        .accept = NAS_IDENTITY_RESPONSE,
        .ends = WITH_CONNECTION},
    [PROCEDURE_SECURITY_MODE] = {"security_mode", RUNS_BESIDE, DOWN, {NAS_SECURITY_MODE_COMMAND},
        .accept = NAS_SECURITY_MODE_COMPLETE, .reject = NAS_SECURITY_MODE_REJECT,
        .ends = WITH_CONNECTION},
    [PROCEDURE_GUTI_REALLOCATION] = {"guti_reallocation", RUNS_BESIDE, DOWN, {NAS_GUTI_REALLOCATION_COMMAND},
        .accept = NAS_GUTI_REALLOCATION_COMPLETE,
        .ends = WITH_CONNECTION},

    [PROCEDURE_PDN_CONNECTIVITY] = {"pdn_connectivity", RUNS_BY_TRANSACTION, UP, {NAS_PDN_CONNECTIVITY_REQUEST},
        .accept = NAS_ACTIVATE_DEFAULT_BEARER, .reject = NAS_PDN_CONNECTIVITY_REJECT,
        .ends = WITH_CONNECTION},
    [PROCEDURE_DEFAULT_BEARER] = {"default_bearer", RUNS_BY_BEARER, DOWN, {NAS_ACTIVATE_DEFAULT_BEARER},
        .accept = NAS_DEFAULT_BEARER_ACCEPT, .reject = NAS_DEFAULT_BEARER_REJECT,
        .ends = WITH_CONNECTION},
    [PROCEDURE_DEDICATED_BEARER] = {"dedicated_bearer", RUNS_BY_BEARER, DOWN, {NAS_ACTIVATE_DEDICATED_BEARER},
        .accept = NAS_DEDICATED_BEARER_ACCEPT, .reject = NAS_DEDICATED_BEARER_REJECT,
        .ends = WITH_CONNECTION},
    [PROCEDURE_BEARER_DEACTIVATION] = {"bearer_deactivation", RUNS_BY_BEARER, DOWN, {NAS_DEACTIVATE_BEARER},
        .accept = NAS_DEACTIVATE_BEARER_ACCEPT,
        .ends = WITH_CONNECTION},
    [PROCEDURE_BEARER_MODIFICATION] = {"bearer_modification", RUNS_BY_BEARER, DOWN, {NAS_MODIFY_BEARER},
        .accept = NAS_MODIFY_BEARER_ACCEPT, .reject = NAS_MODIFY_BEARER_REJECT,
        .ends = WITH_CONNECTION},
    [PROCEDURE_PDN_DISCONNECT] = {"pdn_disconnect", RUNS_BY_TRANSACTION, UP, {NAS_PDN_DISCONNECT_REQUEST},
        .accept = NAS_DEACTIVATE_BEARER, .reject = NAS_PDN_DISCONNECT_REJECT,
        .ends = WITH_CONNECTION},
    [PROCEDURE_RESOURCE_ALLOCATION] = {"resource_allocation", RUNS_BY_TRANSACTION, UP, {NAS_BEARER_ALLOCATION_REQUEST},
        .accept = NAS_ACTIVATE_DEDICATED_BEARER, .reject = NAS_BEARER_ALLOCATION_REJECT,
        .ends = WITH_CONNECTION},
    [PROCEDURE_RESOURCE_MODIFICATION] = {"resource_modification", RUNS_BY_TRANSACTION, UP,
        {NAS_BEARER_MODIFICATION_REQUEST},
        .accept = NAS_MODIFY_BEARER, .reject = NAS_BEARER_MODIFICATION_REJECT,
        .ends = WITH_CONNECTION},
    [PROCEDURE_ESM_INFORMATION] = {"esm_information", RUNS_BY_TRANSACTION, DOWN, {NAS_ESM_INFORMATION_REQUEST},
        .accept = NAS_ESM_INFORMATION_RESPONSE,
        .ends = WITH_CONNECTION},

    [PROCEDURE_GPRS_ATTACH] = {"gprs_attach", RUNS_ALONE, UP, {NAS_GPRS_ATTACH_REQUEST},
        .accept = NAS_GPRS_ATTACH_ACCEPT, .reject = NAS_GPRS_ATTACH_REJECT, .complete = NAS_GPRS_ATTACH_COMPLETE,
        .ends = ON(AT(M(ANSWERED) | LEAVING))},
    [PROCEDURE_RAU] = {"rau", RUNS_ALONE, UP, {NAS_RAU_REQUEST},
        .accept = NAS_RAU_ACCEPT, .reject = NAS_RAU_REJECT, .complete = NAS_RAU_COMPLETE,
        .ends = ON(AT(M(ANSWERED) | LEAVING))},
};
/* clang-format on */

static occasion_kind_t
role_by_type(const procedure_info_t *info, nas_type_t type)
{
    for (size_t i = 0; i < STARTS_MAX; i++) {
        if (type == info->starts[i])
            return OCCASION_START;
    }
    return type == info->accept     ? OCCASION_ACCEPT
           : type == info->reject   ? OCCASION_REJECT
           : type == info->complete ? OCCASION_COMPLETE
           : type == info->abort    ? OCCASION_ABORT
                                    : OCCASION_NONE;
}

occasion_kind_t
procedure_role(procedure_id_t id, nas_type_t type, direction_t direction)
{
    const procedure_info_t *info = &procedure_info[id];
    occasion_kind_t role = type ? role_by_type(info, type) : OCCASION_NONE;

    /* Only the messages of a detach go either way, so only they need their direction to tell whose it is. */
    if (role == OCCASION_START && type == NAS_DETACH_REQUEST)
        return (direction == DIRECTION_UPLINK) == (info->direction == DIRECTION_UPLINK) ? role : OCCASION_NONE;
    if (role == OCCASION_ACCEPT && type == NAS_DETACH_ACCEPT)
        return direction != info->direction ? role : OCCASION_NONE;
    return role;
}

occasion_t
procedure_occasion(nas_type_t type, direction_t direction)
{
    for (procedure_id_t id = 0; id < PROCEDURE_COUNT; id++) {
        occasion_kind_t role = procedure_role(id, type, direction);

        if (role)
            return (occasion_t){role, id};
    }
    return (occasion_t){OCCASION_NONE, 0};
}
