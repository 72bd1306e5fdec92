/* The one state machine that runs all of a UE's procedures.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "procedure/machine.h"

#include "procedure/advance.h"
#include "procedure/attempts.h"
#include "procedure/binding.h"
#include "procedure/connection.h"
#include "procedure/context.h"
#include "procedure/gaps.h"
#include "procedure/gprs.h"
#include "procedure/handlers.h"
#include "procedure/interworking.h"
#include "procedure/modem.h"
#include "procedure/request.h"
#include "procedure/service.h"
#include "procedure/session.h"
#include "procedure/stories.h"
#include "procedure/timing.h"
#include "spec/terms.h"

static const handler_t *const handlers[PROCEDURE_COUNT] = {
    [PROCEDURE_ATTACH] = attach_handlers,
    [PROCEDURE_TAU] = tau_handlers,
    [PROCEDURE_SERVICE] = service_handlers,
    [PROCEDURE_DETACH] = detach_handlers,
    [PROCEDURE_NETWORK_DETACH] = network_detach_handlers,
    [PROCEDURE_AUTHENTICATION] = authentication_handlers,
    [PROCEDURE_SECURITY_MODE] = security_mode_handlers,
    [PROCEDURE_GUTI_REALLOCATION] = guti_reallocation_handlers,
};

static handler_t
handler_of(occasion_t occasion)
{
    return occasion.kind && handlers[occasion.subject] ? handlers[occasion.subject][occasion.kind] : (handler_t){0};
}

static occasion_t
occasion_of(const event_t *event)
{
    switch (event->kind) {
    case EVENT_NAS:
    case EVENT_GPRS:
        return procedure_occasion(event->nas.type, event->direction);

    case EVENT_BEARERS:
        return moment(MOMENT_BEARERS);
    case EVENT_RELEASE:
        return moment(MOMENT_RELEASE);
    case EVENT_EXPIRY:
        return (occasion_t){OCCASION_EXPIRY, event->timer};
    default:
        return (occasion_t){OCCASION_NONE, 0};
    }
}

/* The last answer turns out not to have bound the UE. */
static void
take_back(const step_t *step)
{
    answer_t *answer = step->ue->history.last_answer;

    identity_take_back(&step->ue->identity, answer);
    answer->doubts |= UNLESS(NOT_HEARD);
    lose_track(step);
}

/* The very next NAS COUNT leaves no room for a request that the capture lacks. */
static bool
proves_stray(const ue_t *ue, const event_t *event)
{
    const answer_t *answer = ue->history.last_answer;

    return answer && answer->may_be_stray && event_is_uplink(event) && event->sequence_mask &&
           ue->trace.gap_frame < answer->frame;
}

static bool
repeats_accept(const ue_t *ue, const event_t *event)
{
    const procedure_t *accepted = ue_accepted(ue);
    const answer_t *accept = accepted->accept;

    return event->nas.type == NAS_TAU_ACCEPT && accepted->awaits_complete && !ue_pending(ue)->request &&
           accept->connection == event->connection.id &&
           guti_matches(accept->guti, event->nas.guti.plmn ? event->nas.guti : accept->guti);
}

static void
observe_message(step_t *step)
{
    handler_t handler = handler_of(step->occasion);

    if (step->event->nas.type != NAS_DETACH_REQUEST)
        step->request = request_answered_by(step);
    else if (step->event->direction == DIRECTION_UPLINK)
        stories_observe_detach(step);
    step->resent = repeats_accept(step->ue, step->event);
    step->binding = binding_of(step);
    if (step->resent)
        step->answer = NULL;
    else if (handler.explain)
        handler.explain(step);
    if (step->answer && step->binding.failure && step->binding.failure != FAILS_ASTRAY) {
        step->if_bound = step->answer->reaction;
        step->answer->reaction = binding_reaction(step);
    }
}

void
machine_observe(step_t *step)
{
    const event_t *event = step->event;

    step->occasion = occasion_of(event);
    interworking_observe(step);
    if (event->kind == EVENT_GPRS)
        gprs_observe(step);
    if (event->kind == EVENT_GPRS || event_is_between_messages(event))
        return;
    modem_observe(step);
    gap_observe(step);
    trace_follow_count(&step->ue->trace, event);
    if (proves_stray(step->ue, event))
        take_back(step);
    if (event_is_request(event) || (event->kind == EVENT_RELEASE && !ue_has_left(step->ue, event)))
        service_review(step);
    context_observe(step);
    connection_observe(step);
    if (event_is_request(event))
        request_observe(step);
    else if (event->kind == EVENT_NAS)
        observe_message(step);
}

/* The messages that belong to no procedure. */
static void
apply_single_message(const step_t *step)
{
    ue_t *ue = step->ue;
    const event_t *event = step->event;

    switch (event->nas.type) {
    case NAS_EMM_STATUS: /* 7.4, 7.5: the UE could not take the network's last message */
        if (event->direction != DIRECTION_DOWNLINK && !ue->history.set_aside && ue->history.last_answer &&
            ue->history.is_unconfirmed)
            take_back(step);
        break;
    case NAS_CS_SERVICE_NOTIFICATION:
        ue->radio.paging_frame = event->frame;
        ue->radio.paging_time = event->time;
        break;
    case NAS_EMM_TRANSPORT: /* 5.6.5.3 */
        if (event->direction != DIRECTION_UPLINK)
            timing_stop(step, T3346);
        break;
    default:
        break;
    }
}

