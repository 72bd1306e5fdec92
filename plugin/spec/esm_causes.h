/* The ESM causes (TS 24.301 9.9.4.4): why a PDN connection or a bearer was refused or ended.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_SPEC_ESM_CAUSES_H
#define EMM_TAU_SPEC_ESM_CAUSES_H

#include "basics.h"

enum {
    ESM_CAUSE_CONGESTION = 26,
    ESM_CAUSE_UNKNOWN_APN = 27,
    ESM_CAUSE_REGULAR_DEACTIVATION = 36,
    ESM_CAUSE_REACTIVATION = 39,
    ESM_CAUSE_INVALID_BEARER = 43,
    ESM_CAUSE_LAST_PDN = 49,
    ESM_CAUSE_IPV4_ONLY = 50,
    ESM_CAUSE_IPV6_ONLY = 51,
    ESM_CAUSE_SINGLE_ADDRESS = 52,
    ESM_CAUSE_BEARER_LIMIT = 65,
    ESM_CAUSE_INVALID_TRANSACTION = 81,
    ESM_CAUSE_UNKNOWN_MESSAGE = 97
};

/* How a UE takes a PDN Connectivity Reject with the cause (6.5.1.4). spec/esm_reaction.c makes actions of it. */
typedef enum {
    HEEDS_BACKOFF,      /* if the message gives one */
    HEEDS_T3396,        /* likewise */
    WAITS_FOR_PDN,      /* 12 minutes if it gives none */
    WAITS_FOR_ANYTHING, /* the same, also after a request for bearer resources */
    GIVES_UP_APN,       /* until switch-off if it gives none */
    CHANGES_PDN_TYPE,   /* these four ignore a back-off timer */
    KEEPS_TO_PDN_TYPE,
    ASKS_AFRESH,
    LIMITS_BEARERS
} esm_handling_t;

typedef struct {
    uint8_t number;
    const char *name;
    const char *usually; /* what usually brings it about */
    const char *check;   /* what to look at next */
    esm_handling_t handling;
} esm_cause_t;

extern const esm_cause_t esm_causes[];
extern const size_t esm_cause_count;

/* Never NULL: an undefined value has a row that says so. */
const esm_cause_t *esm_cause_find(unsigned number);

#endif
