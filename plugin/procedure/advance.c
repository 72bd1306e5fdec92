/* Takes a UE through an occasion, by the tables of states, procedures and timers.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "procedure/advance.h"

#include "procedure/timing.h"

static void
end_procedures(const step_t *step, occasion_t occasion)
{
    procedure_t *next = NULL;

    for (procedure_t *procedure = step->ue->procedures; procedure; procedure = next) {
        next = procedure->next;
        if (!procedure->accept && occasions_hold(&procedure_info[procedure->id].ends, occasion))
            procedures_end(&step->ue->procedures, step->arena, procedure);
    }
}

static void
stop_timers(const step_t *step, occasion_t occasion)
{
    const ue_timer_t *next = NULL;

    for (const ue_timer_t *timer = step->ue->timers; timer; timer = next) {
        next = timer->next;
        if (occasions_hold(&timer_info[timer->id].stops, occasion))
            timing_stop(step, timer->id);
    }
}

static void
start_timers(const step_t *step, occasion_t occasion)
{
    uint64_t timers = timers_started_by(occasion);

    for (timer_id_t id = 0; timers; id++, timers >>= 1) {
        if (timers & 1)
            timing_start(step, id);
    }
}

void
advance(const step_t *step, occasion_t occasion)
{
    registration_change_state(&step->ue->registration, occasion, STATE_UNKNOWN);
    end_procedures(step, occasion);
    stop_timers(step, occasion);
    start_timers(step, occasion);
}

void
enter_ordered_state(const step_t *step, emm_state_t state)
{
    if (state)
        registration_change_state(&step->ue->registration, moment(MOMENT_ORDERED), state);
}

void
close_request(const step_t *step, outcome_t outcome)
{
    if (step->request) {
        step->request->outcome = outcome;
        step->request->answer_frame = step->answer ? step->answer->frame : step->event->frame;
    }
    reach(step, MOMENT_ANSWERED);
}

void
drop_accepted(const step_t *step)
{
    procedures_end(&step->ue->procedures, step->arena, procedures_accepted(step->ue->procedures));
}

void
lose_time(const step_t *step)
{
    ue_t *ue = step->ue;

    reach(step, MOMENT_CLOCK_BREAK);
    ue->registration.attempts = 0;
    ue->registration.tau_owed = true; /* so that no periodic TAU is timed against what came before */
    ue->history.stories.failures = ue->history.stories.quick_returns = 0;
    ue->granted.t3412_origin = NULL;
    ue->restrictions.eutra_disabled_by = NULL;
}

static void
forget_registration(ue_t *ue)
{
    registration_t *registration = &ue->registration;

    registration_clear_demands(registration);
    registration->status = STATUS_UNKNOWN;
    registration->tai_list = NULL;
    registration->eplmns = NULL;
    registration->cs_attached = registration->isr = TRI_UNKNOWN;
    ue->identity.is_certain = ue->identity.old_is_replaced = false;
    ue->identity.origin = ue->identity.deleted_by = NULL;
    ue->restrictions.bans = NULL;
    ue->restrictions.combined_barred_by = NULL;
    ue->granted.knows_t3402 = ue->granted.knows_t3412 = false;
    ue->granted.t3447 = 0;
    ue->sessions.knows_bearers = false;
    ue->sessions.settled = ue->sessions.in_step = false;
}

void
lose_track(const step_t *step)
{
    ue_t *ue = step->ue;
    procedure_t *pending = procedures_pending(ue->procedures);

    lose_time(step);
    reach(step, MOMENT_LOST_TRACK);
    forget_registration(ue);
    ue->trace.hole_frame = step->event->frame;
    if (pending) {
        pending->obscured = true;
        if (pending->request->outcome == OUTCOME_OPEN)
            pending->request->outcome = OUTCOME_UNKNOWN;
    }
    drop_accepted(step);
    ue->signalling.authenticates = true;
    ue->history.last_answer = NULL;
    ue->history.set_aside = NULL;
    ue->history.stories = (stories_t){0};
    ue->history.ignore = IGNORE_NOTHING;
}
