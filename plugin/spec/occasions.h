/* The occasions on which a state changes, a timer starts or stops, or a rule runs.
 *
 * The tables of states, timers, procedures and rules all name their occasions in this one way: ON(STARTS(P(TAU)),
 * AT(M(RELEASE))).
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_SPEC_OCCASIONS_H
#define EMM_TAU_SPEC_OCCASIONS_H

#include "basics.h"

/* What happens to a UE, other than a message of a procedure or the expiry of a timer. */
typedef enum {
    MOMENT_MESSAGE, /* for rules: any NAS message, readable or not, beside its part in a procedure */

    /* The connection */
    MOMENT_NEW_CONNECTION,
    MOMENT_BEARERS, /* the network sets up the user plane */
    MOMENT_HANDOVER,
    MOMENT_RELEASE,
    MOMENT_IDLE, /* after a release that leaves the UE in this system */
    MOMENT_PAGING,
    MOMENT_PAGING_BY_IMSI,

    /* The outcome of an attach, TAU or service request */
    MOMENT_ANSWERED,
    MOMENT_NO_ANSWER_DUE, /* the attempt goes on for the UE, but the MME owes it nothing more */
    MOMENT_SERVED,
    MOMENT_FELL_BACK, /* to 2G or 3G, for a call */
    MOMENT_ORDERED,   /* an answer names the UE's next state */
    MOMENT_ABORTED,
    MOMENT_FAILED,
    MOMENT_SHORT_WAIT, /* after a failure */
    MOMENT_LONG_WAIT,  /* after the fifth */
    MOMENT_ATTACH_FAILED,
    MOMENT_STILL_UPDATED, /* after a failed TAU, as the next two */
    MOMENT_NOT_UPDATED,
    MOMENT_MAYBE_UPDATED,
    MOMENT_COMPLETE_DUE,
    MOMENT_BEARERS_DUE,
    MOMENT_CONFIRMED, /* by a Complete */

    /* Leaving */
    MOMENT_DETACHING,
    MOMENT_DETACHED,
    MOMENT_IMSI_DETACHING,
    MOMENT_IMSI_DETACHED,
    MOMENT_SWITCH_OFF,
    MOMENT_DETACHED_BY_NETWORK,
    MOMENT_DEREGISTERED, /* by any message of the network */
    MOMENT_OTHER_SYSTEM,
    MOMENT_SENT_TO_EPS, /* from 5GS, for a voice call */

    /* What the capture hides */
    MOMENT_STATE_UNSURE,
    MOMENT_UNREADABLE_UPLINK,
    MOMENT_LOST_TRACK, /* the network may have sent anything */
    MOMENT_CAPTURE_GAP,
    MOMENT_CLOCK_BREAK,
    MOMENT_RESET, /* of the S1 link */

    /* The core network */
    MOMENT_CORE_MESSAGE,
    MOMENT_CORE_NO_ANSWER,
    MOMENT_CORE_NO_ACKNOWLEDGE,
    MOMENT_COUNT
} moment_t;

typedef enum {
    OCCASION_NONE,
    OCCASION_START,    /* the message that starts a procedure, */
    OCCASION_ACCEPT,   /* and those that accept, */
    OCCASION_REJECT,   /* reject, */
    OCCASION_COMPLETE, /* complete */
    OCCASION_ABORT,    /* or abort it */
    OCCASION_EXPIRY,
    OCCASION_MOMENT,
    OCCASION_KINDS
} occasion_kind_t;

typedef struct {
    occasion_kind_t kind;
    unsigned subject; /* a procedure_id_t, timer_id_t or moment_t */
} occasion_t;

#define OCCASION_SUBJECTS 64

typedef struct {
    uint64_t subjects[OCCASION_KINDS];
} occasions_t;

/* clang-format off */
#define ON(...) {{__VA_ARGS__}}
#define STARTS(procedures) [OCCASION_START] = (procedures)
#define ACCEPTS(procedures) [OCCASION_ACCEPT] = (procedures)
#define REJECTS(procedures) [OCCASION_REJECT] = (procedures)
#define COMPLETES(procedures) [OCCASION_COMPLETE] = (procedures)
#define ABORTS(procedures) [OCCASION_ABORT] = (procedures)
#define EXPIRES(timer) [OCCASION_EXPIRY] = BIT(timer)
#define AT(moments) [OCCASION_MOMENT] = (moments)
#define M(name) BIT(MOMENT_##name)
/* clang-format on */

static inline occasion_t
moment(moment_t subject)
{
    return (occasion_t){OCCASION_MOMENT, subject};
}

static inline bool
occasions_hold(const occasions_t *occasions, occasion_t occasion)
{
    return (occasions->subjects[occasion.kind] & BIT(occasion.subject)) != 0;
}

#endif
