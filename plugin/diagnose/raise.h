/* Records a problem, and keeps the UE's outage in step with it.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_DIAGNOSE_RAISE_H
#define EMM_TAU_DIAGNOSE_RAISE_H

#include "diagnose/diagnosis.h"

#define TEXT(look, ...) problem_log_text((look)->log, __VA_ARGS__)

#define CHECK_DOWNLINK "Whether that message reached the UE, and the UE's log for why it dropped it"
#define CHECK_CONNECTION_IDS "The ids of this connection on both sides, and the log of whichever sent that"

/* Marks the event's own frame. */
mark_t mark_here(const look_t *look);

/* The UE's exchange, which is made if it has none. */
exchange_t *exchange_of(const look_t *look);

/* Adds a problem that shows on the marked frame, in the place of `request` or else of the event. The caller adds the
 * rest. A log's second copy of a message gets the problem of the first, to fill in again. */
problem_t *raise_problem(const look_t *look, problem_kind_t kind, mark_t mark, const request_t *request,
                         const char *text);

/* A later frame shows that it was none. `problem` may be NULL. */
void withdraw_problem(const look_t *look, problem_t *problem);

/* This request has failed: an outage begins with it, or goes on. `request` may be NULL. */
void outage_begin(const look_t *look, const request_t *request);

/* The event is an Accept of this request, or may be. */
void outage_end(const look_t *look, const request_t *request);

/* The event is a break in the capture's clock, which adds nothing to an outage. */
void outage_skip_break(const look_t *look);

/* "The HSS answered 5001 (USER_UNKNOWN)". It names no frame, so that it is the same for every UE. */
const char *core_failure_text(const look_t *look, const part_state_t *part);

/* " (radio-connection-with-ue-lost)", or nothing if the event has no such cause. */
const char *radio_cause_text(const look_t *look);

/* "tau" for a TAU Request, and so on. */
const char *procedure_of(nas_type_t type, direction_t direction);

/* "The MME", or its counterpart in the event's system. */
const char *node_of(const look_t *look);

static inline reason_t
shown(const char *reason, const char *check, uint32_t frame, uint32_t other_frame)
{
    return (reason_t){reason, check, {frame, other_frame}, true};
}

static inline reason_t
likely(const char *reason, const char *check)
{
    return (reason_t){.reason = reason, .check = check};
}

#endif
