/* The catalogue of rules. It drives the expert items, the reports and the docs.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_SPEC_CATALOGUE_H
#define EMM_TAU_SPEC_CATALOGUE_H

#include "spec/actions.h"
#include "spec/doubts.h"

typedef enum {
    LEVEL_NOTE,
    LEVEL_SUSPECT,
    LEVEL_VIOLATION,
    LEVEL_COUNT
} level_t;

typedef enum {
    SIDE_UE,
    SIDE_NETWORK
} side_t;

typedef enum {
    FAMILY_BACKOFF,
    FAMILY_RETRIES,
    FAMILY_AFTER_REJECT,
    FAMILY_UE_MESSAGES,
    FAMILY_REJECTS,
    FAMILY_ACCEPTS,
    FAMILY_CONNECTION,
    FAMILY_CORE,
    FAMILY_COUNT
} family_t;

/* A message gets one accusation in each group, so that one fault sets off no cascade. */
typedef enum {
    GROUP_NONE,
    GROUP_ACCESS,    /* the UE should not have sent this request */
    GROUP_PROTECTION /* the network's message lacks security */
} group_t;

typedef enum {
    RULE_T3346_TAU,
    RULE_T3346_ATTACH,
    RULE_T3346_SERVICE,
    RULE_TAU_MISSING,
    RULE_T3442_CSFB,
    RULE_T3447_ACCESS,
    RULE_T3448_ACCESS,
    RULE_T3411_EARLY,
    RULE_T3402_EARLY,
    RULE_PROTOCOL_ERROR_RETRY,
    RULE_T3430_REPEAT,
    RULE_PERIODIC_EARLY,
    RULE_PERIODIC_LATE,
    RULE_USIM_INVALID,
    RULE_FORBIDDEN_PLMN,
    RULE_FORBIDDEN_TA,
    RULE_DELETED_IDENTITY,
    RULE_NOT_REGISTERED,
    RULE_ATTACH_MISSING,
    RULE_UPDATE_TYPE,
    RULE_BARRED_RETURN,
    RULE_COMPLETE_MISSING,
    RULE_COMPLETE_UNEXPECTED,
    RULE_STALE_GUTI,
    RULE_REQUEST_PROTECTION,
    RULE_REQUEST_IE,
    RULE_TAU_SKIPPED,
    RULE_ACTIVE_FLAG,
    RULE_ACTED_ON_DISCARDED,
    RULE_COLLISION,
    RULE_T3346_MISSING,
    RULE_REJECT_DISCARDED,
    RULE_REJECT_UNPROTECTED,
    RULE_CONGESTION_PRIORITY,
    RULE_CAUSE_UNEXPECTED,
    RULE_CONTEXT_LOST,
    RULE_ACCEPT_UNPROTECTED,
    RULE_ACCEPT_UNAUTHENTICATED,
    RULE_ACCEPT_IE,
    RULE_BEARER_STATUS,
    RULE_ACTIVE_FLAG_IGNORED,
    RULE_T3450_RESEND,
    RULE_TAI_NOT_LISTED,
    RULE_NO_ANSWER,
    RULE_EARLY_RELEASE,
    RULE_WRONG_CONNECTION,
    RULE_GUTI_COLLISION,
    RULE_LOOP,
    RULE_CONTEXT_ACK,
    RULE_ACCEPT_AFTER_FAILURE,
    RULE_OPERATION_INDICATION,
    RULE_SGS_MISSING,
    RULE_CORE_NO_ANSWER,
    RULE_COUNT
} rule_id_t;

typedef struct {
    const char *id;
    family_t family;
    side_t side;
    level_t on_network; /* the best level that S1AP supports */
    level_t on_log;     /* and a UE's own log with RRC; NAS alone gets the lower of the two */
    doubt_set_t doubts; /* what keeps it a suspect, where that is the best level */
    group_t group;
    action_set_t breaks; /* the duties that it shows to be broken */
    const char *clause;
    const char *summary;
    const char *look_alikes; /* legal ways to the same trace */
} rule_t;

extern const rule_t rules[RULE_COUNT];

/* NAS alone shows no cell, no connection and no establishment cause, and its headers may be stripped. */
#define RULES_UNSURE_ON_NAS                                                                                            \
    (BIT(RULE_T3346_TAU) | BIT(RULE_T3346_ATTACH) | BIT(RULE_T3346_SERVICE) | BIT(RULE_T3448_ACCESS) |                 \
     BIT(RULE_REQUEST_PROTECTION) | BIT(RULE_ACTED_ON_DISCARDED) | BIT(RULE_REJECT_DISCARDED) |                        \
     BIT(RULE_ACCEPT_UNPROTECTED) | BIT(RULE_ACCEPT_UNAUTHENTICATED) | BIT(RULE_BEARER_STATUS))
#define RULES_NEEDING_S1                                                                                               \
    (BIT(RULE_EARLY_RELEASE) | BIT(RULE_WRONG_CONNECTION) | BIT(RULE_CONTEXT_ACK) | BIT(RULE_ACCEPT_AFTER_FAILURE) |   \
     BIT(RULE_OPERATION_INDICATION) | BIT(RULE_SGS_MISSING) | BIT(RULE_CORE_NO_ANSWER))
#define RULES_NEEDING_RRC                                                                                              \
    (BIT(RULE_T3447_ACCESS) | BIT(RULE_PERIODIC_LATE) | BIT(RULE_FORBIDDEN_PLMN) | BIT(RULE_FORBIDDEN_TA) |            \
     BIT(RULE_ACTIVE_FLAG) | BIT(RULE_ACTIVE_FLAG_IGNORED) | BIT(RULE_TAI_NOT_LISTED))

/* RULE_COUNT if there is no such rule. */
rule_id_t rule_find(const char *id);

const char *level_name(level_t level);
const char *side_name(side_t side);
const char *family_name(family_t family);

#endif
