/* The requests and answers that later messages point back to. They live as long as the capture is open.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_UE_RECORDS_H
#define EMM_TAU_UE_RECORDS_H

#include "ue/event.h"

typedef struct {
    uint8_t count;
    tai_t tais[];
} tai_list_t;

typedef struct {
    uint8_t count;
    plmn_t plmns[];
} plmn_list_t;

typedef enum {
    OUTCOME_OPEN,
    OUTCOME_UNKNOWN, /* an unreadable message, or one that may be another UE's, could be the answer */
    OUTCOME_ACCEPTED,
    OUTCOME_REJECTED,
    OUTCOME_NOT_DELIVERED, /* only in figures: see request_outcome() */
    OUTCOME_COUNT
} outcome_t;

/* Why a request may pass a wait. */
typedef enum {
    EXEMPT_NONE,
    EXEMPT_EMERGENCY,
    EXEMPT_PAGING,
    EXEMPT_HIGH_PRIORITY,
    EXEMPT_CONNECTED,
    EXEMPT_EXCEPTION_DATA,
    EXEMPT_DUAL_PRIORITY,
    EXEMPT_IMSI_OFFSET,
    EXEMPT_UNAVAILABILITY,
    EXEMPT_ELEVATED_SIGNALLING,
    EXEMPT_OTHER_PLMN,
    EXEMPT_OTHER_RAT
} exemption_t;

/* An attach, TAU or service request. The meaning of its answer depends on it. */
typedef struct {
    usec_t time;
    uint64_t present; /* BIT(nas_ie_t), for the first 64 */
    uint32_t frame;
    uint32_t answer_frame;
    connection_t connection;
    uint16_t type;
    uint16_t bearers;
    uint8_t subtype;
    uint8_t registration_type; /* in 5GS */
    uint8_t outcome;           /* outcome_t */
    uint8_t t3346_exemption;   /* exemption_t */
    uint8_t from_idle : 2;     /* tri_t */
    uint8_t protection : 6;    /* protection_t */
    bool active : 1;
    bool combined : 1;
    bool emergency : 1;
    bool paged : 1;
    bool low_priority : 1;
    bool from_other_rat : 1;
    bool from_5g : 1;
    bool from_other_system : 1;
    bool is_traced : 1; /* to the GUTI that it held there */
    bool in_5gs : 1;
    bool changes_capability : 1;
    bool changes_settings : 1; /* its DRX parameter or its bearers */
    bool extended_periodic_timers : 1;
    bool is_retry : 1; /* an attempt before it failed, or did so if the UE missed the answer */
    bool provisional : 1;
    bool is_undelivered : 1; /* its Accept did not take effect */
    bool is_cut_off : 1;     /* a reset or a returned message shows that no answer came */
} request_t;

typedef enum {
    DUTY_NOT_SEEN,
    DUTY_DONE,
    DUTY_SEEMS_BROKEN, /* by a suspect */
    DUTY_BROKEN
} duty_outcome_t;

/* Did the UE do it? */
typedef struct {
    uint32_t frame;
    uint8_t action;  /* action_t */
    uint8_t outcome; /* duty_outcome_t */
} duty_t;

/* What the network told a UE to do: an Accept, a reject, a detach, or a release with a wait time. */
typedef struct {
    const char *name;
    const cause_t *cause; /* NULL if the message has none that counts */
    const request_t *request;
    const tai_list_t *tai_list;
    const plmn_list_t *eplmns;
    reaction_t reaction;
    doubt_set_t doubts; /* that the UE is bound by it; they grow as the capture goes on */
    usec_t time;
    usec_t release_time; /* of its connection, or 0 */
    uint32_t frame;
    uint32_t connection;
    tai_t tai;
    guti_t guti;     /* the one that it assigns, or else the one that the UE held */
    int32_t backoff; /* seconds: T3346 or T3442 */
    int32_t cp_backoff;
    int32_t t3402; /* the UE's value, or -1 */
    uint16_t type;
    uint8_t cause_number;
    uint8_t protection;    /* protection_t */
    uint8_t condition_met; /* tri_t */
    uint8_t attempts;      /* failures seen, with this one */
    bool surely_heard : 1;
    bool modem_obeyed : 1; /* the state that the modem logs has changed on it */
    bool unciphered : 1;   /* though it is integrity protected */
    bool may_be_stray : 1;
    bool left_tai_list : 1; /* the UE had to update before it could ask for service here */
    uint8_t duty_count;
    duty_t *duties;
} answer_t;

static inline bool
answer_demands(const answer_t *answer, action_set_t actions)
{
    return answer && (answer->reaction.actions & actions) != 0;
}

static inline bool
answer_is_from_gprs(const answer_t *answer)
{
    return answer->tai.system == SYSTEM_GPRS;
}

/* EPS or 5GS */
static inline system_t
answer_system(const answer_t *answer)
{
    return answer->tai.system == SYSTEM_5GS ? SYSTEM_5GS : SYSTEM_EPS;
}

static inline bool
request_has(const request_t *request, nas_ie_t ie)
{
    return ie < 64 && request->present & BIT(ie);
}

/* An Accept that never took effect is no success. */
static inline outcome_t
request_outcome(const request_t *request)
{
    if (request->is_cut_off && request->outcome == OUTCOME_UNKNOWN)
        return OUTCOME_OPEN;
    return request->is_undelivered ? OUTCOME_NOT_DELIVERED : request->outcome;
}

static inline bool
request_is_periodic(const request_t *request)
{
    return request->type == NAS_TAU_REQUEST && request->subtype == UPDATE_PERIODIC;
}

/* Whether a TAU Request shows a reason of 5.5.3.2.2 that the failed one, which may be NULL, didn't have. */
static inline bool
request_has_new_trigger(const request_t *request, const request_t *failed)
{
    uint64_t wishes = BIT(IE_DRX) | BIT(IE_EXTENDED_DRX) | BIT(IE_T3324) | BIT(IE_T3412_EXTENDED) | BIT(IE_IMSI_OFFSET);

    return request->changes_capability || request->changes_settings ||
           (failed && ((request_is_periodic(failed) && !request_is_periodic(request)) ||
                       (request->present ^ failed->present) & wishes ||
                       (request->bearers && failed->bearers & ~request->bearers)));
}

static inline bool
request_is_cs_fallback(const request_t *request)
{
    return request->type == NAS_EXTENDED_SERVICE_REQUEST && request->subtype < SERVICE_PACKET;
}

/* Unknown if the list or the TAI is. */
static inline tri_t
tai_list_holds(const tai_list_t *list, tai_t tai)
{
    if (!list || !tai.plmn)
        return TRI_UNKNOWN;
    for (size_t i = 0; i < list->count; i++) {
        if (tai_equal(list->tais[i], tai))
            return TRI_YES;
    }
    return TRI_NO;
}

#endif
