/* Applies the circumstances to a row of the cause table: what must this UE do about this message?
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_SPEC_REACTION_H
#define EMM_TAU_SPEC_REACTION_H

#include "codec/nas/identity.h"
#include "spec/causes.h"

typedef enum {
    PROTECTION_UNKNOWN, /* the logger stripped the header */
    PROTECTION_NONE,
    PROTECTION_INTEGRITY
} protection_t;

typedef struct {
    system_t system;
    refusal_t refusal;
    protection_t protection;
    tri_t combined;      /* the request; unknown if it was not captured */
    tri_t condition_met; /* the cause's own */
    tri_t at_home;
    bool emergency;

    /* The UE, its cell and its request */
    tri_t cs_ps; /* it is in CS/PS mode 1 or 2, and so uses non-EPS services */
    tri_t lte_only;
    tri_t csg_cell;
    tri_t cs_fallback;
    bool originates_cs_fallback;

    /* Elements that change #15 */
    bool restricts_technology;
    bool bars_satellite;
    bool lists_forbidden_tas;
} circumstances_t;

/* Why an action is one of several legal ones. */
typedef enum {
    IF_NORMAL,
    IF_COMBINED,
    IF_COUNTING, /* 5.3.7b 1a */
    IF_NOT_COUNTING,
    IF_AT_HOME, /* 5.3.7b 3 */
    IF_ROAMING,
    IF_HEEDING, /* 5.3.7b 6 */
    IF_CS_PS,
    IF_LTE_ONLY_OR_MODE_2, /* #14 */
    IF_NOT_MODE_1,
    IF_COUNT
} alternative_t;

typedef struct {
    action_set_t actions; /* including the alternatives */
    const char *clause;
    uint8_t state;  /* emm_state_t */
    uint8_t status; /* update_status_t */
    bool abnormal;
    uint16_t alternatives; /* BIT(alternative_t) */
} reaction_t;

reaction_t reaction_to(const cause_t *cause, const circumstances_t *circumstances);

/* To a RAU Reject or a GPRS Attach Reject, whose causes mean what they do in EPS. It sets no EMM state. */
reaction_t reaction_in_gprs(const cause_t *cause, bool is_rau, tri_t condition_met);

/* The condition under which `action` is due, or NULL if it is due anyway. */
const char *reaction_condition(const reaction_t *reaction, const cause_t *cause, action_t action);

/* What changes when the message is not integrity protected, or NULL if nothing does. */
const char *reaction_if_unprotected(const cause_t *cause);

#endif
