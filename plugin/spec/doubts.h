/* The things that a capture can't show and that would excuse a finding. One of them makes it a suspect.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_SPEC_DOUBTS_H
#define EMM_TAU_SPEC_DOUBTS_H

#include "basics.h"

typedef enum {
    DOUBT_UNSEEN,
    DOUBT_POWER_CYCLE,
    DOUBT_OTHER_USIM,
    DOUBT_MANUAL_SELECTION,
    DOUBT_DELIVERY,
    DOUBT_FRESH_WIPE,
    DOUBT_WIPE,
    DOUBT_NOT_HEARD,
    DOUBT_NO_ACCESS_CAUSE,
    DOUBT_NO_CELL,
    DOUBT_STRIPPED,
    DOUBT_UNREADABLE,
    DOUBT_CLOCK,
    DOUBT_OTHER_UE,
    DOUBT_PAIRING,
    DOUBT_ACCESS_CLASS,

    DOUBT_TOOK_VALUE,
    DOUBT_HIDDEN_TRIGGER,
    DOUBT_TIMER_VALUE,
    DOUBT_HOME_PLMN,
    DOUBT_SHARED_NETWORK,
    DOUBT_CONTEXT,
    DOUBT_OTHER_RELEASE,
    DOUBT_MODE_CHANGE,
    DOUBT_NO_BEARERS,
    DOUBT_SERVICE_GAP,
    DOUBT_OPERATOR_CHOICE,
    DOUBT_HELD_UP,
    DOUBT_CUT_SHORT,
    DOUBT_OTHER_RAT,
    DOUBT_ABANDONED,
    DOUBT_RELEASE_8,
    DOUBT_ISR,
    DOUBT_DUAL_REGISTRATION,
    DOUBT_OTHER_ACCESS,
    DOUBT_MULTI_USIM,
    DOUBT_NO_KEYS,
    DOUBT_NEW_KEYS,
    DOUBT_EMERGENCY,
    DOUBT_ALTERED,
    DOUBT_COPY,
    DOUBT_COUNT
} doubt_t;

typedef uint64_t doubt_set_t;

#define UNLESS(doubt) BIT(DOUBT_##doubt)

/* What the preference "strict" rules out. */
#define DOUBTS_OF_A_FIELD_CAPTURE                                                                                      \
    (UNLESS(UNSEEN) | UNLESS(POWER_CYCLE) | UNLESS(OTHER_USIM) | UNLESS(MANUAL_SELECTION) | UNLESS(DELIVERY) |         \
     UNLESS(FRESH_WIPE) | UNLESS(OTHER_ACCESS))

/* Completes "unless ...". */
const char *doubt_text(doubt_t doubt);

#endif
