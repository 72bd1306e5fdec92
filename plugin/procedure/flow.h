/* What the core network has done for one of a UE's procedures.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_PROCEDURE_FLOW_H
#define EMM_TAU_PROCEDURE_FLOW_H

#include <wsutil/wmem/wmem.h>

#include "ue/records.h"
#include "ue/core_message.h"

/* The last word on one part of the flow. */
typedef struct {
    usec_t time_spent;
    uint32_t frame; /* of the failure, or of the request that is still open; 0 if all is well */
    uint32_t result;
    uint8_t procedure; /* core_procedure_t */
    bool unanswered;
    bool succeeded; /* at least once */
} part_state_t;

typedef struct {
    const request_t *request; /* NULL where the capture has only the core network */
    uint32_t frame;           /* that began it */
    usec_t last_time;
    uint32_t last_frame;
    uint32_t deletion_frame; /* of a Delete Session Request */
    uint64_t serving_node;   /* the address that its requests came from */
    uint64_t new_gateway;
    interface_t context_interface;
    uint32_t context_response_frame;
    bool context_refused;
    bool awaits_acknowledge;
    bool updated_sgs;
    tri_t sgw_change;
    part_state_t parts[PART_COUNT];
} flow_t;

/* Whether the flow moves the UE between nodes or areas, as opposed to an attach or a service request. */
bool flow_is_update(const flow_t *flow);

void flow_apply(flow_t *flow, const core_message_t *message);

/* "TS 23.401 5.3.3.1 step 4" */
const char *flow_step(const flow_t *flow, const core_message_t *message);

/* BIT(tau_kind_t) for a TAU's answer. `flow` may be NULL; `held` is the GUTI before the answer. */
unsigned flow_kinds(const flow_t *flow, const request_t *request, guti_t held, const nas_message_t *answer);

/* The part whose failure explains a reject, or with `cs_only` an Accept for EPS only. NULL if there is none. */
const part_state_t *flow_failure(const flow_t *flow, bool cs_only);

/* "The HSS answered ROAMING_NOT_ALLOWED in frame 88" */
const char *flow_describe_failure(wmem_allocator_t *scope, const part_state_t *part);

#endif
