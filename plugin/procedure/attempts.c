/* An attach or TAU attempt has failed: the counter, the state and the wait (TS 24.301 5.5.1.2.6, 5.5.3.2.6).
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "procedure/attempts.h"

#include "procedure/advance.h"
#include "procedure/holdings.h"

static void
count_and_wait(const step_t *step, nas_type_t type)
{
    registration_t *registration = &step->ue->registration;

    if (registration->attempts_of != type)
        registration->attempts = 0;
    registration->attempts_of = type;
    registration->attempts += registration->attempts < ATTEMPTS_MAX;
    reach(step, registration->attempts == ATTEMPTS_MAX ? MOMENT_LONG_WAIT : MOMENT_SHORT_WAIT);
}

static bool
is_protocol_error(const answer_t *origin)
{
    return origin && origin->cause && origin->cause->protocol_error;
}

/* The closing part of 5.5.3.2.6: a UE that was updated for this TA stays so, until the fifth failure. */
static tri_t
stays_updated(const step_t *step)
{
    const registration_t *registration = &step->ue->registration;
    const request_t *request = step->request;
    tri_t listed = tai_list_holds(registration->tai_list, registration->tai);

    if (registration->attempts == ATTEMPTS_MAX || listed == TRI_NO || registration->status > STATUS_EU1_UPDATED ||
        (request && (request->from_other_rat || request->changes_capability)))
        return TRI_NO;
    if (listed == TRI_UNKNOWN || registration->status == STATUS_UNKNOWN || is_protocol_error(step->answer))
        return TRI_UNKNOWN;
    return TRI_YES;
}

static void
settle_after_tau(const step_t *step)
{
    registration_t *registration = &step->ue->registration;
    answer_t *origin = step->answer;

    switch (stays_updated(step)) {
    case TRI_YES:
        reach(step, MOMENT_STILL_UPDATED);
        break;
    case TRI_NO:
        reach(step, MOMENT_NOT_UPDATED);
        registration->status = STATUS_EU2_NOT_UPDATED;
        if (origin && nas_is_reject(origin->type))
            registration->not_updated_by = origin;
        break;
    default:
        reach(step, MOMENT_MAYBE_UPDATED);
        registration->status = STATUS_UNKNOWN;
    }
    if (origin) {
        origin->reaction.state = registration->state;
        origin->reaction.status = registration->status;
    }
}

static void
apply_fifth_failure(const step_t *step, refusal_t refusal)
{
    const handling_t *handling = &fifth_failure_handling[refusal];
    answer_t *origin = step->answer;

    step->ue->registration.status = handling->status;
    holdings_change(step->ue, handling->actions, origin);
    if (origin) {
        origin->reaction.state = handling->state;
        origin->reaction.status = handling->status;
        origin->reaction.actions |= handling->actions;
    }
}

void
attempt_fail(const step_t *step, request_t *request, answer_t *origin)
{
    step_t failure = *step;
    procedure_t *pending = procedures_pending(step->ue->procedures);
    bool is_tau = request ? request->type == NAS_TAU_REQUEST : origin->type == NAS_TAU_REJECT;
    bool is_counted = !(request && request->emergency);

    failure.request = request;
    failure.answer = origin;
    if (pending)
        pending->failed = true;
    reach(&failure, MOMENT_FAILED);
    if (is_counted)
        count_and_wait(&failure, is_tau ? NAS_TAU_REQUEST : NAS_ATTACH_REQUEST);
    if (is_protocol_error(origin)) /* it should have gone straight to its fifth failure */
        step->ue->registration.eplmns = NULL;
    if (is_counted && step->ue->registration.attempts == ATTEMPTS_MAX)
        apply_fifth_failure(&failure, is_tau ? REFUSAL_TAU : REFUSAL_ATTACH);
    if (is_tau)
        settle_after_tau(&failure);
    else
        reach(&failure, MOMENT_ATTACH_FAILED);
}

void
attempt_fail_for_cs(const step_t *step)
{
    count_and_wait(step, NAS_TAU_REQUEST);
}
