/* What an attach, a TAU and a service request have in common (TS 24.301 5.5.1.2.2, 5.5.3.2.2, 5.6.1.2).
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "procedure/request.h"

#include "procedure/advance.h"
#include "procedure/attempts.h"
#include "procedure/backoff.h"
#include "procedure/binding.h"
#include "procedure/interworking.h"
#include "procedure/stories.h"
#include "procedure/timing.h"

/* 5.5.3.1. Our count must never exceed the UE's, so it restarts wherever the UE's may have. */
static void
review_attempts(step_t *step)
{
    ue_t *ue = step->ue;
    const event_t *event = step->event;
    const procedure_t *pending = ue_pending(ue);
    request_t *earlier = pending->request;

    if (earlier && !pending->failed && !pending->obscured && !earlier->provisional &&
        earlier->type == event->nas.type && pending->id != PROCEDURE_SERVICE &&
        event->time - earlier->time >= less_margin(step->settings, T3411_VALUE))
        attempt_fail(step, earlier, NULL);

    const ue_timer_t *t3411 = ue_timer(ue, T3411);
    const ue_timer_t *t3402 = ue_timer(ue, T3402);
    /* Without a NAS COUNT, only its timing shows that nothing came before this request. */
    bool is_prompt =
        event->protection == PROTECTION_NONE && event->time - t3411->start <= plus_margin(step->settings, T3411_VALUE);

    if (t3411->frame && (timer_surely_runs(t3411, event->time, step->settings) ||
                         (ue->trace.gap_frame > t3411->frame && event->vantage != VANTAGE_NAS && !is_prompt) ||
                         event->time - t3411->start >= less_margin(step->settings, ue_t3402(ue, step->settings))))
        ue->registration.attempts = 0;
    /* A TAU that doesn't wait for T3402 leaves the counter at five. */
    step->keeps_counter = event->nas.type == NAS_TAU_REQUEST && ue->trace.gap_frame < t3402->frame &&
                          timer_surely_runs(t3402, event->time, step->settings) &&
                          !urgent_exemption(ue, event, t3402->frame) && event->vantage != VANTAGE_NAS;
}

/* T3346 let the last request through, and we saw no answer. One that we missed may have stopped or shortened it. */
static bool
may_have_missed_answer(const ue_t *ue)
{
    const request_t *request = ue_pending(ue)->request;
    uint32_t since = ue_timer(ue, T3346)->frame;

    return request && since && request->frame > since && !request->provisional &&
           (request->t3346_exemption || request->connection.access == ACCESS_UNKNOWN);
}

static bool
changes_settings(const ue_t *ue, const nas_message_t *nas)
{
    return (nas_has(nas, IE_DRX) && ue->abilities.has_drx && nas->drx != ue->abilities.drx) ||
           (nas_has(nas, IE_BEARER_STATUS) && (!ue->sessions.knows_bearers || ue->sessions.bearers & ~nas->bearers));
}

static void
describe(request_t *request, const ue_t *ue, const event_t *event)
{
    const nas_message_t *nas = &event->nas;
    uint32_t known_print = ue->abilities.capability_print;
    bool new_capability = nas->capability_print && known_print && nas->capability_print != known_print;
    bool follows_paging =
        ue->radio.paging_frame > ue->trace.uplink_frame && event->time - ue->radio.paging_time <= PAGING_ANSWER_MAX;

    *request = (request_t){
        .time = request->frame ? request->time : event->time,
        .frame = request->frame ? request->frame : event->frame,
        .present = nas->present,
        .connection = event->connection,
        .type = nas->type,
        .bearers = nas->bearers,
        .subtype = nas->subtype,
        .registration_type = nas->n1.registration_type,
        .from_idle = event->from_idle,
        .protection = event->protection,
        .active = nas->type == NAS_TAU_REQUEST && nas->flag,
        .combined = nas_is_combined(nas),
        .emergency = event_is_emergency(event),
        .paged = event_answers_paging(event) || follows_paging,
        .low_priority = nas->low_priority || event->connection.access == ACCESS_DELAY_TOLERANT,
        .from_other_rat = event_is_from_other_rat(event),
        .from_5g = nas->from_5g,
        .from_other_system = event_is_from_other_system(event),
        .is_traced = interworking_is_traced(ue, event),
        .in_5gs = event->system == SYSTEM_5GS,
        .changes_capability = new_capability || nas_has(nas, IE_RADIO_CAPABILITY_UPDATE),
        .changes_settings = request->changes_settings || changes_settings(ue, nas),
        .extended_periodic_timers = nas->extended_periodic_timers,
        .provisional = event->provisional,
    };
}

