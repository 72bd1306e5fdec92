/* Problems and outages: what went wrong for a subscriber, whether or not anybody broke a rule.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_DIAGNOSE_PROBLEM_H
#define EMM_TAU_DIAGNOSE_PROBLEM_H

#include "arena.h"
#include "ue/records.h"

/* The gravest first. Their ids are public. */
typedef enum {
    PROBLEM_AUTHENTICATION,
    PROBLEM_SECURITY_MODE,
    PROBLEM_REJECTED,
    PROBLEM_UNANSWERED,
    PROBLEM_NOT_DELIVERED,
    PROBLEM_PDN,
    PROBLEM_EPS_FALLBACK,
    PROBLEM_PING_PONG,
    PROBLEM_NOT_GRANTED,
    PROBLEM_KINDS
} problem_kind_t;

typedef struct {
    const char *id;
    const char *summary;
} problem_info_t;

extern const problem_info_t problem_info[PROBLEM_KINDS];

#define EVIDENCE_MAX 3

/* Why it happened. Each text is a sentence without its full stop. */
typedef struct {
    const char *reason;
    const char *check;               /* what to look at next */
    uint32_t evidence[EVIDENCE_MAX]; /* frames; 0 ends the list */
    bool is_shown;                   /* by this capture. Otherwise it is only the likely reason */
} reason_t;

/* One occurrence. The reports fold a UE's repeats: see fold.h. */
typedef struct problem {
    struct problem *next; /* in the capture */
    const void *owner;    /* the subscriber, as the engine knows it */
    const char *procedure;
    const char *text; /* what happened */
    const char *apn;  /* or NULL */
    reason_t why;
    usec_t time;
    tai_t tai;
    uint32_t cell;        /* or 0 */
    uint32_t frame;       /* that shows it */
    uint32_t first_frame; /* of the exchange that it ends, */
    uint32_t last_frame;  /* and of its last message */
    int16_t rsrp;         /* dBm, or 0 */
    uint8_t count;        /* a ping-pong shows only after several updates, and then counts them all */
    uint8_t kind;         /* problem_kind_t */
    uint8_t cause;
    uint8_t esm_cause;
    bool is_withdrawn; /* a later frame has shown that it was none */
} problem_t;

/* Ties a problem to a frame. */
typedef struct problem_link {
    struct problem_link *next;
    problem_t *problem;
    uint32_t ue;       /* its number in that frame */
    bool is_hindsight; /* this frame only reveals a problem of an earlier one */
} problem_link_t;

/* From a UE's first failed request to its next Accept that takes effect. */
typedef struct outage {
    struct outage *next;
    const void *owner;
    const request_t *ended_by;
    usec_t time;
    usec_t duration; /* so far */
    uint32_t first_frame;
    uint32_t last_frame;
    bool is_open;
    bool may_go_on; /* what ended it was unreadable */
    bool is_withdrawn;
    bool is_out_of_sight; /* the UE had to give up the only identity that we know it by */
} outage_t;

/* All of a capture's, in the order in which they showed. */
typedef struct {
    arena_t *arena;
    wmem_map_t *texts;
    GHashTable *links; /* by frame */
    uint32_t last_linked_frame;
    problem_t *problems;
    problem_t *last_problem;
    outage_t *outages;
    outage_t *last_outage;
} problem_log_t;

void problem_log_free(problem_log_t *log);

problem_t *problem_log_add(problem_log_t *log);
outage_t *problem_log_add_outage(problem_log_t *log);

void problem_log_link(problem_log_t *log, uint32_t frame, problem_link_t link);

/* NULL if the frame has none. */
const problem_link_t *problem_log_links(const problem_log_t *log, uint32_t frame);

/* A text that lasts as long as the log. Equal texts are kept once, so they can be compared as pointers. */
const char *problem_log_text(problem_log_t *log, const char *format, ...) G_GNUC_PRINTF(2, 3);

static inline const char *
problem_certainty(const problem_t *problem)
{
    return problem->why.is_shown ? "shown" : "likely";
}

/* Whether a frame shows this problem. One pass can't go back, so there it shows where it comes to light. */
static inline bool
problem_link_shows(const problem_link_t *link, bool is_first_pass)
{
    return !link->problem->is_withdrawn && (is_first_pass || !link->is_hindsight);
}

/* An outage whose end the capture can't show is left out, rather than said to last. */
static inline bool
outage_counts(const outage_t *outage)
{
    return !outage->is_withdrawn && !(outage->is_open && outage->is_out_of_sight);
}

#endif
