/* What the rejects of an attach, a TAU, a service request and an authentication have in common.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "procedure/reject.h"

#include "procedure/advance.h"
#include "procedure/answer.h"
#include "procedure/obey.h"
#include "procedure/timing.h"
#include "spec/causes_5gs.h"

void
reject_explain(step_t *step, refusal_t refusal)
{
    const nas_message_t *nas = &step->event->nas;
    answer_t *answer = answer_new(step);

    answer->cause = cause_in(nas->system, nas->cause);
    answer_react(step, refusal, answer->cause);
    answer->backoff = nas_timer(nas, answer_demands(answer, DO(START_T3442)) ? IE_T3442 : IE_T3346);
    if (answer->backoff <= 0)
        answer->reaction.actions &= ~DO(START_T3442);
    if (nas->cause == CAUSE_CONGESTION)
        answer_add_cp_backoff(step);
}

static void
count_reject(reject_run_t *run, const event_t *event)
{
    if (!run->count || !reject_run_goes_on(run, event))
        *run = (reject_run_t){.first_frame = event->frame, .type = event->nas.type, .cause = event->nas.cause};
    run->count++;
    run->time = event->time;
}

void
reject_apply(step_t *step)
{
    ue_t *ue = step->ue;

    if (!step->request) /* the UE may have been anywhere since we last saw it */
        ue->registration.attempts = 0;
    else if (step->request->emergency) /* another try will say so again */
        ue->sessions.emergency_call = false;
    close_request(step, OUTCOME_REJECTED);
    if (nas_is_reject(step->event->nas.type))
        count_reject(&ue->history.rejects, step->event);
    if (step->event->nas.cause == CAUSE_CONGESTION && nas_has(&step->event->nas, IE_T3448)) /* 5.6.1.5 */
        timing_stop(step, T3448);
    obey(step);
}