static void
learn_abilities(abilities_t *abilities, const nas_message_t *nas, const request_t *request)
{
    if (nas->capability_print) {
        abilities->capability = nas->capability;
        abilities->capability_print = nas->capability_print;
    }
    if (request->in_5gs || nas_shows_release_10(nas) || request->low_priority)
        abilities->knows_release_10 = TRI_YES;
    else if (!abilities->knows_release_10 && nas->guti.plmn) /* a later UE would have given its type (8.2.29.23) */
        abilities->knows_release_10 = TRI_NO;
}

/* A GUTI that we never saw assigned, or one from another RAT, shows that the UE has registered somewhere unseen. */
static bool
has_been_elsewhere(const step_t *step)
{
    const identity_t *identity = &step->ue->identity;
    guti_t guti = step->event->nas.guti;

    if (step->request->is_traced)
        return false;
    return step->request->from_other_rat ||
           (guti.plmn && guti_is_set(identity->guti) && !guti_matches(guti, identity->guti) &&
            !guti_matches(guti, identity->old_guti));
}

/* 5.3.6: the default applies in a PLMN that is not equivalent. */
static void
review_t3402(ue_t *ue, plmn_t plmn)
{
    if (plmn && ue->granted.t3402_plmn &&
        registration_equates(&ue->registration, plmn, ue->granted.t3402_plmn) != TRI_YES)
        ue->granted.knows_t3402 = false;
}

/* Whether an attempt has just failed, or did so in a story that is still open. */
static bool
follows_failure(const ue_t *ue, const event_t *event)
{
    const stories_t *stories = &ue->history.stories;
    bool may_hide_one = ue->radio.last_release == RELEASE_RADIO_LOST || ue_pending(ue)->obscured ||
                        (ue->trace.hole_frame == event->frame && ue_timer(ue, T3346)->frame);

    return ue->registration.attempts || stories->was_timely ||
           (may_hide_one && event->time - ue->trace.uplink_time <= RETRY_GAP_MAX);
}

void
request_observe(step_t *step)
{
    ue_t *ue = step->ue;
    const event_t *event = step->event;
    usec_t t3412 = ue_t3412(ue, step->settings);

    if (may_have_missed_answer(ue))
        ue->trace.gap_frame = event->frame;
    if (!step->request)
        step->request = arena_new(step->arena, request_t);
    describe(step->request, ue, event);
    learn_abilities(&ue->abilities, &event->nas, step->request);
    if (has_been_elsewhere(step)) {
        ue->trace.gap_frame = event->frame;
        registration_clear_demands(&ue->registration);
        ue->registration.tai_list = NULL;
        ue->registration.tau_owed = true;
    }
    /* 5.3.5: once T3412 has run out, a periodic TAU stays due, whatever the UE sends first. */
    if (t3412 && ue->trace.uplink_frame && event->time - ue->trace.uplink_time >= less_margin(step->settings, t3412))
        ue->registration.tau_owed = true;
    step->request->t3346_exemption = t3346_exemption(ue, event, step->request);
    step->binding = binding_of(step);
    review_t3402(ue, event->connection.tai.plmn);
    stories_observe(step);
    review_attempts(step);
    step->request->is_retry = follows_failure(ue, event);
}

static void
learn_holdings(ue_t *ue, const event_t *event)
{
    const nas_message_t *nas = &event->nas;

    identity_learn(&ue->identity, event);
    if (nas_has(nas, IE_LAST_VISITED_TAI))
        ue->registration.last_visited_tai = nas->last_visited_tai;
    if (nas_has(nas, IE_BEARER_STATUS)) {
        ue->sessions.knows_bearers = true;
        ue->sessions.bearers = nas->bearers;
    }
    if (nas_has(nas, IE_DRX)) {
        ue->abilities.has_drx = true;
        ue->abilities.drx = nas->drx;
    }
    if (event_is_emergency(event) || (event->connection.access && event->from_idle == TRI_YES))
        ue->sessions.emergency_call = event_is_emergency(event);
}

