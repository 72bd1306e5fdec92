/* A message of the core network about one UE, in terms that are the same for GTP-C, Diameter and SGsAP.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_UE_CORE_MESSAGE_H
#define EMM_TAU_UE_CORE_MESSAGE_H

#include "spec/core.h"

typedef struct {
    core_procedure_t procedure;
    core_role_t role;
    interface_t interface;
    uint32_t frame;
    usec_t time;
    usec_t request_time; /* of a response whose request was seen, else 0 */
    uint64_t sender;     /* addresses */
    uint64_t receiver;
    uint32_t result;
    bool failed;
    bool operation_indication;
    bool sgw_change;
} core_message_t;

#endif
