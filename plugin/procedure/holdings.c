/* Deletes and resets what a UE holds, from the same actions that the reports print.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "procedure/holdings.h"

/* Whether the answer demands the action only of some UEs, or only in a case that the capture doesn't show. */
static bool
is_conditional(const answer_t *origin, action_t action)
{
    return origin && reaction_condition(&origin->reaction, origin->cause, action);
}

void
holdings_change(ue_t *ue, action_set_t actions, answer_t *origin)
{
    registration_t *registration = &ue->registration;

    if (actions & DO(DELETE_IDENTITIES)) {
        identity_delete(&ue->identity, origin);
        registration->tai_list = NULL;
    }
    if (actions & DO(DELETE_EPLMNS))
        registration->eplmns = is_conditional(origin, ACTION_DELETE_EPLMNS) ? NULL : &no_eplmns;
    else if (actions & (DO(FORBID_PLMN_GPRS) | DO(USIM_INVALID) | DO(ATTACH)))
        registration->eplmns = NULL; /* some UEs and releases delete the list here */
    if (actions & DO(TAU_IMSI_ATTACH) && !is_conditional(origin, ACTION_TAU_IMSI_ATTACH))
        registration->imsi_attach_due = origin;
    if (actions & (DO(NO_COMBINED) | DO(USIM_INVALID_CS)) && !(actions & DO(USIM_INVALID)))
        ue->restrictions.combined_barred_by = origin;
    if (actions & (DO(DISABLE_EUTRA) | DO(AVOID_EUTRA_IN_PLMN)))
        ue->restrictions.eutra_disabled_by = origin;
    if (actions & DO(RESET_ATTEMPT_COUNTER))
        registration->attempts = 0;
    if (actions & DO(MAX_ATTEMPT_COUNTER))
        registration->attempts = ATTEMPTS_MAX;
}