/* A procedure that runs beside others lasts from its first message to its next. Requests and ESM keep their own. */
static void
run_procedure(step_t *step)
{
    procedure_t **running = &step->ue->procedures;
    occasion_t occasion = step->occasion;
    handler_t handler = handler_of(occasion);
    bool runs_beside = occasion.kind && procedure_info[occasion.subject].concurrency == RUNS_BESIDE;

    if (!occasion.kind)
        apply_single_message(step);
    else if (!step->resent)
        advance(step, occasion);
    if (runs_beside && occasion.kind == OCCASION_START && !procedures_find(*running, occasion.subject, 0))
        procedures_add(running, step->arena, (procedure_t){.id = occasion.subject, .frame = step->event->frame});
    if (handler.apply)
        handler.apply(step);
    if (runs_beside && occasion.kind != OCCASION_START)
        procedures_end(running, step->arena, procedures_find(*running, occasion.subject, 0));
    session_apply(step);
    interworking_apply(step);
}

/* A message that doesn't bind leaves the UE as it was: its attempt goes on until the guard timer or a release ends it.
 */
static void
set_aside(const step_t *step)
{
    ue_t *ue = step->ue;
    const event_t *event = step->event;
    bool is_accept = nas_is_accept(event->nas.type);
    procedure_t *pending = procedures_pending(ue->procedures);

    /* A UE that acts on it all the same is not to be blamed for what follows from that. */
    ue->sessions.knows_bearers &= !event->nas.esm.type;
    if (pending && event->nas.esm.type)
        pending->bearer_added = true;
    if (is_accept && step->binding.failure != FAILS_STRAY)
        ue->trace.gap_frame = event->frame;
    if (!step->answer)
        return;
    if (step->request && step->request->outcome != OUTCOME_ACCEPTED) { /* the MME did answer, though */
        step->request->outcome = is_accept ? OUTCOME_ACCEPTED : OUTCOME_REJECTED;
        step->request->answer_frame = step->answer->frame;
        reach(step, MOMENT_NO_ANSWER_DUE);
    }

    set_aside_t *kept = arena_new(step->arena, set_aside_t);

    *kept = (set_aside_t){*event, step->request, step->answer, step->if_bound};
    ue->history.set_aside = kept;
    if (step->binding.failure == FAILS_UNPROTECTED &&
        (event->nas.type == NAS_TAU_ACCEPT || event_is_network_detach(event)))
        history_ignore(&ue->history, is_accept ? IGNORE_PLAIN_ACCEPT : IGNORE_PLAIN_DETACH, event->frame);
}

/* The UE's reply shows that it has acted on a message that was set aside, so that message takes effect after all. */
static void
take_up(const step_t *reply)
{
    const set_aside_t *kept = reply->ue->history.set_aside;

    if (!kept || !nas_confirms(&reply->event->nas, kept->event.nas.type))
        return;

    step_t step = *reply;

    step.event = &kept->event;
    step.occasion = occasion_of(step.event);
    step.request = kept->request;
    step.answer = arena_new(step.arena, answer_t);
    *step.answer = *kept->answer;
    step.answer->reaction = kept->reaction;
    step.answer->doubts |= UNLESS(NOT_HEARD);
    step.ue->history.set_aside = NULL;
    run_procedure(&step);
}

static void
apply_message(step_t *step)
{
    bool is_downlink = step->event->direction == DIRECTION_DOWNLINK;

    if (step->binding.failure && is_downlink && !step->resent) {
        set_aside(step);
        return;
    }
    take_up(step);
    if (is_downlink)
        step->ue->history.set_aside = NULL;
    run_procedure(step);
}

static void
apply_expiry(const step_t *step)
{
    procedure_t *accepted = procedures_accepted(step->ue->procedures);
    expiry_t expiry = timer_info[step->event->timer].expiry;

    timing_stop(step, step->event->timer);
    if (expiry == EXPIRY_OVERDUE_COMPLETE && accepted)
        accepted->overdue = true;
    if (expiry == EXPIRY_FAILS_ATTEMPT && ue_in_tau(step->ue)) /* 5.5.3.2.6 c */
        attempt_fail(step, ue_pending(step->ue)->request, NULL);
}

void
machine_apply(step_t *step)
{
    trace_t *trace = &step->ue->trace;
    const event_t *event = step->event;
    bool is_message = event->kind == EVENT_NAS || event->kind == EVENT_UNREADABLE;

    context_follow(step);
    if (event_is_between_messages(event)) {
        (event->kind == EVENT_EXPIRY ? apply_expiry : gap_apply)(step);
        return;
    }
    if (is_message && (event->misdirected || ue_has_left(step->ue, event)))
        lose_track(step); /* probably unheard, but we can't be sure where the UE is */
    else if (event->kind == EVENT_GPRS)
        gprs_apply(step);
    else if (event->kind == EVENT_UNREADABLE)
        gap_apply(step);
    else if (event->kind == EVENT_NAS)
        apply_message(step);
    connection_apply(step);
    /* 7.5: a UE may ignore an Accept with a reserved result, or make the best of it. */
    if (event->doubts & UNLESS(OTHER_UE) || nas_has_reserved_result(&event->nas))
        lose_track(step);
    timing_guard(step);
    if (event_is_uplink(event) && !event->provisional) {
        trace->uplink_frame = event->frame;
        trace->uplink_time = event->time;
    }
    trace->frame = event->frame;
    if (step->answer && event->system == SYSTEM_5GS)
        step->answer->reaction.clause = clause_of_5gs(step->answer->reaction.clause, "TS 24.501");
}

timer_id_t
machine_overdue(const ue_t *ue, const event_t *event)
{
    for (const ue_timer_t *timer = ue->timers; timer; timer = timer->next) {
        if (timer->id >= TIMER_COUNT && timer_latest_end(timer) <= event->time && !timing_fulfils(event, timer->id))
            return timer->id;
    }
    return TIMER_AND_WAIT_COUNT;
}
