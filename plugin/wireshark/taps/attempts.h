/* Follows each attach, TAU and service request to its outcome, for a tap listener.
 *
 * On the first pass a request's outcome is not yet known when it is tapped, so a listener is told of each change.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_WIRESHARK_TAPS_ATTEMPTS_H
#define EMM_TAU_WIRESHARK_TAPS_ATTEMPTS_H

#include "engine/result.h"

typedef struct {
    const result_t *start; /* the request */
    const result_t *end;   /* its answer, or NULL */
    tai_t tai;
    uint32_t number; /* counts from 1 */
    outcome_t outcome;
} attempt_t;

/* `before` is NULL for a new procedure. */
typedef void (*procedure_changed_t)(const attempt_t *before, const attempt_t *now, void *user_data);

typedef struct attempts attempts_t;

attempts_t *attempts_new(procedure_changed_t changed, void *user_data);
void attempts_free(attempts_t *attempts);

void attempts_add(attempts_t *attempts, const result_t *result);

/* Reports the outcomes that changed in frames which the listener didn't get. */
void attempts_catch_up(attempts_t *attempts);

/* A listener may outlive the capture, and with it the results that its attempts point to. */
void attempts_forget_all(void);

/* "accepted", "rejected", "unanswered" or "unknown" */
const char *outcome_name(outcome_t outcome);

#endif
