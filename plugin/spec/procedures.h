/* The NAS procedures (TS 24.301 clauses 5 and 6), one row each.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_SPEC_PROCEDURES_H
#define EMM_TAU_SPEC_PROCEDURES_H

#include "codec/nas/message.h"
#include "spec/occasions.h"

typedef enum {
    PROCEDURE_ATTACH,
    PROCEDURE_TAU,
    PROCEDURE_SERVICE,
    PROCEDURE_DETACH,
    PROCEDURE_NETWORK_DETACH,
    PROCEDURE_AUTHENTICATION,
    PROCEDURE_IDENTIFICATION,
    PROCEDURE_SECURITY_MODE,
    PROCEDURE_GUTI_REALLOCATION,
    PROCEDURE_PDN_CONNECTIVITY,
    PROCEDURE_DEFAULT_BEARER,
    PROCEDURE_DEDICATED_BEARER,
    PROCEDURE_BEARER_DEACTIVATION,
    PROCEDURE_BEARER_MODIFICATION,
    PROCEDURE_PDN_DISCONNECT,
    PROCEDURE_RESOURCE_ALLOCATION,
    PROCEDURE_RESOURCE_MODIFICATION,
    PROCEDURE_ESM_INFORMATION,
    PROCEDURE_GPRS_ATTACH,
    PROCEDURE_RAU,
    PROCEDURE_COUNT
} procedure_id_t;

/* Sets of procedures */
#define P(name) BIT(PROCEDURE_##name)
#define REGISTRATIONS (P(ATTACH) | P(TAU))
#define REQUESTS (REGISTRATIONS | P(SERVICE)) /* what a back-off or a ban holds back */
#define GPRS_REQUESTS (P(GPRS_ATTACH) | P(RAU))

/* What may run beside a procedure. */
typedef enum {
    RUNS_ALONE,          /* an attach, TAU or service request ends the last of these */
    RUNS_BESIDE,         /* one of each at a time, also inside another: the common procedures, and a detach */
    RUNS_BY_TRANSACTION, /* ESM: one for each procedure transaction identity */
    RUNS_BY_BEARER       /* ESM: one for each bearer */
} concurrency_t;

#define STARTS_MAX 3

typedef struct {
    const char *id;
    concurrency_t concurrency;
    direction_t direction; /* of its first message */
    nas_type_t starts[STARTS_MAX];
    nas_type_t accept;
    nas_type_t reject;
    nas_type_t complete; /* the initiator's reply to the Accept */
    nas_type_t abort;    /* the initiator's refusal of it */
    occasions_t ends;    /* beside its own messages */
} procedure_info_t;

extern const procedure_info_t procedure_info[PROCEDURE_COUNT];

/* The part that a message plays in this procedure, or OCCASION_NONE. */
occasion_kind_t procedure_role(procedure_id_t id, nas_type_t type, direction_t direction);

/* The part that it plays in the first procedure that has it. */
occasion_t procedure_occasion(nas_type_t type, direction_t direction);

#endif
