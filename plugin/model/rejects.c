/* Carries out, in the model, the actions that a reject or another answer demands.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "model/procedures.h"

void
backoff_start(step_t *step, timer_id_t timer, interval_t duration)
{
    timer_start(&step->context->timers[timer], step->event, duration, step->answer);
}

/* 5.5.3.2.5: the UE trusts the value only in a protected message. */
static interval_t
backoff_duration(protection_t protection, int32_t seconds)
{
    interval_t random = T3346_UNPROTECTED;

    if (protection == PROTECTION_UNKNOWN)
        return (interval_t){MIN(SECONDS(seconds), random.earliest), MAX(SECONDS(seconds), random.latest)};
    return protection == PROTECTION_NONE ? random : exactly(SECONDS(seconds));
}

static void
delete_identities(context_t *context, answer_t *answer)
{
    /* The GUTI that the UE used counts, whatever else we believed it to hold. */
    if (guti_is_set(context->guti))
        context->deleted_by = answer;
    context->guti = context->old_guti = (guti_t){0};
    context->guti_certain = context->old_guti_replaced = false;
    context->guti_origin = NULL;
    context->tai_list = NULL;
}

static void
remove_tai(const step_t *step)
{
    const tai_list_t *old = step->context->tai_list;

    if (!old || tai_list_holds(old, step->answer->tai) != TRI_YES)
        return;

    tai_list_t *list = arena_take(step->arena, sizeof *list + old->count * sizeof(tai_t));

    for (size_t i = 0; i < old->count; i++) {
        if (!tai_equal(old->tais[i], step->answer->tai))
            list->tais[list->count++] = old->tais[i];
    }
    step->context->tai_list = list;
}

/* 5.3.7b. In Release 13 any unprotected reject starts T3247, and one that runs is not restarted. */
static void
apply_t3247(step_t *step)
{
    context_t *context = step->context;
    usec_t now = step->event->time;

    if (step->answer->protection == PROTECTION_INTEGRITY || step->answer->reaction.status == STATUS_EU1_UPDATED)
        return;
    if (!context->unprotected_rejects.latest || now - context->unprotected_rejects.latest >= T3247_RANGE.latest)
        context->unprotected_rejects.earliest = now;
    context->unprotected_rejects.latest = now;
    bans_expose_to_t3247(step);
    if (answer_demands(step->answer, DO(START_T3247)) && !timer_may_run(&context->timers[T3247], now))
        backoff_start(step, T3247, T3247_RANGE);
    /* Its expiry makes the USIM valid for non-EPS services too. */
    if (answer_demands(context->combined_barred_by, DO(USIM_INVALID_CS)) && context->combined_barred_by != step->answer)
        context->combined_barred_by = NULL;
}

static void
apply_bans(step_t *step)
{
    const action_t bans[] = {ACTION_USIM_INVALID, ACTION_FORBID_PLMN, ACTION_FORBID_PLMN_GPRS, ACTION_FORBID_TA_ROAMING,
                             ACTION_FORBID_TA_REGIONAL};
    answer_t *answer = step->answer;

    apply_t3247(step);
    /* Of two alternatives the wider is kept; its rule knows that only the TA is certain. */
    for (size_t i = 0; i < G_N_ELEMENTS(bans); i++) {
        if (answer_demands(answer, BIT(bans[i]))) {
            bans_add(step, bans[i]);
            break;
        }
    }
}

/* What holds on every RAT. */
void
shared_waits_and_bans_apply(step_t *step)
{
    apply_bans(step);
    if (answer_demands(step->answer, DO(START_T3346)))
        backoff_start(step, T3346, backoff_duration(step->answer->protection, step->answer->backoff));
}

static void
apply_waits(step_t *step)
{
    context_t *context = step->context;
    answer_t *answer = step->answer;

    if (answer_demands(answer, DO(STOP_T3346)))
        timer_stop(&context->timers[T3346]);

    if (answer_demands(answer, DO(START_T3448)) && nas_is_reject(answer->type))
        backoff_start(step, T3448, backoff_duration(answer->protection, answer->cp_backoff));
    if (answer_demands(answer, DO(START_T3442)))
        backoff_start(step, T3442, exactly(SECONDS(answer->backoff)));
    if (answer_demands(answer, DO(START_T3402)))
        backoff_start(step, T3402, exactly(context_t3402(context, step->settings)));
    if (answer_demands(answer, DO(RETRY)))
        (nas_is_reject(answer->type) ? attempt_fail : attempt_wait)(context, step->settings, step->request, answer);
}

static void
watch_next_step(const step_t *step)
{
    context_t *context = step->context;
    const ue_timer_t *t3346 = &context->timers[T3346];
    usec_t now = step->event->time;

    if (answer_demands(step->answer, DO(ATTACH)) && !timer_may_run(t3346, now) && !context->emergency_pdn)
        context->due[WATCH_ATTACH] = now + plus_margin(step->settings, REACTION_GRACE);
    if (answer_demands(step->answer, DO(START_T3346)) && answer_demands(step->answer, DO(TAU)))
        context->due[WATCH_TAU] = now + plus_margin(step->settings, SECONDS(t3346->latest)) + REACTION_GRACE;
}

