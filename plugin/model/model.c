/* Hands each event to the part of the model that deals with it.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "model/model.h"

#include "model/procedures.h"

void
model_observe_sequence(context_t *context, const event_t *event)
{
    if (!event_is_uplink(event) || event->provisional)
        return;

    bool names_context = event->kind == EVENT_NAS && nas_has(&event->nas, IE_KSI);
    uint8_t mask = event->sequence_mask & context->sequence_mask;
    bool next = mask && ((event->sequence - context->sequence) & mask) == 1;

    /* 4.4.3.1: each protected uplink takes the next number, wherever it goes. A new context starts at 0. */
    if (event->sequence_mask ? !next && event->header != HEADER_NEW_CONTEXT_CIPHERED : event_is_request(event))
        context->gap_frame = event->frame;
    if (names_context && context->has_ksi && event->nas.ksi != context->ksi)
        context->gap_frame = event->frame;
    if (names_context) {
        context->has_ksi = true;
        context->ksi = event->nas.ksi;
    }
    if (event->sequence_mask) {
        context->sequence = event->sequence;
        context->sequence_mask = event->sequence_mask;
    }
}

/* The last answer turns out not to have bound the UE, which therefore still holds its GUTI. */
static void
take_back(context_t *context)
{
    answer_t *answer = context->last_answer;

    if (context->guti_origin == answer && guti_is_set(context->old_guti)) {
        context->guti = context->old_guti;
        context->old_guti = answer->guti;
    } else if (context->deleted_by == answer) {
        context->guti = answer->guti;
    }
    answer->doubts |= UNLESS(NOT_HEARD);
    context_forget(context);
}

/* The very next NAS COUNT leaves no room for a request that the capture lacks. */
static bool
proves_stray(const context_t *context, const event_t *event)
{
    const answer_t *answer = context->last_answer;

    return answer && answer->may_be_stray && event_is_uplink(event) && event->sequence_mask &&
           context->gap_frame < answer->frame;
}

void
model_observe(step_t *step)
{
    if (step->event->kind == EVENT_GPRS) {
        gprs_observe(step);
        return;
    }
    model_observe_sequence(step->context, step->event);
    if (proves_stray(step->context, step->event))
        take_back(step->context);
    signalling_observe(step);
    if (event_is_request(step->event))
        request_observe(step);
    else if (step->event->kind == EVENT_NAS)
        answer_observe(step);
}

static void
apply_esm(step_t *step)
{
    context_t *context = step->context;
    const nas_message_t *nas = &step->event->nas;
    bool is_emergency_answer = context->emergency_pdn && nas->esm.transaction == context->emergency_transaction;

    switch (nas->esm.type) {
    case NAS_PDN_CONNECTIVITY_REQUEST:
        if (nas->esm.emergency) {
            context->emergency_pdn = true;
            context->emergency_transaction = nas->esm.transaction;
            context->emergency_bearer = 0;
        }
        break;
    case NAS_PDN_CONNECTIVITY_REJECT:
        if (is_emergency_answer && !context->emergency_bearer)
            context->emergency_pdn = false;
        break;
    case NAS_ACTIVATE_DEFAULT_BEARER:
    case NAS_ACTIVATE_DEDICATED_BEARER:
        if (is_emergency_answer && !context->emergency_bearer)
            context->emergency_bearer = nas->esm.bearer;
        context->bearers |= (uint16_t)BIT(nas->esm.bearer);
        context->pending.bearer_added = true;
        break;
    case NAS_DEACTIVATE_BEARER:
        if (nas->esm.bearer == context->emergency_bearer)
            context->emergency_pdn = false;
        context->bearers &= (uint16_t)~BIT(nas->esm.bearer);
        break;
    default:
        break;
    }
}

static void
apply_guti_reallocation(step_t *step)
{
    context_t *context = step->context;

    if (context_in_tau(context)) { /* 5.5.3.2.6 g */
        context->ignore = IGNORE_GUTI_REALLOCATION;
        context->ignore_frame = step->event->frame;
        context->guti_certain = false;
        return;
    }
    context->ignore = IGNORE_NOTHING;
    guti_assign(step);
}

