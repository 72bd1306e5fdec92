/* What the Accepts of an attach and a TAU, and their Completes, have in common (TS 24.301 5.5.1.2.4, 5.5.3.2.4,
 * 5.5.3.3.4).
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "procedure/accept.h"

#include "procedure/advance.h"
#include "procedure/answer.h"
#include "procedure/obey.h"
#include "procedure/timing.h"

void
accept_explain(step_t *step, const char *clause, const char *eps_only_clause)
{
    const nas_message_t *nas = &step->event->nas;
    answer_t *answer = answer_new(step);
    doubt_set_t doubts = answer->doubts;

    if (nas->system == SYSTEM_EPS && !nas_is_combined(nas) &&
        (step->request ? step->request->combined : nas_has(nas, IE_CAUSE))) {
        answer->cause = nas_has(nas, IE_CAUSE) ? cause_find(nas->cause) : NULL;
        answer_react(step, REFUSAL_EPS_ONLY, cause_find(nas->cause));
        answer->doubts = doubts;
        answer->reaction.clause = eps_only_clause;
    } else {
        answer->reaction = (reaction_t){
            .actions = DO(RESET_ATTEMPT_COUNTER),
            .clause = clause,
            .state = STATE_REGISTERED_NORMAL_SERVICE,
            .status = STATUS_EU1_UPDATED,
        };
    }
    answer_add_assignments(step);
    answer_add_cp_backoff(step);
}

/* 5.3.5 */
static void
store_t3412(const step_t *step)
{
    granted_t *granted = &step->ue->granted;
    const nas_message_t *nas = &step->event->nas;
    const request_t *request = step->request;
    bool extended = nas_has(nas, IE_T3412_EXTENDED) && nas_timer(nas, IE_T3412_EXTENDED) != TIMER_DEACTIVATED;

    if (!extended && !nas_has(nas, IE_T3412))
        return;
    granted->t3412 = MAX(nas_timer(nas, extended ? IE_T3412_EXTENDED : IE_T3412), 0);
    granted->t3412_origin = step->answer;
    granted->may_have_missed_t3412 = false;
    /* A UE without extended timers reads only the ordinary element. */
    granted->knows_t3412 =
        !extended || (request && (request->extended_periodic_timers || request_is_periodic(request)));
}

/* TS 24.501 5.3.7. A strictly periodic timer runs on through connections, so we can't time it from the last. */
static void
store_t3512(const step_t *step)
{
    granted_t *granted = &step->ue->granted;
    const nas_message_t *nas = &step->event->nas;

    if (nas_has(nas, IE_T3412_EXTENDED)) {
        granted->t3412 = MAX(nas_timer(nas, IE_T3412_EXTENDED), 0);
        granted->t3412_origin = step->answer;
        granted->knows_t3412 = true;
    }
    granted->knows_t3412 &= !nas->n1.strictly_periodic;
}

/* 5.3.6 */
static void
store_t3402(const step_t *step)
{
    granted_t *granted = &step->ue->granted;
    const nas_message_t *nas = &step->event->nas;

    if (nas_has(nas, IE_T3402) || (step->request && !request_is_periodic(step->request))) {
        bool given = nas_has(nas, IE_T3402) && nas_timer(nas, IE_T3402) != TIMER_DEACTIVATED;

        granted->knows_t3402 = true;
        granted->t3402_plmn = step->answer->tai.plmn;
        granted->t3402 = given ? nas_timer(nas, IE_T3402) : (int32_t)(T3402_DEFAULT / G_USEC_PER_SEC);
    } else if (!step->request) {
        granted->knows_t3402 = false;
    }
    step->answer->t3402 = granted->knows_t3402 ? granted->t3402 : -1;
}

/* 5.3.11, 5.3.17 */
static void
store_iot_timers(const step_t *step)
{
    granted_t *granted = &step->ue->granted;
    const nas_message_t *nas = &step->event->nas;

    granted->power_saving = nas_has(nas, IE_T3324) && nas_timer(nas, IE_T3324) != TIMER_DEACTIVATED;
    granted->t3324 = nas_timer(nas, IE_T3324);
    granted->t3447 = ue_supports(step->ue, CAPABILITY_SERVICE_GAP) == TRI_NO ? 0 : MAX(nas_timer(nas, IE_T3447), 0);
    if (!granted->t3447)
        timing_stop(step, T3447);
}