static void
enter_state(context_t *context, answer_t *answer)
{
    const reaction_t *reaction = &answer->reaction;
    bool keeps_substate = answer->type == NAS_SERVICE_REJECT && reaction->state == STATE_REGISTERED_NORMAL_SERVICE &&
                          context->resting_state > STATE_REGISTERED_NORMAL_SERVICE;

    if (reaction->state)
        context->state = keeps_substate ? context->resting_state : reaction->state;
    if (reaction->status) {
        context->status = reaction->status;
        context->not_updated_by = reaction->status == STATUS_EU1_UPDATED ? NULL : answer;
    }
    if (!state_is_deregistered(reaction->state))
        return;
    context->deregistered_by = answer;
    context->not_updated_by = context->imsi_attach_due = NULL;
    context->cs_attached = context->isr = TRI_UNKNOWN;
    context->emergency_pdn = false;
    context->has_bearer_list = true;
    context->bearers = 0;
    timer_stop(&context->timers[T3448]);
}

/* Whether the answer demands the action only of some UEs, or only in a case that the capture doesn't show. */
static bool
is_conditional(const answer_t *origin, action_t action)
{
    return origin && reaction_condition(&origin->reaction, origin->cause, action);
}

/* Changes what the UE holds, for every kind of reject, detach and failure. `origin` is NULL if no frame shows it. */
static void
actions_apply(context_t *context, action_set_t actions, answer_t *origin)
{
    if (actions & DO(DELETE_IDENTITIES))
        delete_identities(context, origin);
    if (actions & DO(DELETE_EPLMNS))
        context->eplmns = is_conditional(origin, ACTION_DELETE_EPLMNS) ? NULL : &no_eplmns;
    else if (actions & (DO(FORBID_PLMN_GPRS) | DO(USIM_INVALID) | DO(ATTACH)))
        context->eplmns = NULL; /* some UEs and releases delete the list here */
    if (actions & DO(TAU_IMSI_ATTACH) && !is_conditional(origin, ACTION_TAU_IMSI_ATTACH))
        context->imsi_attach_due = origin;
    if (actions & (DO(NO_COMBINED) | DO(USIM_INVALID_CS)) && !(actions & DO(USIM_INVALID)))
        context->combined_barred_by = origin;
    if (actions & (DO(DISABLE_EUTRA) | DO(AVOID_EUTRA_IN_PLMN)))
        context->eutra_disabled_by = origin;
    if (actions & DO(RESET_ATTEMPT_COUNTER))
        context->attempts = 0;
    if (actions & DO(MAX_ATTEMPT_COUNTER))
        context->attempts = ATTEMPTS_MAX;
}

void
fifth_failure_apply(context_t *context, refusal_t refusal, answer_t *origin)
{
    const handling_t *handling = &fifth_failure_handling[refusal];

    context->state = handling->state;
    context->status = handling->status;
    actions_apply(context, handling->actions, origin);
    if (origin) {
        origin->reaction.state = handling->state;
        origin->reaction.status = handling->status;
        origin->reaction.actions |= handling->actions;
    }
}

void
reaction_apply(step_t *step)
{
    context_t *context = step->context;
    answer_t *answer = step->answer;

    /* The state after a failed attempt depends on the state before it. */
    if (!(answer->type == NAS_TAU_REJECT && answer->reaction.abnormal))
        enter_state(context, answer);
    actions_apply(context, answer->reaction.actions, answer);
    if (answer_demands(answer, DO(REMOVE_TAI)))
        remove_tai(step);
    shared_waits_and_bans_apply(step);
    apply_waits(step);
    watch_next_step(step);
    if (answer->doubts & UNLESS(CONTEXT)) {
        context->state = STATE_UNKNOWN;
        context->status = STATUS_UNKNOWN;
    }
}

static void
count_reject(context_t *context, const event_t *event)
{
    bool repeats = context->rejects.count && context->rejects.type == event->nas.type &&
                   context->rejects.cause == event->nas.cause && event->time - context->rejects.time <= LOOP_GAP_MAX;

    if (!repeats) {
        context->rejects.count = 0;
        context->rejects.first_frame = event->frame;
        context->rejects.type = event->nas.type;
        context->rejects.cause = event->nas.cause;
    }
    context->rejects.count++;
    context->rejects.time = event->time;
}

void
reject_apply(step_t *step)
{
    context_t *context = step->context;
    const nas_message_t *nas = &step->event->nas;

    if (nas->type == NAS_ATTACH_REJECT && nas_has(nas, IE_T3402)) { /* 5.3.6 */
        context->knows_t3402 = step->event->protection == PROTECTION_INTEGRITY && nas_timer(nas, IE_T3402) >= 0;
        context->t3402 = nas_timer(nas, IE_T3402);
    }
    if (!step->request) /* the UE may have been anywhere since we last saw it */
        context->attempts = 0;
    if (step->request && step->request->emergency) /* another try will say so again */
        context->emergency_call = false;
    request_close(step, OUTCOME_REJECTED);
    if (nas_is_reject(nas->type))
        count_reject(context, step->event);
    reaction_apply(step);
    answer_remember(step);
}
