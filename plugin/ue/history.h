/* What the network last told a UE, and which stories could excuse its next request.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_UE_HISTORY_H
#define EMM_TAU_UE_HISTORY_H

#include "ue/records.h"
#include "ue/settings.h"

/* A network procedure that met a running TAU or came unprotected, and that the UE must not answer. */
typedef enum {
    IGNORE_NOTHING,
    IGNORE_IMSI_DETACH,
    IGNORE_GUTI_REALLOCATION,
    IGNORE_ABORTED_TAU,
    IGNORE_PLAIN_ACCEPT,
    IGNORE_PLAIN_DETACH
} ignore_t;

/* What the UE's request broke if the UE missed the answer that forbids it. */
typedef enum {
    IF_MISSED_UNKNOWN,
    IF_MISSED_T3411,
    IF_MISSED_T3402,
    IF_MISSED_NOT_UPDATED
} if_missed_t;

/* The stories that could excuse a run of requests which defy the network's answers. */
typedef struct {
    const request_t *request; /* the last that was sent */
    const answer_t *answer;   /* that it defied */
    usec_t unsent_time;       /* of a later one that a log shows and RRC never sent, or 0 */
    doubt_set_t closed;       /* for that request */
    uint8_t if_missed;        /* if_missed_t */
    uint8_t failures;         /* the attempt counter of a UE that heard none of the answers */
    uint8_t quick_returns;
    uint8_t counted; /* requests in a row during T3346, each with the next NAS COUNT */
    bool is_refuted; /* one of them came when no UE that missed its answer would have sent it */
    bool was_timely; /* the last request came when T3411 would have sent it */
} stories_t;

/* A message that didn't bind, in case the UE shows that it has acted on it all the same. */
typedef struct {
    event_t event;
    request_t *request;
    answer_t *answer;
    reaction_t reaction;
} set_aside_t;

/* Rejects of one type and cause, in a row. */
typedef struct {
    usec_t time;
    uint32_t first_frame;
    uint32_t count;
    uint16_t type;
    uint8_t cause;
} reject_run_t;

typedef struct {
    answer_t *last_answer;
    const set_aside_t *set_aside;
    stories_t stories;
    reject_run_t rejects;
    uint32_t ignore_frame;
    uint8_t ignore;      /* ignore_t */
    bool is_fresh;       /* no request has followed the last answer */
    bool is_unconfirmed; /* nothing on its connection has shown that the UE was still there */
} history_t;

/* Whether this reject is another of the same. */
static inline bool
reject_run_goes_on(const reject_run_t *run, const event_t *reject)
{
    return run->type == reject->nas.type && run->cause == reject->nas.cause && reject->time - run->time <= LOOP_GAP_MAX;
}

static inline void
history_note_answer(history_t *history, answer_t *answer, uint8_t attempts)
{
    answer->attempts = attempts;
    history->last_answer = answer;
    history->is_fresh = history->is_unconfirmed = true;
}

static inline void
history_ignore(history_t *history, ignore_t what, uint32_t frame)
{
    history->ignore = what;
    history->ignore_frame = frame;
}

#endif
