/* Where a UE is registered, and in which state.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "ue/registration.h"

#include "spec/transitions.h"

const plmn_list_t no_eplmns = {0};

static const transition_t *
find_transition(const registration_t *registration, occasion_t occasion)
{
    for (const transition_t *row = transitions; row < transitions + transition_count; row++) {
        if (occasions_hold(&row->on, occasion) && (row->from == ANY_STATE || row->from == registration->state) &&
            (!row->if_resting || row->if_resting == registration->resting_state))
            return row;
    }
    return NULL;
}

void
registration_change_state(registration_t *registration, occasion_t occasion, emm_state_t ordered)
{
    const transition_t *row = find_transition(registration, occasion);

    if (!row)
        return;
    if (row->begins_procedure && !state_is_in_procedure(registration->state))
        registration->resting_state = registration->state;
    if (row->forgets_resting)
        registration->resting_state = STATE_UNKNOWN;
    registration->state = (uint8_t)(row->to == RESTING_STATE   ? registration->resting_state
                                    : row->to == ORDERED_STATE ? ordered
                                                               : row->to);
}

void
registration_clear_demands(registration_t *registration)
{
    registration->deregistered_by = registration->not_updated_by = registration->imsi_attach_due = NULL;
    registration->detach_frame = 0;
}

tri_t
registration_equates(const registration_t *registration, plmn_t a, plmn_t b)
{
    const plmn_list_t *eplmns = registration->eplmns;
    bool has_a = false;
    bool has_b = false;

    if (a && a == b)
        return TRI_YES;
    if (!a || !b || !eplmns)
        return TRI_UNKNOWN;
    for (size_t i = 0; i < eplmns->count; i++) {
        has_a |= eplmns->plmns[i] == a;
        has_b |= eplmns->plmns[i] == b;
    }
    return tri(has_a && has_b);
}
