/* The service request, in its three kinds (TS 24.301 5.6.1).
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "procedure/service.h"

#include "procedure/advance.h"
#include "procedure/answer.h"
#include "procedure/handlers.h"
#include "procedure/reject.h"
#include "procedure/request.h"
#include "procedure/timing.h"

#define TIMER_JITTER (SECONDS(1) / 2)

bool
service_is_counted(const ue_t *ue, const request_t *request)
{
    access_t access = request->connection.access;

    return nas_is_service_request(request->type) && !request_is_cs_fallback(request) && request->from_idle == TRI_YES &&
           !request->provisional && !request->paged && !request->emergency && !ue->sessions.emergency_pdn &&
           access != ACCESS_HIGH_PRIORITY && access != ACCESS_EXCEPTION_DATA;
}

void
service_review(const step_t *step)
{
    ue_t *ue = step->ue;
    procedure_t *pending = procedures_pending(ue->procedures);

    if (!pending || pending->id != PROCEDURE_SERVICE || step->event->system == SYSTEM_5GS)
        return;

    const request_t *request = pending->request;
    interval_t guard = t3417_plain_value(ue_mode(ue, step->settings));
    /* 5.6.1.4.2: until the timer surely has run out, a release may be the success of a request with data. */
    usec_t t3417 = request->type == NAS_CP_SERVICE_REQUEST ? guard.latest : guard.earliest;

    /* Only a capture that would show its bearers, and that shows nothing at all, shows that it got no answer. */
    if (pending->obscured || ue->signalling.ue_ciphers || step->event->vantage == VANTAGE_NAS)
        pending->timeouts = 0;
    else if (!pending->failed && service_is_counted(ue, request) &&
             step->event->time - request->time >= t3417 - TIMER_JITTER) {
        pending->timeouts += pending->timeouts < ATTEMPTS_MAX;
        if (pending->timeouts == ATTEMPTS_MAX)
            timers_start(&ue->timers, step->arena,
                         (ue_timer_t){.id = T3325,
                                      .frame = request->frame,
                                      .start = request->time + t3417,
                                      .earliest = T3325_LEAST,
                                      .latest = T3325_LEAST});
    }
}

static void
begin(step_t *step)
{
    uint8_t timeouts = ue_pending(step->ue)->timeouts;

    request_begin(step);
    procedures_pending(step->ue->procedures)->timeouts = timeouts;
    step->ue->sessions.settled = false; /* the network may now begin an ESM procedure */
}

void
service_succeed(step_t *step)
{
    ue_t *ue = step->ue;

    step->request = ue_pending(ue)->request;
    close_request(step, OUTCOME_ACCEPTED);
    reach(step, MOMENT_SERVED);
    ue->registration.deregistered_by = ue->registration.not_updated_by = NULL;
    ue->registration.detach_frame = 0;
    if (ue->history.rejects.type == NAS_SERVICE_REJECT)
        ue->history.rejects.count = 0;
}

static void
explain_accept(step_t *step)
{
    answer_new(step);
    answer_add_cp_backoff(step);
}

static void
apply_accept(step_t *step)
{
    service_succeed(step);
    timing_obey(step, DO(START_T3448));
}

static void
explain_reject(step_t *step)
{
    reject_explain(step, REFUSAL_SERVICE);

    answer_t *answer = step->answer;

    /* A UE that misses a Service Reject just tries again, with no timing to give it away. */
    if (!vantage_is_log(step->event->vantage))
        answer->doubts |= UNLESS(DELIVERY);
    /* 5.6.1.5: a CS fallback goes to 2G or 3G instead of attaching. */
    if (answer_demands(answer, DO(ATTACH)) && step->request && request_is_cs_fallback(step->request))
        answer->reaction.actions ^= DO(ATTACH) | DO(LEAVE_EUTRAN);
}

const handlers_t service_handlers = {
    [OCCASION_START] = {.apply = begin},
    [OCCASION_ACCEPT] = {explain_accept, apply_accept},
    [OCCASION_REJECT] = {explain_reject, reject_apply},
};
