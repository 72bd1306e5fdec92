/* The EMM state machine (TS 24.301 5.1.3.2).
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "spec/transitions.h"

/* clang-format off */
#define REG(substate) STATE_REGISTERED_##substate
#define DEREG(substate) STATE_DEREGISTERED_##substate

const transition_t transitions[] = {
    {ANY_STATE, REG(INITIATED), "Attach Request", ON(STARTS(P(ATTACH))), .begins_procedure = true},
    {ANY_STATE, STATE_TAU_INITIATED, "TAU Request", ON(STARTS(P(TAU))), .begins_procedure = true},
    {ANY_STATE, STATE_SERVICE_REQUEST_INITIATED, "service request", ON(STARTS(P(SERVICE))), .begins_procedure = true},

    {ANY_STATE, ORDERED_STATE, "answer", .on = ON(AT(M(ORDERED)))},
    {STATE_SERVICE_REQUEST_INITIATED, RESTING_STATE, "served", ON(AT(M(SERVED))),
        .if_resting = REG(ATTEMPTING_TO_UPDATE_MM)},
    {STATE_SERVICE_REQUEST_INITIATED, REG(NORMAL_SERVICE), "served", .on = ON(AT(M(SERVED)))},
    {ANY_STATE, STATE_REGISTERED, "CS fallback", .on = ON(AT(M(FELL_BACK)))},
    {ANY_STATE, RESTING_STATE, "request aborted", .on = ON(AT(M(ABORTED)))},
    {ANY_STATE, DEREG(ATTEMPTING_TO_ATTACH), "attach failed", .on = ON(AT(M(ATTACH_FAILED)))},
    {ANY_STATE, REG(NORMAL_SERVICE), "TAU failed, still updated", .on = ON(AT(M(STILL_UPDATED)))},
    {ANY_STATE, REG(ATTEMPTING_TO_UPDATE), "TAU failed", .on = ON(AT(M(NOT_UPDATED)))},
    {ANY_STATE, STATE_REGISTERED, "TAU failed, status unknown", .on = ON(AT(M(MAYBE_UPDATED)))},

    {ANY_STATE, DEREG(INITIATED), "Detach Request", .on = ON(AT(M(DETACHING)))},
    {ANY_STATE, REG(IMSI_DETACH_INITIATED), "IMSI detach", .on = ON(AT(M(IMSI_DETACHING)))},
    {ANY_STATE, STATE_DEREGISTERED, "switch-off, or Detach Accept", .on = ON(AT(M(SWITCH_OFF) | M(DETACHED)))},
    {ANY_STATE, REG(NORMAL_SERVICE), "Accept of an IMSI detach", .on = ON(AT(M(IMSI_DETACHED)))},
    {DEREG(INITIATED), STATE_DEREGISTERED, "release", .on = ON(AT(M(RELEASE)))}, /* 5.5.2.2.4 b */
    {REG(IMSI_DETACH_INITIATED), REG(NORMAL_SERVICE), "release", .on = ON(AT(M(RELEASE)))},

    {ANY_STATE, STATE_UNKNOWN, "it may or may not have obeyed", .on = ON(AT(M(STATE_UNSURE) | M(PAGING_BY_IMSI)))},
    {ANY_STATE, STATE_UNKNOWN, "a gap in the capture, or 2G or 3G",
        ON(AT(M(LOST_TRACK) | M(UNREADABLE_UPLINK) | M(OTHER_SYSTEM))), .forgets_resting = true},
};
/* clang-format on */

const size_t transition_count = G_N_ELEMENTS(transitions);
