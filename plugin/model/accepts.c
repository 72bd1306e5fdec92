/* The network accepts a request or assigns a GUTI (TS 24.301 5.4.1, 5.5.1.2.4, 5.5.3.2.4, 5.5.3.3.4, 5.6.1.4).
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "model/procedures.h"

static bool
is_lifted_by_tai_list(const step_t *step, const ban_t *ban)
{
    return (ban->action == ACTION_FORBID_TA_ROAMING || ban->action == ACTION_FORBID_TA_REGIONAL) &&
           tai_list_holds(step->answer->tai_list, ban->origin->tai) == TRI_YES;
}

static bool
is_lifted_by_registration(const step_t *step, const ban_t *ban)
{
    tai_t here = step->answer->tai;

    if (ban->action == ACTION_USIM_INVALID || !here.plmn)
        return true;
    if (ban->action == ACTION_FORBID_PLMN || ban->action == ACTION_FORBID_PLMN_GPRS)
        return ban->origin->tai.plmn == here.plmn;
    return tai_equal(ban->origin->tai, here);
}

/* 5.5.3.2.4 and 5.5.3.3.4.2. A UE need not understand an element that its request didn't invite. */
bool
accept_needs_complete(const step_t *step)
{
    const nas_message_t *nas = &step->event->nas;
    const request_t *request = step->request;

    if (nas->type == NAS_ATTACH_ACCEPT || nas_has(nas, IE_IDENTITY) || nas->new_tmsi)
        return true;
    if (!request)
        return false;
    if (nas_has(nas, IE_IMSI_OFFSET) && request_has(request, IE_IMSI_OFFSET))
        return true;
    return (nas_has(nas, IE_RADIO_CAPABILITY_ID) || nas->deletes_radio_capability_ids) &&
           request_has(request, IE_UE_NETWORK_CAPABILITY) &&
           context_supports(step->context, CAPABILITY_RACS) == TRI_YES &&
           context_mode(step->context, step->settings) != MODE_NB_S1;
}

void
guti_assign(step_t *step)
{
    context_t *context = step->context;
    answer_t *answer = step->answer;

    if (answer_demands(answer, DO(STORE_GUTI))) {
        if (!guti_matches(answer->guti, context->guti))
            context->old_guti = context->guti;
        else if (!guti_is_set(context->old_guti) || guti_matches(answer->guti, context->old_guti))
            context->old_guti = (guti_t){0};
        context->guti = answer->guti;
        context->guti_origin = answer;
        context->guti_certain = true;
        context->old_guti_replaced = context->shares_guti = false;
    }
    if (answer->tai_list) {
        context->tai_list = answer->tai_list;
        bans_remove(step, is_lifted_by_tai_list);
    }
}

/* 5.3.5, 5.3.6, 5.3.17 */
static void
store_timer_values(const step_t *step)
{
    context_t *context = step->context;
    const nas_message_t *nas = &step->event->nas;
    bool extended = nas_has(nas, IE_T3412_EXTENDED) && nas_timer(nas, IE_T3412_EXTENDED) != TIMER_DEACTIVATED;

    if (extended || nas_has(nas, IE_T3412)) {
        int32_t value = nas_timer(nas, extended ? IE_T3412_EXTENDED : IE_T3412);

        context->t3412 = MAX(value, 0);
        context->t3412_origin = step->answer;
        /* A UE without extended timers reads only the ordinary element. */
        context->knows_t3412 = !extended || (step->request && step->request->extended_periodic_timers) ||
                               (step->request && request_is_periodic(step->request));
    }
    if (nas_has(nas, IE_T3402) || (step->request && !request_is_periodic(step->request))) {
        bool given = nas_has(nas, IE_T3402) && nas_timer(nas, IE_T3402) != TIMER_DEACTIVATED;

        context->knows_t3402 = true;
        context->t3402 = given ? nas_timer(nas, IE_T3402) : (int32_t)(T3402_DEFAULT / G_USEC_PER_SEC);
    } else if (!step->request) {
        context->knows_t3402 = false;
    }
    step->answer->t3402 = context->knows_t3402 ? context->t3402 : -1;
    context->power_saving = nas_has(nas, IE_T3324) && nas_timer(nas, IE_T3324) != TIMER_DEACTIVATED;
    context->t3324 = nas_timer(nas, IE_T3324);
    context->t3447 = context_supports(context, CAPABILITY_SERVICE_GAP) == TRI_NO ? 0 : MAX(nas_timer(nas, IE_T3447), 0);
    if (!context->t3447)
        timer_stop(&context->timers[T3447]);
}

/* No clause stops T3346 when the network serves a request, but it would be unfair to hold the UE to it. */
static void
end_backoffs(step_t *step)
{
    timer_stop(&step->context->timers[T3346]);
    if (!step->answer)
        return;
    timer_stop(&step->context->timers[T3448]);
    if (answer_demands(step->answer, DO(START_T3448)))
        backoff_start(step, T3448, exactly(SECONDS(step->answer->cp_backoff)));
}

static void
await_complete(const step_t *step)
{
    context_t *context = step->context;
    const event_t *event = step->event;
    interval_t t3450 = t3450_value(context_mode(context, step->settings));

    context->accepted.awaits_complete = true;

    context->accepted.sends += context->accepted.sends < UINT8_MAX;
    timer_start(&context->timers[T3450], event, t3450, context->accepted.answer);
    /* The earlier ones may have been lost on the radio, unless this is the UE's own log. */
    if (!context->accepted.overdue && !(context->due[WATCH_COMPLETE] && vantage_is_log(event->vantage)))
        context->due[WATCH_COMPLETE] = event->time + plus_margin(step->settings, t3450.latest);
    context->due[WATCH_RESEND] = context->accepted.sends == 1 && event->vantage == VANTAGE_S1
                                     ? event->time + plus_margin(step->settings, 2 * t3450.latest)
                                     : 0;
}

