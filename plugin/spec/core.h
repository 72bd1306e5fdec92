/* The core network's procedures behind a tracking area update (TS 23.401 5.3.3), and their results.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_SPEC_CORE_H
#define EMM_TAU_SPEC_CORE_H

#include "basics.h"

typedef enum {
    CORE_GTPV2,
    CORE_GTPV1,
    CORE_DIAMETER,
    CORE_SGSAP
} core_protocol_t;

typedef enum {
    CORE_OTHER,
    CORE_CONTEXT,
    CORE_SGSN_CONTEXT,
    CORE_CREATE_SESSION,
    CORE_MODIFY_BEARER,
    CORE_MODIFY_ACCESS_BEARERS,
    CORE_RELEASE_ACCESS_BEARERS,
    CORE_DELETE_SESSION,
    CORE_AUTHENTICATION,
    CORE_UPDATE_LOCATION,
    CORE_CANCEL_LOCATION,
    CORE_INSERT_SUBSCRIBER_DATA,
    CORE_SGS_LOCATION_UPDATE,
    CORE_PROCEDURE_COUNT
} core_procedure_t;

typedef enum {
    ROLE_REQUEST,
    ROLE_RESPONSE,
    ROLE_ACKNOWLEDGE,
    ROLE_COUNT
} core_role_t;

/* Where the time of a TAU goes, and where it can fail. */
typedef enum {
    PART_NONE, /* the TAU doesn't wait for it */
    PART_CONTEXT,
    PART_GATEWAY,
    PART_HSS,
    PART_SGS,
    PART_COUNT
} core_part_t;

typedef enum {
    INTERFACE_UNKNOWN,
    INTERFACE_S10,
    INTERFACE_S3,
    INTERFACE_N26,
    INTERFACE_S16,
    INTERFACE_GN,
    INTERFACE_S11,
    INTERFACE_S4,
    INTERFACE_S11_OR_S4,
    INTERFACE_S5,
    INTERFACE_S6A,
    INTERFACE_S6D,
    INTERFACE_S6A_OR_S6D,
    INTERFACE_SGS,
    INTERFACE_GB,
    INTERFACE_IU,
    INTERFACE_COUNT
} interface_t;

typedef struct {
    core_protocol_t protocol;
    core_part_t part;
    const char *responder;
    uint16_t codes[ROLE_COUNT]; /* message types, or the command code */
    const char *names[ROLE_COUNT];
    const char *steps[ROLE_COUNT]; /* in a TAU */
} core_procedure_info_t;

extern const core_procedure_info_t core_procedures[CORE_PROCEDURE_COUNT];

/* Finds a message by its type; CORE_OTHER if it is none of ours. */
core_procedure_t core_find(core_protocol_t protocol, unsigned code, core_role_t *role);

/* Diameter's Experimental-Result-Code shares its numbers with Result-Code. */
#define RESULT_EXPERIMENTAL 0x10000u

bool core_result_is_failure(core_protocol_t protocol, uint32_t result);

/* Whether a Diameter node on the way gave this result, because it has no route to the HSS. */
bool core_result_is_misrouting(core_protocol_t protocol, uint32_t result);

/* NULL for a result that we have no name for. */
const char *core_result_name(core_protocol_t protocol, uint32_t result);

const char *interface_name(interface_t interface);

/* What kind of TAU it was. */
typedef enum {
    KIND_SAME_MME,
    KIND_NEW_MME,
    KIND_FROM_S3,
    KIND_FROM_GN,
    KIND_FROM_2G_3G,
    KIND_FROM_5G,
    KIND_SAME_SGW,
    KIND_NEW_SGW,
    KIND_ISR_ON,
    KIND_ISR_OFF,
    KIND_COUNT
} tau_kind_t;

typedef struct {
    const char *id;
    const char *text;
} tau_kind_info_t;

extern const tau_kind_info_t tau_kinds[KIND_COUNT];

#endif
