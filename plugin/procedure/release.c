/* The end of a connection, and of the request that it leaves unanswered (TS 24.301 5.3.1.2, 5.5.3.2.6).
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "procedure/release.h"

#include "procedure/advance.h"
#include "procedure/answer.h"
#include "procedure/attempts.h"
#include "procedure/obey.h"
#include "procedure/service.h"

/* `resting` is the state that a request other than an attach or a TAU leaves the UE in. */
static reaction_t
extended_wait_reaction(const request_t *request, bool starts_t3448, emm_state_t resting)
{
    action_set_t actions = starts_t3448 ? DO(START_T3448) : DO(START_T3346) | DO(RESET_ATTEMPT_COUNTER);

    if (request->type == NAS_TAU_REQUEST)
        return (reaction_t){.actions = actions,
                            .clause = "TS 24.301 5.5.3.2.6 k",
                            .state = STATE_REGISTERED_ATTEMPTING_TO_UPDATE,
                            .status = STATUS_EU2_NOT_UPDATED};
    if (request->type == NAS_ATTACH_REQUEST)
        return (reaction_t){
            .actions = actions, .clause = "TS 24.301 5.5.1.2.6 l", .state = STATE_DEREGISTERED_ATTEMPTING_TO_ATTACH};
    return (reaction_t){.actions = actions, .clause = "TS 24.301 5.6.1.6 l", .state = resting};
}

/* 5.5.3.2.6 k and ka, and their like for attach and service request. Returns whether the wait time binds this UE. */
static bool
apply_extended_wait(step_t *step, request_t *request)
{
    ue_t *ue = step->ue;
    const event_t *event = step->event;
    bool narrowband = ue_mode(ue, step->settings) == MODE_NB_S1;
    bool low_priority = request->low_priority || event->connection.access == ACCESS_DELAY_TOLERANT;
    tri_t t3448 = event->wait_for_cp_data && request->type != NAS_ATTACH_REQUEST
                      ? ue_supports(ue, CAPABILITY_CP_BACKOFF)
                      : TRI_NO;

    if (!event->extended_wait || t3448 == TRI_UNKNOWN || !(narrowband || (low_priority && !event->wait_for_cp_data)))
        return false;
    step->request = request;
    request->low_priority = low_priority;
    if (request->type)
        reach(step, MOMENT_ABORTED);

    answer_t *answer = answer_new(step);

    answer->protection = PROTECTION_INTEGRITY; /* the UE takes the value as it is */
    answer->backoff = answer->cp_backoff = event->extended_wait;
    answer->reaction = extended_wait_reaction(request, t3448 == TRI_YES, ue->registration.state);
    /* A lost answer would have ended the procedure, and then the wait time is ignored. */
    if (event->release != RELEASE_REFUSED)
        answer->doubts |= UNLESS(UNSEEN);
    obey(step);
    return true;
}

/* A log of RRC alone never shows the request that RRC refused to carry. */
static void
refuse_unseen_request(step_t *step)
{
    const event_t *event = step->event;
    request_t *request = arena_new(step->arena, request_t);

    *request = (request_t){.time = event->time, .frame = event->frame, .connection = event->connection};
    apply_extended_wait(step, request);
    step->request = NULL;
}

/* 5.5.3.2.6 b. Only the UE's own log shows when the connection ended for the UE. */
static void
count_as_failure(step_t *step, request_t *request)
{
    ue_t *ue = step->ue;
    bool is_timed = step->event->vantage == VANTAGE_UE && timer_remaining(ue_timer(ue, T3430), step->event->time) > 0;
    answer_t *origin = is_timed ? answer_new(step) : NULL;

    if (origin) {
        origin->request = request;
        origin->reaction = (reaction_t){.actions = DO(RETRY), .clause = "TS 24.301 5.5.3.2.6 b"};
        origin->doubts |= UNLESS(UNSEEN);
    }
    attempt_fail(step, request, origin);
    if (origin)
        history_note_answer(&ue->history, origin, ue->registration.attempts);
}

