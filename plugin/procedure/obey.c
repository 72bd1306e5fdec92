/* Carries out what the step's answer demands of the UE.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "procedure/obey.h"

#include "procedure/advance.h"
#include "procedure/attempts.h"
#include "procedure/holdings.h"
#include "procedure/timing.h"

#define SHARED_TIMERS (DO(START_T3247) | DO(START_T3346))

static void
remove_tai(const step_t *step)
{
    const tai_list_t *old = step->ue->registration.tai_list;

    if (!old || tai_list_holds(old, step->answer->tai) != TRI_YES)
        return;

    tai_list_t *list = arena_take(step->arena, sizeof *list + old->count * sizeof(tai_t));

    for (size_t i = 0; i < old->count; i++) {
        if (!tai_equal(old->tais[i], step->answer->tai))
            list->tais[list->count++] = old->tais[i];
    }
    step->ue->registration.tai_list = list;
}

void
obey_on_every_rat(const step_t *step)
{
    restrictions_t *restrictions = &step->ue->restrictions;
    answer_t *answer = step->answer;
    action_set_t bans = answer->reaction.actions & ACTIONS_BANNING;

    if (answer->protection != PROTECTION_INTEGRITY && answer->reaction.status != STATUS_EU1_UPDATED) {
        restrictions_note_unprotected(restrictions, step->arena, step->event->time);
        /* The expiry of T3247 makes the USIM valid for non-EPS services too. */
        if (answer_demands(restrictions->combined_barred_by, DO(USIM_INVALID_CS)) &&
            restrictions->combined_barred_by != answer)
            restrictions->combined_barred_by = NULL;
    }
    /* Of two alternatives the wider, which comes first, is kept. Its rule knows that only the TA is certain. */
    if (bans)
        restrictions_ban(restrictions, step->arena, answer, actions_first(bans),
                         timer_may_run(ue_timer(step->ue, T3247), step->event->time));
    timing_obey(step, SHARED_TIMERS);
}

/* A later reject, which the UE may miss, takes nothing from this proof. */
static bool
is_surely_deregistered(const ue_t *ue)
{
    const answer_t *origin = ue->registration.deregistered_by;

    return origin && origin->surely_heard && !origin->doubts && !ue_doubts_since(ue, origin->frame);
}

static void
enter_state(const step_t *step)
{
    registration_t *registration = &step->ue->registration;
    sessions_t *sessions = &step->ue->sessions;
    answer_t *answer = step->answer;
    const reaction_t *reaction = &answer->reaction;
    bool keeps_substate = answer->type == NAS_SERVICE_REJECT && reaction->state == STATE_REGISTERED_NORMAL_SERVICE &&
                          registration->resting_state > STATE_REGISTERED_NORMAL_SERVICE;

    enter_ordered_state(step, keeps_substate ? registration->resting_state : reaction->state);
    if (reaction->status) {
        registration->status = reaction->status;
        registration->not_updated_by = reaction->status == STATUS_EU1_UPDATED ? NULL : answer;
    }
    if (!state_is_deregistered(reaction->state))
        return;
    reach(step, MOMENT_DEREGISTERED);
    if (!is_surely_deregistered(step->ue) || answer->surely_heard)
        registration->deregistered_by = answer;
    registration->not_updated_by = registration->imsi_attach_due = NULL;
    registration->cs_attached = registration->isr = TRI_UNKNOWN;
    sessions->emergency_pdn = false;
    sessions->knows_bearers = true;
    sessions->bearers = 0;
}

void
obey(const step_t *step)
{
    ue_t *ue = step->ue;
    answer_t *answer = step->answer;

    /* The state after a failed attempt depends on the state before it. */
    if (!(answer->type == NAS_TAU_REJECT && answer->reaction.abnormal))
        enter_state(step);
    holdings_change(ue, answer->reaction.actions, answer);
    if (answer_demands(answer, DO(REMOVE_TAI)))
        remove_tai(step);
    obey_on_every_rat(step);
    timing_obey(step, ~SHARED_TIMERS);
    if (answer_demands(answer, DO(RETRY)) && nas_is_reject(answer->type))
        attempt_fail(step, step->request, answer);
    else if (answer_demands(answer, DO(RETRY)))
        attempt_fail_for_cs(step);
    if (answer->doubts & UNLESS(CONTEXT)) {
        reach(step, MOMENT_STATE_UNSURE);
        ue->registration.status = STATUS_UNKNOWN;
    }
    history_note_answer(&ue->history, answer, ue->registration.attempts);
}

static bool
is_listed(const ban_t *ban, const void *tai_list)
{
    return ban_is_on_ta(ban) && tai_list_holds(tai_list, ban->origin->tai) == TRI_YES;
}

void
obey_assignments(const step_t *step)
{
    answer_t *answer = step->answer;

    if (answer_demands(answer, DO(STORE_GUTI)))
        identity_assign(&step->ue->identity, answer);
    if (answer->tai_list) {
        step->ue->registration.tai_list = answer->tai_list;
        if (!step->ue->sessions.emergency_pdn) /* 5.3.2 */
            restrictions_lift(&step->ue->restrictions, step->arena, is_listed, answer->tai_list);
    }
}
