/* What a routeing area update or a GPRS attach means for the UE's EMM context (TS 24.008 4.7.3, 4.7.5).
 *
 * We keep no GMM state. T3346, the forbidden PLMNs and the USIM's validity are shared, and are carried across.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "procedure/gprs.h"

#include "procedure/advance.h"
#include "procedure/answer.h"
#include "procedure/obey.h"
#include "procedure/timing.h"

static void
observe_request(step_t *step)
{
    const event_t *event = step->event;

    step->request = arena_new(step->arena, request_t);
    *step->request = (request_t){
        .time = event->time,
        .frame = event->frame,
        .connection = event->connection,
        .type = event->nas.type,
        .subtype = event->nas.subtype,
        .emergency = event_is_emergency(event),
        .low_priority = event->nas.low_priority,
    };
}

static void
explain_reject(step_t *step)
{
    answer_t *answer = answer_new(step);

    if (step->request)
        answer->tai = step->request->connection.tai;

    answer->cause = cause_find(step->event->nas.cause);
    answer->backoff = nas_timer(&step->event->nas, IE_T3346);
    answer->condition_met = answer->cause->condition == NEEDS_T3346 ? tri(answer->backoff > 0) : TRI_YES;
    answer->reaction = reaction_in_gprs(answer->cause, step->occasion.subject == PROCEDURE_RAU, answer->condition_met);
    answer->doubts |= UNLESS(OTHER_RAT);
}

void
gprs_observe(step_t *step)
{
    const procedure_t *pending = ue_pending(step->ue);
    occasion_kind_t role = step->occasion.kind;

    if (role == OCCASION_START)
        observe_request(step);
    else if (role != OCCASION_COMPLETE && pending->id == step->occasion.subject)
        step->request = pending->request;
    if (role == OCCASION_REJECT)
        explain_reject(step);
}

/* A registration on another RAT changes the UE's EMM state in ways that depend on the UE. */
static void
leave_eps(const step_t *step)
{
    ue_t *ue = step->ue;
    registration_t *registration = &ue->registration;

    reach(step, MOMENT_OTHER_SYSTEM);
    drop_accepted(step);
    registration_clear_demands(registration);
    ue->trace.gap_frame = registration->attach_frame = step->event->frame;
    registration->status = STATUS_UNKNOWN;
    registration->tau_owed = true;
    registration->attempts = 0;
    registration->tai = (tai_t){0};
    ue->history.stories = (stories_t){0};
    ue->history.is_fresh = ue->signalling.open = false;
}

static void
begin(const step_t *step)
{
    ue_t *ue = step->ue;
    const answer_t *backoff = ue_timer(ue, T3346)->origin;
    plmn_t plmn = step->event->connection.tai.plmn;

    procedures_end(&ue->procedures, step->arena, procedures_pending(ue->procedures));
    procedures_add(&ue->procedures, step->arena,
                   (procedure_t){.id = step->occasion.subject, .request = step->request, .frame = step->event->frame});
    /* 5.3.9: it stops in another PLMN, which this may be. */
    if (backoff && plmn && registration_equates(&ue->registration, plmn, backoff->tai.plmn) != TRI_YES)
        timing_stop(step, T3346);
}

static bool
is_lifted_by_registration(const ban_t *ban, const void *plmn)
{
    return ban->action == ACTION_USIM_INVALID ||
           (ban_is_on_plmn(ban) && ban->origin->tai.plmn == *(const plmn_t *)plmn);
}

static void
apply_accept(const step_t *step)
{
    close_request(step, OUTCOME_ACCEPTED);
    restrictions_lift(&step->ue->restrictions, step->arena, is_lifted_by_registration, &step->event->nas.gprs.plmn);
    step->ue->registration.eplmns = NULL;
    step->ue->history.last_answer = NULL;
}

static void
apply_reject(const step_t *step)
{
    close_request(step, OUTCOME_REJECTED);
    if (answer_demands(step->answer, DO(DELETE_IDENTITIES)))
        step->ue->identity.is_certain = false;
    if (!answer_demands(step->answer, DO(START_T3346)))
        step->ue->registration.eplmns = NULL;
    obey_on_every_rat(step);
    step->ue->history.last_answer = step->answer;
}

void
gprs_apply(const step_t *step)
{
    leave_eps(step);
    advance(step, step->occasion);
    if (step->occasion.kind == OCCASION_START)
        begin(step);
    else if (step->occasion.kind == OCCASION_ACCEPT)
        apply_accept(step);
    else if (step->occasion.kind == OCCASION_REJECT)
        apply_reject(step);
}
