/* The procedures that one UE has running. Several may run at once, and a finished one is freed.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_UE_PROCEDURES_H
#define EMM_TAU_UE_PROCEDURES_H

#include "arena.h"
#include "spec/procedures.h"
#include "ue/apns.h"
#include "ue/records.h"

typedef struct procedure {
    struct procedure *next;
    request_t *request;  /* that began it, if the UE did */
    answer_t *accept;    /* set once a TAU is accepted. It then stays until the connection ends */
    uint32_t frame;      /* of its first message */
    uint32_t superseded; /* the connection of an earlier request that got no answer */
    uint8_t id;          /* procedure_id_t */
    uint8_t key;         /* the transaction or bearer of an ESM procedure */

    /* While a request awaits its answer */
    bool failed;   /* the UE has given up on it */
    bool obscured; /* an unreadable message may have been the answer */
    bool secured;  /* authentication or security mode followed */
    bool bearer_added;
    bool repeats;   /* an unanswered request on the same connection, which the answer may be for */
    bool ambiguous; /* its answer may have gone to the log's other UE */

    /* Once it is accepted */
    uint8_t sends;
    bool awaits_complete;
    bool overdue; /* and reported so */

    uint8_t timeouts; /* the service request attempt counter (5.6.1.1), which each such request hands to the next */

    /* What an ESM request asks for */
    uint8_t pdn_type;
    bool low_priority;
    apn_key_t apn;
} procedure_t;

/* These return NULL if there is none. */
procedure_t *procedures_find(procedure_t *procedures, procedure_id_t id, unsigned key);
procedure_t *
procedures_pending(procedure_t *procedures); /* the attach, TAU or service request that awaits its answer */
procedure_t *procedures_accepted(procedure_t *procedures);

procedure_t *procedures_add(procedure_t **procedures, arena_t *arena, procedure_t procedure);

/* `procedure` may be NULL. */
void procedures_end(procedure_t **procedures, arena_t *arena, procedure_t *procedure);

#endif