/* 5.5.3.2.4: the active flag asks for the user plane. */
static bool
owes_bearers(const step_t *step)
{
    const context_t *context = step->context;
    const request_t *request = step->request;

    return request && request->active && request->from_idle == TRI_YES && !context->signalling.has_bearers &&
           !(context->has_bearer_list && !context->bearers) && context_mode(context, step->settings) != MODE_NB_S1 &&
           context_supports(context, CAPABILITY_CP_CIOT) != TRI_YES;
}

/* 5.5.1.2.4 and 5.5.3.2.4: the UE drops the PLMNs that it has forbidden, though only once an emergency is over. */
static void
store_eplmns(const step_t *step, bool in_emergency)
{
    const plmn_list_t *given = step->answer->eplmns;

    step->context->eplmns = given ? given : &no_eplmns;
    if (!given || !step->context->bans)
        return;

    plmn_list_t *kept = arena_take(step->arena, sizeof *kept + given->count * sizeof(plmn_t));

    for (size_t i = 0; i < given->count; i++) {
        if (!bans_hold_plmn(step->context, given->plmns[i]))
            kept->plmns[kept->count++] = given->plmns[i];
    }
    if (!in_emergency)
        step->context->eplmns = step->answer->eplmns = kept;
    else if (kept->count < given->count)
        step->context->eplmns = NULL;
}

static void
register_ue(step_t *step)
{
    context_t *context = step->context;
    const nas_message_t *nas = &step->event->nas;
    answer_t *answer = step->answer;
    bool in_emergency = (step->request && step->request->emergency) || context->emergency_pdn;

    context->deregistered_by = context->not_updated_by = context->imsi_attach_due = NULL;
    context->deleted_by = context->eutra_disabled_by = NULL;
    context->detach_frame = 0;
    context->tau_owed = false;
    context->cs_attached = tri(nas_is_combined(nas));
    context->isr = tri(nas->type == NAS_TAU_ACCEPT && nas->subtype & RESULT_ISR);
    if (nas_is_combined(nas))
        context->combined_barred_by = NULL;
    if (answer->tai.plmn)
        context->last_visited_tai = answer->tai;
    if (nas_has(nas, IE_BEARER_STATUS)) {
        context->bearers = context->has_bearer_list ? context->bearers & nas->bearers : nas->bearers;
        context->has_bearer_list = true;
    }
    if (!in_emergency)
        bans_remove(step, is_lifted_by_registration);
    store_eplmns(step, in_emergency);
    if (context->rejects.type == (nas->type == NAS_TAU_ACCEPT ? NAS_TAU_REJECT : NAS_ATTACH_REJECT))
        context->rejects.count = 0;
    timer_stop(&context->timers[T3402]);
    timer_stop(&context->timers[T3411]);
    timer_stop(&context->timers[T3442]);
}

void
accept_apply(step_t *step)
{
    context_t *context = step->context;
    const event_t *event = step->event;

    if (step->resent) {
        await_complete(step);
        return;
    }
    request_close(step, OUTCOME_ACCEPTED);

    /* Without the request we can't tell which messages went before, nor what they changed. */
    if (!step->request)
        context->attempts = 0;
    register_ue(step);
    guti_assign(step);
    store_timer_values(step);
    end_backoffs(step);
    reaction_apply(step);
    answer_remember(step);
    if (event->nas.type != NAS_TAU_ACCEPT)
        return;
    if (context->ignore != IGNORE_ABORTED_TAU)
        context->ignore = IGNORE_NOTHING;
    context->accepted = (accepted_t){.answer = step->answer};
    if (context->ignore == IGNORE_ABORTED_TAU)
        context->state = STATE_UNKNOWN;
    else if (answer_demands(step->answer, DO(SEND_COMPLETE)))
        await_complete(step);
    if (owes_bearers(step))
        context->due[WATCH_BEARERS] = event->time + plus_margin(step->settings, BEARER_GRACE);
}

void
complete_apply(step_t *step)
{
    context_t *context = step->context;
    bool unexplained = step->event->nas.type == NAS_GUTI_REALLOCATION_COMPLETE
                           ? !context->guti_origin || context->guti_origin->type != NAS_GUTI_REALLOCATION_COMMAND
                           : context->pending.request || !context->last_answer;

    /* It answers a message that we didn't see. */
    if (unexplained) {
        context_forget(context);
        return;
    }
    if (step->event->nas.type != NAS_GUTI_REALLOCATION_COMPLETE)
        context->last_answer->surely_heard = true;
    context->old_guti_replaced = context->guti_origin && guti_is_set(context->old_guti);
    context->accepted.awaits_complete = false;
    context->due[WATCH_COMPLETE] = context->due[WATCH_RESEND] = 0;
    context->ignore = IGNORE_NOTHING;
    timer_stop(&context->timers[T3450]);
}

void
service_succeed(step_t *step)
{
    context_t *context = step->context;
    const request_t *pending = context->pending.request;

    if (pending && !nas_is_service_request(pending->type))
        return;
    step->request = context->pending.request;
    request_close(step, OUTCOME_ACCEPTED);
    end_backoffs(step);
    context->deregistered_by = NULL;
    context->detach_frame = 0;
    if (context->rejects.type == NAS_SERVICE_REJECT)
        context->rejects.count = 0;
    if (context->state == STATE_SERVICE_REQUEST_INITIATED)
        context->state = context->resting_state == STATE_REGISTERED_ATTEMPTING_TO_UPDATE_MM
                             ? context->resting_state
                             : STATE_REGISTERED_NORMAL_SERVICE;
}