/* The UE drops the PLMNs that it has forbidden, though only once an emergency is over. */
static void
store_eplmns(const step_t *step, bool in_emergency)
{
    registration_t *registration = &step->ue->registration;
    const plmn_list_t *given = step->answer->eplmns;

    registration->eplmns = given ? given : &no_eplmns;
    if (!given || !step->ue->restrictions.bans)
        return;

    plmn_list_t *kept = arena_take(step->arena, sizeof *kept + given->count * sizeof(plmn_t));

    for (size_t i = 0; i < given->count; i++) {
        if (!restrictions_forbid_plmn(&step->ue->restrictions, given->plmns[i]))
            kept->plmns[kept->count++] = given->plmns[i];
    }
    if (!in_emergency)
        registration->eplmns = step->answer->eplmns = kept;
    else if (kept->count < given->count)
        registration->eplmns = NULL;
}

static bool
is_lifted_by_registration(const ban_t *ban, const void *accept)
{
    tai_t here = ((const answer_t *)accept)->tai;

    if (ban->action == ACTION_USIM_INVALID || !here.plmn)
        return true;
    return ban_is_on_plmn(ban) ? ban->origin->tai.plmn == here.plmn : tai_equal(ban->origin->tai, here);
}

static void
register_ue(const step_t *step)
{
    ue_t *ue = step->ue;
    registration_t *registration = &ue->registration;
    const nas_message_t *nas = &step->event->nas;
    bool in_emergency = (step->request && step->request->emergency) || ue->sessions.emergency_pdn;

    registration_clear_demands(registration);
    registration->tau_owed = false;
    registration->may_have_isr = nas->system == SYSTEM_EPS && nas->type == NAS_TAU_ACCEPT && nas->subtype & RESULT_ISR;
    if (nas->system == SYSTEM_EPS) {
        registration->cs_attached = tri(nas_is_combined(nas));
        registration->isr = tri(registration->may_have_isr);
    }
    ue->sessions.emergency_pdn |= nas->n1.emergency;
    if (step->answer->tai.plmn)
        registration->last_visited_tai = step->answer->tai;
    ue->identity.deleted_by = ue->restrictions.eutra_disabled_by = NULL;
    if (nas_is_combined(nas))
        ue->restrictions.combined_barred_by = NULL;
    if (!in_emergency)
        restrictions_lift(&ue->restrictions, step->arena, is_lifted_by_registration, step->answer);
    store_eplmns(step, in_emergency);
}

void
accept_apply(step_t *step)
{
    ue_t *ue = step->ue;
    const nas_message_t *nas = &step->event->nas;

    close_request(step, OUTCOME_ACCEPTED);
    /* Without the request we can't tell which messages went before, nor what they changed. */
    if (!step->request)
        ue->registration.attempts = 0;
    if (ue->history.rejects.type == procedure_info[step->occasion.subject].reject)
        ue->history.rejects.count = 0;
    if (nas_has(nas, IE_BEARER_STATUS)) {
        ue->sessions.bearers = ue->sessions.knows_bearers ? ue->sessions.bearers & nas->bearers : nas->bearers;
        ue->sessions.knows_bearers = true;
    }
    register_ue(step);
    obey_assignments(step);
    (nas->system == SYSTEM_5GS ? store_t3512 : store_t3412)(step);
    store_t3402(step);
    store_iot_timers(step);
    obey(step);
}

void
confirmation_apply(const step_t *step, const answer_t *confirmed)
{
    ue_t *ue = step->ue;
    procedure_t *accepted = procedures_accepted(ue->procedures);

    ue->identity.old_is_replaced |= ue->identity.origin == confirmed && guti_is_set(ue->identity.old_guti);
    ue->history.ignore = IGNORE_NOTHING;
    if (accepted)
        accepted->awaits_complete = false;
    reach(step, MOMENT_CONFIRMED);
}

void
complete_apply(step_t *step)
{
    answer_t *answer = step->ue->history.last_answer;

    if (ue_pending(step->ue)->request || !answer) { /* it answers a message that we didn't see */
        lose_track(step);
        return;
    }
    answer->surely_heard = true;
    confirmation_apply(step, answer);
}
