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

static void
begin(step_t *step)
{
    request_begin(step);
    step->ue->sessions.settled = false; /* the network may now begin an ESM procedure */
}

void
service_succeed(step_t *step)
{
    ue_t *ue = step->ue;

    step->request = ue_pending(ue)->request;
    close_request(step, OUTCOME_ACCEPTED);
    reach(step, MOMENT_SERVED);
    ue->registration.deregistered_by = NULL;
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
