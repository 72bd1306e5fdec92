/* The EMM causes, and what each obliges a UE to do. This table drives the annotation, the model and the docs.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_SPEC_CAUSES_H
#define EMM_TAU_SPEC_CAUSES_H

#include "spec/actions.h"
#include "spec/states.h"

enum {
    CAUSE_IMSI_UNKNOWN = 2,
    CAUSE_ILLEGAL_UE = 3,
    CAUSE_IMEI_NOT_ACCEPTED = 5,
    CAUSE_NO_SERVICES = 8,
    CAUSE_IDENTITY_UNKNOWN = 9,
    CAUSE_IMPLICITLY_DETACHED = 10,
    CAUSE_PLMN_NOT_ALLOWED = 11,
    CAUSE_TA_NOT_ALLOWED = 12,
    CAUSE_NO_EPS_IN_PLMN = 14,
    CAUSE_NO_SUITABLE_CELLS = 15,
    CAUSE_CS_NOT_AVAILABLE = 18,
    CAUSE_ESM_FAILURE = 19,
    CAUSE_MAC_FAILURE = 20,
    CAUSE_SYNCH_FAILURE = 21,
    CAUSE_CONGESTION = 22,
    CAUSE_CAPABILITIES_MISMATCH = 23,
    CAUSE_CSG_NOT_AUTHORIZED = 25,
    CAUSE_NON_EPS_AUTHENTICATION = 26,
    CAUSE_REDIRECTION_TO_5GCN = 31,
    CAUSE_CS_TEMPORARILY_UNAVAILABLE = 39,
    CAUSE_NO_BEARER = 40,
    CAUSE_SEVERE_NETWORK_FAILURE = 42,
    CAUSE_NOT_AT_THIS_LOCATION = 78,
    CAUSE_CONDITIONAL_ELEMENT = 100,
    CAUSE_UNSPECIFIED = 111
};

/* The message that carries the cause. */
typedef enum {
    REFUSAL_TAU,
    REFUSAL_ATTACH,
    REFUSAL_SERVICE,
    REFUSAL_DETACH,         /* by the network, with "re-attach not required" */
    REFUSAL_EPS_ONLY,       /* an Accept of a combined request, for EPS services only */
    REFUSAL_AUTHENTICATION, /* it carries no cause, and is listed under #3 */
    REFUSAL_COUNT
} refusal_t;

/* An unknown state or status means that it stays as it was. With no actions, the cause is an abnormal case. */
typedef struct {
    emm_state_t state;
    update_status_t status;
    action_set_t actions;
} handling_t;

/* Without its condition, a cause is an abnormal case. */
typedef enum {
    NEEDS_NOTHING,
    NEEDS_T3346,
    NEEDS_CSG_CELL,
    NEEDS_CIOT,
    NEEDS_CIOT_AND_N1,
    NEEDS_SATELLITE,
    NEEDS_DISASTER_ROAMING,
    NEEDS_STORE_AND_FORWARD,
    NEEDS_CIOT_AND_S1,
    NEEDS_IAB_NODE,
    NEEDS_SNPN,
    NEEDS_NON_3GPP,
    NEEDS_UAS
} condition_t;

typedef struct {
    uint8_t number;
    const char *name;
    const char *usually; /* what usually brings it about */
    const char *check;   /* what to look at next */
    handling_t handling[REFUSAL_COUNT];
    action_set_t if_normal;   /* further actions for a normal or periodic TAU */
    action_set_t if_combined; /* and for a combined one */
    action_set_t if_cs_ps;    /* further actions, in any message, for a UE in CS/PS mode */
    bool not_in_combined;     /* 5.5.1.3.5 and 5.5.3.3.5 have no entry for it */
    bool protocol_error;      /* the UE should go straight to T3402 */
    condition_t condition;
    const char *gmm; /* side effects of a TAU Reject on a UE with 2G or 3G */
    const char *mm_normal;
    const char *mm_combined;
    const char *rel8; /* how Release 8 differs */
} cause_t;

extern const cause_t causes[];
extern const size_t cause_count;

/* An undefined value is handled as #111 (9.9.3.9), under a name that says so. */
const cause_t *cause_find(unsigned number);

/* Whether Release 8 may take a reject with this cause as an abnormal case, where later releases don't. */
bool cause_is_abnormal_in_release_8(const cause_t *cause, bool is_tau, tri_t combined);

/* For a cause that has no handling of its own. */
extern const handling_t abnormal_handling[REFUSAL_COUNT];

/* What the fifth failed attach or TAU adds to the abnormal case. */
extern const handling_t fifth_failure_handling[REFUSAL_COUNT];

/* What must hold for the cause to have its own handling in this message. */
condition_t cause_condition(const cause_t *cause, refusal_t refusal);

/* Completes "only if ...". */
const char *condition_text(condition_t condition);

#endif