static bool
gave_mme_no_chance(const step_t *step, const request_t *request)
{
    const event_t *event = step->event;

    return event->release != RELEASE_BY_MME && (event->release != RELEASE_BY_RAN || event->vantage == VANTAGE_S1) &&
           event->time - request->time < t3430_value(ue_mode(step->ue, step->settings)).earliest;
}

/* 5.5.3.2.6 a and b: the connection ends before the answer. */
static void
abandon_request(step_t *step)
{
    const event_t *event = step->event;
    procedure_t *pending = procedures_pending(step->ue->procedures);

    if ((!pending || pending->failed) && event->release == RELEASE_REFUSED && event->extended_wait)
        refuse_unseen_request(step);
    if (!pending || pending->failed || pending->obscured)
        return;

    request_t *request = pending->request;

    if (request_is_cs_fallback(request) && event->release == RELEASE_ELSEWHERE) { /* 5.6.1.4.1 */
        service_succeed(step);
        reach(step, MOMENT_FELL_BACK);
        return;
    }
    if (gave_mme_no_chance(step, request))
        reach(step, MOMENT_NO_ANSWER_DUE);
    if (apply_extended_wait(step, request))
        reach(step, MOMENT_NO_ANSWER_DUE);
    else if (pending->id == PROCEDURE_SERVICE || event->release == RELEASE_REFUSED)
        reach(step, MOMENT_ABORTED);
    else if (event->release == RELEASE_ELSEWHERE || request->provisional)
        lose_track(step);
    else
        count_as_failure(step, request);
    pending->failed = true;
    reach(step, MOMENT_FAILED);
}

static bool
is_orderly(release_t release)
{
    return release == RELEASE_BY_MME || release == RELEASE_BY_RAN || release == RELEASE_LOAD_BALANCING;
}

/* The connection neither served the UE nor compared its bearers with the MME's. */
static bool
left_bearers_unchecked(const ue_t *ue, const event_t *release)
{
    const answer_t *last = ue->history.last_answer;

    if (ue_pending(ue)->request)
        return true;
    if (!last || last->connection != release->connection.id)
        return false;
    return nas_is_reject(last->type) ||
           (last->type == NAS_TAU_ACCEPT && !(last->request && request_has(last->request, IE_BEARER_STATUS)));
}

static void
close_connection(const step_t *step)
{
    ue_t *ue = step->ue;
    const event_t *event = step->event;
    signalling_t *signalling = &ue->signalling;

    ue->sessions.in_step &= is_orderly(event->release);
    signalling->open = signalling->seen_from_start = signalling->mme_protects = signalling->ue_ciphers = false;
    signalling->secure_frame = 0;
    signalling->serves_request = false;
    ue->radio.last_release = event->release;
    ue->radio.released = event->connection.id;
    ue->sessions.settled = ue->sessions.in_step && (ue->sessions.settled || !left_bearers_unchecked(ue, event));
    ue->history.ignore = IGNORE_NOTHING;
    drop_accepted(step);
    reach(step, MOMENT_RELEASE);
    if (event->release == RELEASE_ELSEWHERE)
        ue->trace.gap_frame = event->frame;
    else if (event->release != RELEASE_REFUSED)
        reach(step, MOMENT_IDLE);
}

void
release_apply(step_t *step)
{
    ue_t *ue = step->ue;
    const event_t *event = step->event;
    answer_t *last = ue->history.last_answer;
    bool carried_last = last && last->connection == event->connection.id;
    bool may_be_lost = carried_last && !last->surely_heard && event->vantage != VANTAGE_UE &&
                       event->time - last->time <= LOSS_REPORT_MAX &&
                       (event->release == RELEASE_RADIO_LOST || event->release == RELEASE_ELSEWHERE);

    if (ue_has_left(ue, event)) {
        if (may_be_lost)
            last->doubts |= UNLESS(NOT_HEARD);
        return;
    }
    if (carried_last)
        last->release_time = event->time;
    if (!ue->signalling.open && event->release != RELEASE_REFUSED)
        return;
    if (may_be_lost && ue->history.is_unconfirmed)
        lose_track(step);
    abandon_request(step);
    close_connection(step);
}
