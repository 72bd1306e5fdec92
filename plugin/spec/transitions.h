/* The EMM state machine (TS 24.301 5.1.3.2): every change of a UE's state is a row of this table.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_SPEC_TRANSITIONS_H
#define EMM_TAU_SPEC_TRANSITIONS_H

#include "spec/procedures.h"
#include "spec/states.h"

/* In place of a state */
#define ANY_STATE STATE_COUNT
#define RESTING_STATE (STATE_COUNT + 1) /* the one from which the running procedure began */
#define ORDERED_STATE (STATE_COUNT + 2) /* the one that the answer names: see spec/causes.c */

/* The first row that fits applies. */
typedef struct {
    unsigned from;
    unsigned to;
    const char *label;
    occasions_t on;
    emm_state_t if_resting; /* unknown fits any */
    bool begins_procedure;
    bool forgets_resting;
} transition_t;

extern const transition_t transitions[];
extern const size_t transition_count;

#endif
