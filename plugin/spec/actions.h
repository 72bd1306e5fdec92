/* What an answer from the network can oblige a UE to do.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_SPEC_ACTIONS_H
#define EMM_TAU_SPEC_ACTIONS_H

#include "basics.h"

/* In the order in which they are shown. */
typedef enum {
    ACTION_DISCARD,
    ACTION_STORE_GUTI,
    ACTION_STORE_TAI_LIST,
    ACTION_STORE_EPLMNS,
    ACTION_DELETE_IDENTITIES,
    ACTION_DELETE_EPLMNS,
    ACTION_DELETE_SECURITY_CONTEXT,
    ACTION_DEACTIVATE_BEARERS,
    ACTION_RESET_ATTEMPT_COUNTER,
    ACTION_MAX_ATTEMPT_COUNTER,
    ACTION_USIM_INVALID,
    ACTION_USIM_INVALID_CS,
    ACTION_FORBID_PLMN,
    ACTION_FORBID_PLMN_GPRS,
    ACTION_FORBID_PLMN_HERE,
    ACTION_FORBID_TA_ROAMING,
    ACTION_FORBID_TA_REGIONAL,
    ACTION_FORBID_LA_ROAMING,
    ACTION_FORBID_LA_REGIONAL,
    ACTION_REMOVE_TAI,
    ACTION_REMOVE_CSG,
    ACTION_NO_COMBINED,
    ACTION_NO_CSFB,
    ACTION_NO_DISASTER_ROAMING,
    ACTION_DISABLE_EUTRA,
    ACTION_AVOID_EUTRA_IN_PLMN,
    ACTION_RESTRICT_TECHNOLOGY,
    ACTION_DISABLE_N1_MODE,
    ACTION_FORBID_SNPN,
    ACTION_UPDATE_CAG_LIST,
    ACTION_AVOID_SLICES,
    ACTION_NO_UAS,
    ACTION_OTHER_ACCESS_POINT,
    ACTION_STOP_T3346,
    ACTION_START_T3247,
    ACTION_START_T3346,
    ACTION_START_T3402,
    ACTION_START_T3442,
    ACTION_START_T3448,
    ACTION_START_T3452,
    ACTION_SEND_COMPLETE,
    ACTION_SEND_DETACH_ACCEPT,
    ACTION_ABORT,
    ACTION_REPORT_FAILURE,
    ACTION_RETRY,
    ACTION_ATTACH,
    ACTION_SELECT_PLMN,
    ACTION_SEARCH_CELL,
    ACTION_LEAVE_EUTRAN,
    ACTION_TAU,
    ACTION_TAU_IMSI_ATTACH,
    ACTION_COUNT
} action_t;

typedef uint64_t action_set_t;

#define DO(action) BIT(ACTION_##action)

/* The actions that keep a UE away from a place, or from EPS. */
#define ACTIONS_BANNING                                                                                                \
    (DO(USIM_INVALID) | DO(FORBID_PLMN) | DO(FORBID_PLMN_GPRS) | DO(FORBID_TA_ROAMING) | DO(FORBID_TA_REGIONAL))

/* The actions whose keeping or breaking a capture can show. */
#define ACTIONS_VISIBLE                                                                                                \
    (DO(DELETE_IDENTITIES) | DO(USIM_INVALID) | DO(FORBID_PLMN) | DO(FORBID_PLMN_GPRS) | DO(FORBID_TA_ROAMING) |       \
     DO(FORBID_TA_REGIONAL) | DO(NO_COMBINED) | DO(START_T3346) | DO(START_T3402) | DO(START_T3442) |                  \
     DO(START_T3448) | DO(SEND_COMPLETE) | DO(SEND_DETACH_ACCEPT) | DO(RETRY) | DO(ATTACH) | DO(TAU) |                 \
     DO(TAU_IMSI_ATTACH) | DO(DISCARD))

/* The first of a set that is not empty. */
static inline action_t
actions_first(action_set_t actions)
{
    action_t action = 0;

    while (!(actions & BIT(action)))
        action++;
    return action;
}

/* Which of the UE's real values stands for the "%s" in a sentence. */
typedef enum {
    VALUE_NONE,
    VALUE_OLD_GUTI,
    VALUE_NEW_GUTI,
    VALUE_TAI,
    VALUE_TAI_LIST,
    VALUE_PLMN,
    VALUE_PLMN_LIST,
    VALUE_BACKOFF,
    VALUE_CP_BACKOFF,
    VALUE_T3402,
    VALUE_RETRY
} action_value_t;

typedef struct {
    const char *id;
    const char *sentence;
    action_value_t value;
    const char *unknown; /* in place of a value that the capture doesn't show */
} action_info_t;

extern const action_info_t action_info[ACTION_COUNT];

/* The action's sentence around `value`, which may be NULL. Free it with g_free(). */
char *action_sentence(action_t action, const char *value);

/* The sentence after a GMM reject, or NULL where it is the same. */
const char *action_sentence_in_gprs(action_t action);

#endif