static void
apply_emm(step_t *step)
{
    context_t *context = step->context;
    const event_t *event = step->event;

    switch (event->nas.type) {
    case NAS_ATTACH_ACCEPT:
    case NAS_TAU_ACCEPT:
        accept_apply(step);
        break;
    case NAS_SERVICE_ACCEPT:
        service_succeed(step);
        break;
    case NAS_ATTACH_COMPLETE:
    case NAS_TAU_COMPLETE:
    case NAS_GUTI_REALLOCATION_COMPLETE:
        complete_apply(step);
        break;
    case NAS_ATTACH_REJECT:
    case NAS_TAU_REJECT:
    case NAS_SERVICE_REJECT:
    case NAS_AUTHENTICATION_REJECT:
        reject_apply(step);
        break;
    case NAS_DETACH_REQUEST:
        (event->direction == DIRECTION_UPLINK ? detach_by_ue_apply : detach_by_network_apply)(step);
        break;
    case NAS_DETACH_ACCEPT:
        detach_accept_apply(step);
        break;
    case NAS_GUTI_REALLOCATION_COMMAND:
        apply_guti_reallocation(step);
        break;
    case NAS_SECURITY_MODE_COMMAND:
        context->has_ksi = true;
        context->ksi = event->nas.ksi;
        context->pending.secured = true;
        break;
    case NAS_SECURITY_MODE_COMPLETE:
    case NAS_AUTHENTICATION_REQUEST:
    case NAS_AUTHENTICATION_RESPONSE:
        context->pending.secured = true;
        break;
    case NAS_AUTHENTICATION_FAILURE: /* 5.4.2.7: T3430 stands still meanwhile */
    case NAS_SECURITY_MODE_REJECT:   /* 5.4.3.5: the MME gives up */
        context->pending.obscured = true;
        context->due[WATCH_ANSWER] = 0;
        break;
    case NAS_EMM_STATUS:
        if (event->direction != DIRECTION_DOWNLINK && !context->set_aside && context->last_answer &&
            context->last_answer_unconfirmed)
            take_back(context); /* 7.4, 7.5 */
        break;
    case NAS_CS_SERVICE_NOTIFICATION:
        context->paging_frame = event->frame;
        context->paging_time = event->time;
        break;
    case NAS_EMM_TRANSPORT: /* 5.6.5.3 */
        if (event->direction != DIRECTION_UPLINK)
            timer_stop(&context->timers[T3346]);
        break;
    default:
        break;
    }
}

/* A message that doesn't bind leaves the UE as it was: its attempt goes on until the guard timer or a release ends it.
 */
static void
set_aside(step_t *step)
{
    context_t *context = step->context;
    const event_t *event = step->event;
    bool is_accept = nas_is_accept(event->nas.type);

    if (!step->answer)
        return;
    if (step->request && step->request->outcome != OUTCOME_ACCEPTED) { /* the MME did answer, though */
        step->request->outcome = is_accept ? OUTCOME_ACCEPTED : OUTCOME_REJECTED;
        step->request->answer_frame = step->answer->frame;
        context->due[WATCH_ANSWER] = 0;
    }
    /* A UE that acts on it all the same is not to be blamed for what follows from that. */
    if (is_accept && step->binding.failure != FAILS_STRAY)
        context->gap_frame = event->frame;

    set_aside_t *kept = arena_new(step->arena, set_aside_t);

    *kept = (set_aside_t){*event, step->request, step->answer, step->if_bound};
    context->set_aside = kept;
    if (step->binding.failure == FAILS_UNPROTECTED &&
        (event->nas.type == NAS_TAU_ACCEPT || event_is_network_detach(event))) {
        context->ignore = is_accept ? IGNORE_PLAIN_ACCEPT : IGNORE_PLAIN_DETACH;
        context->ignore_frame = event->frame;
    }
}