/* 5.3.9, 5.3.9A, 5.6.2.2.1.1: a back-off stops in another PLMN, and T3346 also with paging. */
static void
review_backoffs(const step_t *step)
{
    const ue_t *ue = step->ue;
    const timer_id_t backoffs[] = {T3346, T3448};

    for (size_t i = 0; i < G_N_ELEMENTS(backoffs); i++) {
        answer_t *origin = ue_timer(ue, backoffs[i])->origin;

        if (origin && has_left_plmn(ue, step->event, origin))
            timing_stop(step, backoffs[i]);
        else if (origin && !step->event->connection.tai.plmn && !step->event->provisional) /* this may be another */
            origin->doubts |= UNLESS(NO_CELL);
    }
    if (step->request->paged || ue->radio.paging_frame > ue_timer(ue, T3346)->frame ||
        (step->request->from_other_rat && !step->request->is_traced))
        timing_stop(step, T3346);
}

/* A UE that may not have taken its last answer may hold what it held before. */
static void
doubt_last_answer(ue_t *ue)
{
    const answer_t *answer = ue->history.last_answer;

    if (!answer || !(answer->doubts & (UNLESS(NOT_HEARD) | UNLESS(OTHER_RELEASE) | UNLESS(RELEASE_8))))
        return;
    ue->registration.status = STATUS_UNKNOWN;
    ue->registration.tai_list = NULL;
    ue->registration.eplmns = NULL;
    ue->granted.knows_t3412 &= nas_is_reject(answer->type);
}

static void
replace_pending(const step_t *step)
{
    const event_t *event = step->event;
    procedure_t *earlier = procedures_pending(step->ue->procedures);
    procedure_t procedure = {.id = step->occasion.subject, .request = step->request, .frame = step->request->frame};

    if (earlier) {
        procedure.superseded = earlier->request->connection.id;
        procedure.repeats = !earlier->failed && earlier->request->type == event->nas.type &&
                            (event->from_idle != TRI_YES || procedure.superseded == event->connection.id);
    }
    procedures_end(&step->ue->procedures, step->arena, earlier);
    procedures_add(&step->ue->procedures, step->arena, procedure);
}

void
request_begin(const step_t *step)
{
    ue_t *ue = step->ue;
    registration_t *registration = &ue->registration;
    nas_type_t type = step->event->nas.type;

    doubt_last_answer(ue);
    replace_pending(step);
    drop_accepted(step);
    ue->history.ignore = IGNORE_NOTHING;
    ue->history.set_aside = NULL;
    ue->history.is_fresh &= step->event->provisional;
    learn_holdings(ue, step->event);
    review_backoffs(step);
    if (!nas_is_service_request(type) &&
        ((registration->attempts == ATTEMPTS_MAX && !step->keeps_counter) || registration->attempts_of != type))
        registration->attempts = 0;
}

static bool
is_answer_to(const step_t *step, procedure_id_t id)
{
    occasion_t occasion = step->occasion;

    /* An Authentication Reject ends whichever procedure the authentication was part of. */
    return event_is(step->event, NAS_AUTHENTICATION_REJECT) ||
           (occasion.subject == id && (occasion.kind == OCCASION_ACCEPT || occasion.kind == OCCASION_REJECT));
}

request_t *
request_answered_by(const step_t *step)
{
    const procedure_t *pending = ue_pending(step->ue);
    const event_t *event = step->event;
    request_t *request = pending->request;
    usec_t longest = t3410_value(ue_mode(step->ue, step->settings)).latest + LATE_ANSWER_MAX;

    if (!request || !(REQUESTS & BIT(pending->id)) || !is_answer_to(step, pending->id) ||
        event->time - request->time > longest)
        return NULL;
    if (event->doubts & UNLESS(PAIRING)) {
        request->outcome = OUTCOME_UNKNOWN;
        return NULL;
    }
    if (!event->connection.id || !request->connection.id || event->connection.id == request->connection.id)
        return request;
    /* On an older connection it has gone astray, unless that one had a request of its own. */
    return event->connection.id < request->connection.id && event->connection.id != pending->superseded ? request
                                                                                                        : NULL;
}
