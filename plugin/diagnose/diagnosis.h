/* What the diagnosis remembers of one UE, and what it is given for each event.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_DIAGNOSE_DIAGNOSIS_H
#define EMM_TAU_DIAGNOSE_DIAGNOSIS_H

#include "diagnose/problem.h"
#include "rules/rule.h"

/* A frame on which a problem may show later. */
typedef struct {
    usec_t time;
    uint32_t frame; /* 0 if there is none */
    uint32_t ue;    /* its number there */
} mark_t;

/* What a request asked for. */
typedef struct {
    int32_t t3324; /* seconds, where the request has the element */
    int32_t t3412;

    bool voice_centric;
    bool ims_only; /* it has no other way to make calls */
} wishes_t;

#define PDN_REQUESTS_MAX 2

typedef struct {
    mark_t mark; /* cleared once it is answered */
    const char *apn;
    problem_t *unanswered;
    usec_t deadline;
    uint8_t transaction;
    uint8_t pdn_type;
} pdn_request_t;

/* The request of a detach or a bearer procedure, until the other side answers. */
typedef struct {
    mark_t mark;
    problem_t *unanswered;
    uint16_t type; /* nas_type_t */
    uint8_t direction;
    uint8_t bearer;
    uint8_t transaction;
} asked_t;

/* The UE's last request, and what has happened around it. It is freed once its connection has ended and all is settled.
 */
typedef struct {
    request_t *request; /* NULL if the capture lacks it */
    const char *name;
    mark_t mark;
    int16_t rsrp;    /* when the request was sent */
    usec_t deadline; /* for its answer; 0 once that is settled */
    problem_t *unanswered;
    wishes_t wishes;
    bool is_repeat; /* of a request that got no answer */

    /* What the request showed */
    const char *fault; /* the text of a finding about its contents */
    usec_t silence;    /* since the UE's last message, or 0 */
    plmn_t guti_plmn;
    bool lacks_s_tmsi;
    bool is_identified; /* the UE has answered an Identity Request since */
    uint8_t sequence;
    uint8_t skipped; /* sequence numbers before it */

    /* What followed */
    const char *question; /* the network's last message that the UE has yet to answer */
    uint32_t question_frame;
    uint32_t reply_frame;  /* of the UE's last reply */
    uint32_t status_frame; /* of the network's EMM Status */
    uint8_t status_cause;
    mark_t failure; /* the last Authentication Failure, until an authentication succeeds */
    uint8_t failure_cause;
    uint8_t failures;
    reason_t setback;            /* what S1AP said has become of the network's last message */
    reason_t command_fault;      /* what is wrong with the last Security Mode Command, if anything is */
    uint32_t repeated_key_frame; /* the earlier context set-up whose KeNB the last one repeats */

    pdn_request_t pdns[PDN_REQUESTS_MAX]; /* the newest first */
    problem_t *single_stack;              /* the UE was told to ask for its other IP version apart */
    uint8_t given_version;                /* and has this PDN type so far */
    asked_t asked;
    mark_t release_request;
    usec_t release_deadline;
} exchange_t;

/* The last Accept, until the UE shows that it has taken effect. */
typedef struct {
    request_t *request;
    const answer_t *answer; /* NULL if bearers or an unreadable message are the answer */
    problem_t *undelivered;
    mark_t mark;
    usec_t deadline;         /* for its Complete, or 0 */
    uint8_t reserved_result; /* or 0 */
    uint8_t retries;         /* in a row, each at the pace of a failed attempt */
} delivery_t;

/* The UE's moves between its last two areas. */
typedef struct {
    tai_t here;
    tai_t before;
    const request_t *first;
    usec_t time;         /* of the last */
    uint32_t last_frame; /* of its Accept */
    uint8_t count;
    bool lists_before; /* the TAI list that it got here holds the area before, or may */
} moves_t;

/* Something that went wrong since the UE was last served, and may explain why the network no longer knows it. */
typedef enum {
    MISHAP_NONE,
    MISHAP_RESET,
    MISHAP_ABORT,
    MISHAP_UNRELEASED,
    MISHAP_CANCELLED /* by the HSS */
} mishap_t;

/* Zeroed, it knows nothing. */
typedef struct {
    exchange_t *exchange;
    delivery_t *delivery;
    moves_t *moves;
    outage_t *outage;    /* the last */
    usec_t outage_clock; /* up to which its duration is counted */

    uint32_t key_print; /* of its last KeNB, */
    uint32_t key_frame; /* and where that was set up */
    uint32_t mishap_frame;
    uint8_t mishap; /* mishap_t */
} diagnosis_t;

/* One event, observed but not yet applied. */
typedef struct {
    problem_log_t *log;
    diagnosis_t *diagnosis;
    const void *owner;
    const step_t *step;
    const flow_t *flow;        /* the core network's part in the UE's last request, or NULL */
    const finding_t *findings; /* of this event */
    uint32_t ue;               /* its number */
    uint32_t frame;            /* that is being read. A gap, or a log's earlier copy, gives its event an earlier one */
    bool is_rerun;             /* a log's later copy has told more about an event that we have had */
    bool is_one_way;           /* the link may lack a direction, so silence proves nothing */
} look_t;

#endif
