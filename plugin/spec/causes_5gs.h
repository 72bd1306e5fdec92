/* The 5GMM causes, in the shape of the EMM causes, and what a refusal in one system does to the other.
 *
 * REFUSAL_ATTACH stands for an initial registration, REFUSAL_TAU for a mobility or periodic one, and REFUSAL_DETACH for
 * the network's Deregistration Request with "re-registration not required".
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_SPEC_CAUSES_5GS_H
#define EMM_TAU_SPEC_CAUSES_5GS_H

#include "codec/nas/identity.h"
#include "spec/causes.h"

enum {
    CAUSE_RESTRICTED_SERVICE_AREA = 28,
    CAUSE_NO_SLICES = 62,
    CAUSE_WRONG_N3IWF = 81,
    CAUSE_WRONG_TNGF = 82
};

extern const cause_t causes_5gs[];
extern const size_t cause_count_5gs;
extern const handling_t abnormal_handling_5gs[REFUSAL_COUNT];

/* The row of the EMM or the 5GMM cause. An undefined value is handled as #111, under a name that says so. */
const cause_t *cause_in(system_t system, unsigned number);

const char *clause_in_5gs(refusal_t refusal, bool abnormal);

/* Which of these actions, due in one system, a UE in single-registration mode also takes in the other. Its state and
 * update status always follow. */
action_set_t actions_in_other_system(const cause_t *cause, action_set_t actions);

#endif