/* The UE's reply shows that it has acted on a message that was set aside, so that message takes effect after all. */
static void
take_up(const step_t *reply)
{
    const set_aside_t *kept = reply->context->set_aside;

    if (!kept || !nas_confirms(&reply->event->nas, kept->event.nas.type))
        return;

    step_t step = *reply;

    step.event = &kept->event;
    step.request = kept->request;
    step.answer = arena_new(step.arena, answer_t);
    *step.answer = *kept->answer;
    step.answer->reaction = kept->reaction;
    step.answer->doubts |= UNLESS(NOT_HEARD);
    step.context->set_aside = NULL;
    apply_emm(&step);
    apply_esm(&step);
    bearers_follow(step.context, &kept->event.nas);
}

static void
apply_nas(step_t *step)
{
    const event_t *event = step->event;

    if (step->binding.failure && event->direction == DIRECTION_DOWNLINK && !step->resent) {
        set_aside(step);
        step->context->has_bearer_list &= !event->nas.esm.type;
        step->context->pending.bearer_added |= event->nas.esm.type != 0;
        return;
    }
    take_up(step);
    if (event->direction == DIRECTION_DOWNLINK)
        step->context->set_aside = NULL;
    (nas_is_request(event->nas.type) ? request_apply : apply_emm)(step);
    apply_esm(step);
    bearers_follow(step->context, &event->nas);
}

static void
apply_unreadable(step_t *step)
{
    context_t *context = step->context;

    if (step->event->direction != DIRECTION_UPLINK) {
        context_forget(context);
        return;
    }
    /* The UE's own message lifts no ban, but it may have been any request, Complete or detach. */
    context->unreadable_frame = step->event->frame;
    context->state = context->resting_state = STATE_UNKNOWN;
    context->pending.obscured = context->tau_owed = true;
    context->accepted = (accepted_t){0};
    context->ignore = IGNORE_NOTHING;
    context->last_answer_fresh = false;
    for (watch_t watch = 0; watch < WATCH_COUNT; watch++)
        context->due[watch] = 0;
}

void
model_apply(step_t *step)
{
    context_t *context = step->context;
    const event_t *event = step->event;
    bool is_message = event->kind == EVENT_NAS || event->kind == EVENT_UNREADABLE;

    if (is_message && (event->misdirected || context_has_left(context, event))) {
        context_forget(context); /* probably unheard, but we can't be sure where the UE is */
    } else if (event->kind == EVENT_GPRS) {
        gprs_apply(step);
    } else if (event->kind == EVENT_UNREADABLE) {
        apply_unreadable(step);
    } else if (event->kind == EVENT_NAS) {
        apply_nas(step);
    }
    signalling_apply(step);

    if (event->doubts & UNLESS(OTHER_UE))
        context_forget(context);
    if (event_is_uplink(event)) {
        context->uplink_frame = event->frame;
        context->uplink_time = event->time;
    }
    context->frame = event->frame;
}

void
model_expire(context_t *context, const settings_t *settings, watch_t watch)
{
    context->due[watch] = 0;
    if (watch == WATCH_COMPLETE)
        context->accepted.overdue = true;
    if (watch == WATCH_ANSWER && context_in_tau(context)) /* 5.5.3.2.6 c */
        attempt_fail(context, settings, context->pending.request, NULL);
}

bool
model_fulfils(const event_t *event, watch_t watch)
{
    bool may_be_any_uplink = event->kind == EVENT_UNREADABLE && event->direction != DIRECTION_DOWNLINK;

    switch (watch) {
    case WATCH_COMPLETE:
        return may_be_any_uplink || event_is(event, NAS_TAU_COMPLETE);
    case WATCH_RESEND:
        return event->kind != EVENT_OTHER;
    case WATCH_PERIODIC: /* it was on another RAT */
        return event->kind == EVENT_GPRS || (event_is_request(event) && event_is_from_other_rat(event));
    case WATCH_BEARERS:
        return event->kind == EVENT_BEARERS;
    case WATCH_ATTACH:
    case WATCH_TAU:
        return may_be_any_uplink || event_is_request(event) || event->kind == EVENT_GPRS;
    default:
        return false;
    }
}
