/* The UE's EMM states (TS 24.301 5.1.3.2) and EPS update status (5.1.3.3).
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_SPEC_STATES_H
#define EMM_TAU_SPEC_STATES_H

#include "basics.h"

typedef enum {
    STATE_UNKNOWN,
    STATE_DEREGISTERED,
    STATE_DEREGISTERED_NORMAL_SERVICE,
    STATE_DEREGISTERED_LIMITED_SERVICE,
    STATE_DEREGISTERED_ATTEMPTING_TO_ATTACH,
    STATE_DEREGISTERED_PLMN_SEARCH,
    STATE_DEREGISTERED_NO_IMSI,
    STATE_DEREGISTERED_NO_CELL_AVAILABLE,
    STATE_REGISTERED_INITIATED,
    STATE_REGISTERED_NORMAL_SERVICE,
    STATE_REGISTERED_ATTEMPTING_TO_UPDATE,
    STATE_REGISTERED_ATTEMPTING_TO_UPDATE_MM,
    STATE_REGISTERED_LIMITED_SERVICE,
    STATE_REGISTERED_PLMN_SEARCH,
    STATE_REGISTERED_NON_ALLOWED_SERVICE, /* in 5GS only */
    STATE_REGISTERED,                     /* in a substate that the capture doesn't tell */
    STATE_TAU_INITIATED,
    STATE_SERVICE_REQUEST_INITIATED,
    STATE_REGISTERED_IMSI_DETACH_INITIATED,
    STATE_DEREGISTERED_INITIATED,
    STATE_COUNT
} emm_state_t;

typedef enum {
    STATUS_UNKNOWN,
    STATUS_EU1_UPDATED,
    STATUS_EU2_NOT_UPDATED,
    STATUS_EU3_ROAMING_NOT_ALLOWED
} update_status_t;

const char *state_name(emm_state_t state);
const char *update_status_name(update_status_t status);

static inline bool
state_is_in_procedure(emm_state_t state)
{
    return state == STATE_REGISTERED_INITIATED || state >= STATE_TAU_INITIATED;
}

static inline bool
state_is_deregistered(emm_state_t state)
{
    return state >= STATE_DEREGISTERED && state <= STATE_DEREGISTERED_NO_CELL_AVAILABLE;
}

#endif
