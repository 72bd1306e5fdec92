/* Keeps the stories that could excuse a UE's request, and closes them on evidence.
 *
 * A doubt is another story of what happened, and holds only while that story is legal too. A UE that missed a reject
 * counts a failed attempt, retries after T3411, and after the fifth failure waits for T3402 (TS 24.301 5.5.1.2.6,
 * 5.5.3.2.6). So does a UE that is older than the cause.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "procedure/stories.h"

#define RRC_SETUP_MIN (SECONDS(1) / 50)

/* The stories in which the answer was, to the UE, a failed attempt. */
#define TOOK_AS_FAILURE                                                                                                \
    (UNLESS(NOT_HEARD) | UNLESS(DELIVERY) | UNLESS(RELEASE_8) | UNLESS(OTHER_RELEASE) | UNLESS(CONTEXT))

/* The stories that need a person, a rare event or a trip to another network before each request. */
#define TAKES_TIME                                                                                                     \
    (UNLESS(POWER_CYCLE) | UNLESS(OTHER_USIM) | UNLESS(MANUAL_SELECTION) | UNLESS(FRESH_WIPE) | UNLESS(WIPE) |         \
     UNLESS(ISR))

static bool
is_within(usec_t elapsed, interval_t expected, const settings_t *settings)
{
    return elapsed >= less_margin(settings, expected.earliest) && elapsed <= plus_margin(settings, expected.latest);
}

/* Whether the request comes when T3411 or T3402 would have sent it, had they started between these times. */
static bool
follows_wait(const step_t *step, usec_t earliest, usec_t latest)
{
    const granted_t *granted = &step->ue->granted;
    usec_t t3402 = granted->knows_t3402 ? SECONDS(granted->t3402) : step->settings->t3402;
    const usec_t waits[] = {T3411_VALUE, t3402, granted->t3402 > 0 ? SECONDS(granted->t3402) : t3402};

    for (size_t i = 0; i < G_N_ELEMENTS(waits); i++) {
        if (is_within(step->event->time - earliest, (interval_t){waits[i], waits[i] + latest - earliest},
                      step->settings))
            return true;
    }
    return false;
}

/* Up to three more tries may fail in RRC set-up, unseen. Each adds T3411 and a little, and never takes anything off. */
static bool
follows_unseen_tries(const step_t *step, usec_t failure)
{
    usec_t overdue = step->event->time - failure - T3411_VALUE;
    usec_t beyond = overdue % T3411_VALUE;

    return overdue > T3411_VALUE && overdue < (ATTEMPTS_MAX - 1) * T3411_VALUE && beyond > RRC_SETUP_MIN &&
           beyond <= step->settings->margin;
}

/* How long the UE waits for an answer: the normal value, unless there is a sign of a longer one. */
static usec_t
likely_guard(const step_t *step)
{
    timer_mode_t mode = ue_mode(step->ue, step->settings);
    interval_t guard = step->event->nas.type == NAS_ATTACH_REQUEST ? t3410_value(mode) : t3430_value(mode);

    return mode == MODE_UNKNOWN && ue_supports(step->ue, CAPABILITY_CP_CIOT) != TRI_YES ? guard.earliest : guard.latest;
}

/* The last try, which may be one that a log shows and RRC never sent. */
static usec_t
last_try(const step_t *step, const answer_t *answer)
{
    return MAX(answer->request ? answer->request->time : answer->time, step->ue->history.stories.unsent_time);
}

static bool
follows_unsent_try(const step_t *step)
{
    usec_t tried = step->ue->history.stories.unsent_time;

    return tried && follows_wait(step, tried, tried + likely_guard(step));
}

/* A UE whose attempt had failed would not yet have had to repeat it. After other failures, that may be the fifth. */
static bool
precedes_retry(const step_t *step, const answer_t *answer)
{
    usec_t wait = answer->request && answer->request->is_retry
                      ? MAX(ue_t3402(step->ue, step->settings), step->settings->t3402)
                      : T3411_VALUE;

    /* A log that shows no release shows a UE that may have gone on waiting. */
    usec_t guard = step->event->vantage == VANTAGE_UE && !answer->release_time && !answer->surely_heard
                       ? MAX(likely_guard(step), t3430_value(MODE_CE).latest)
                       : likely_guard(step);

    return step->event->time - last_try(step, answer) <= plus_margin(step->settings, guard + wait);
}

/* Whether a UE that missed this TAU Reject could still send something else. A log's release shows when T3411 began. */
static bool
may_interject(const step_t *step, const answer_t *answer)
{
    bool waits_for_t3411 = step->event->vantage == VANTAGE_UE && answer->release_time && answer->request &&
                           !answer->request->is_retry && !(step->request && step->request->paged);

    return answer->type == NAS_TAU_REJECT && !answer->surely_heard && precedes_retry(step, answer) &&
           (!waits_for_t3411 || step->event->time - answer->release_time <= plus_margin(step->settings, T3411_VALUE));
}

/* Few cells let a UE name a call in its establishment cause, so a new wish for the user plane may be one too. */
static bool
is_for_call(const step_t *step, const answer_t *answer)
{
    return step->request->connection.access == ACCESS_MO_VOICE ||
           (step->request->active && answer->request && !answer->request->active);
}

/* What need not wait after a failure: a call (5.2.3.2.2), or any new trigger in a UE that is still updated. */
static bool
has_own_reason(const step_t *step, const answer_t *answer)
{
    if (is_for_call(step, answer))
        return precedes_retry(step, answer);
    return step->request->type == NAS_TAU_REQUEST && !answer->left_tai_list && precedes_retry(step, answer) &&
           request_has_new_trigger(step->request, answer->request);
}

/* Would a UE that never got `answer` have sent this request just now (5.5.3.2.6 b, c, e and h)? */
static bool
is_timed_as_if_unanswered(const step_t *step, const answer_t *answer)
{
    const event_t *event = step->event;
    timer_mode_t mode = ue_mode(step->ue, step->settings);
    interval_t (*guard_value)(timer_mode_t) = event->nas.type == NAS_TAU_REQUEST ? t3430_value : t3410_value;
    interval_t guard = guard_value(mode);
    usec_t sent = answer->request ? answer->request->time : answer->time;
    bool sees_radio = vantage_is_log(event->vantage);
    bool may_be_ce = mode == MODE_UNKNOWN || (mode == MODE_NORMAL && sees_radio && !answer->release_time);
    const usec_t failures[] = {sent + guard.earliest, sent + guard.latest,
                               sent + guard_value(may_be_ce ? MODE_CE : mode).latest,
                               answer->release_time ? answer->release_time : sent + guard.earliest};

    for (size_t i = 0; i < G_N_ELEMENTS(failures); i++) {
        if (follows_wait(step, failures[i], failures[i]))
            return true;
    }
    if (!sees_radio && (follows_unseen_tries(step, failures[0]) || follows_unseen_tries(step, failures[3])))
        return true;
    /* Unless the capture shows how the connection ended for the UE, it may have lost the radio at any moment. */
    if (event->from_idle != TRI_NO && !(answer->release_time && (sees_radio || step->settings->strict)) &&
        follows_wait(step, sent, sent + likely_guard(step)))
        return true;
    /* No timer repeats a request for an emergency, so what it had jumped ahead of comes whenever it is due. */
    if (follows_unsent_try(step) || has_own_reason(step, answer) || (answer->request && answer->request->emergency))
        return true;
    if (!precedes_retry(step, answer))
        return false;
    /* It starts again at once in a new TA, or if its lower layers said that the request had not gone out. */
    return tai_same(event->connection.tai, answer->tai) == TRI_NO ||
           (!sees_radio && !answer->release_time && event->from_idle == TRI_YES);
}

/* After other failures this may be the fifth, and an Accept that the capture lacks may have shortened T3402. */
static bool
may_follow_unknown_t3402(const step_t *step, const answer_t *answer)
{
    return answer->request && answer->request->is_retry && !step->ue->granted.knows_t3402 &&
           step->event->time - answer->request->time > plus_margin(step->settings, T3411_VALUE);
}

static bool
repeats_request(const event_t *event, const answer_t *answer)
{
    if (answer->type == NAS_AUTHENTICATION_REJECT)
        return answer->request && answer->request->type == event->nas.type && !nas_is_service_request(event->nas.type);
    if (event->nas.type == NAS_TAU_REQUEST)
        return answer->type == NAS_TAU_REJECT || answer->type == NAS_TAU_ACCEPT;
    return event->nas.type == NAS_ATTACH_REQUEST && answer->type == NAS_ATTACH_REJECT;
}

/* 5.6.1.1: a UE whose TAU has failed may ask for service only in a TA of its list. */
static bool
may_ask_for_service(const step_t *step, const answer_t *answer)
{
    return answer->type != NAS_TAU_REJECT || !answer->request || !answer->left_tai_list ||
           tai_same(step->event->connection.tai, answer->tai) != TRI_YES;
}

/* Release 8 has no entry for the cause, so it counts a failure and retries (5.5.3.2.6 d), or just gives up. */
static bool
acts_as_release_8(const step_t *step, const answer_t *answer)
{
    if (step->ue->abilities.knows_release_10 == TRI_YES || !answer->cause || !nas_is_reject(answer->type) ||
        !cause_is_abnormal_in_release_8(answer->cause, answer->type == NAS_TAU_REJECT,
                                        answer->request ? tri(answer->request->combined) : TRI_UNKNOWN))
        return false;
    /* These fit at any time, so they need a sign that the UE is that old. */
    if (!repeats_request(step->event, answer) || tai_same(step->event->connection.tai, answer->tai) == TRI_NO)
        return (step->ue->abilities.knows_release_10 == TRI_NO || step->ue->trace.hole_frame ||
                !step->ue->abilities.capability_print) &&
               (!nas_is_service_request(step->event->nas.type) || may_ask_for_service(step, answer));
    return follows_wait(step, answer->time, answer->time) || follows_unseen_tries(step, answer->time) ||
           follows_unsent_try(step) || has_own_reason(step, answer);
}

/* The first request after an answer shows which stories fit. Returns whether it is the retry of a failed attempt. */
static bool
open_stories(const step_t *step, answer_t *answer)
{
    const event_t *event = step->event;
    doubt_set_t doubts = 0;

    /* No UE is released and back within a millisecond: these time stamps were made up. */
    if (event->from_idle != TRI_NO && event->time - answer->time < SECONDS(1) / 1000)
        answer->doubts |= UNLESS(CLOCK);
    /* After an abnormal cause, the UE does the same whether it heard it or not. */
    if (answer->reaction.abnormal || step->ue->history.stories.is_refuted)
        return false;
    /* 5.5.3.2.6: a UE that missed its Accept may ask for service, and then repeat the TAU or keep its old T3412. */
    if (answer->type == NAS_TAU_ACCEPT && !answer->surely_heard && nas_is_service_request(event->nas.type) &&
        precedes_retry(step, answer))
        step->ue->granted.may_have_missed_t3412 = true;
    if (!answer->surely_heard && repeats_request(event, answer) && is_timed_as_if_unanswered(step, answer))
        doubts |= UNLESS(NOT_HEARD);
    /* A UE that missed the reject and is still updated may ask for service while it waits for its retry. */
    if (nas_is_service_request(event->nas.type) && may_ask_for_service(step, answer) && may_interject(step, answer))
        doubts |= UNLESS(NOT_HEARD);
    /* A UE from the other system may start again in a new TA with an attach, and not with an update. */
    if (answer->request && answer->request->from_other_system && event->nas.type == NAS_ATTACH_REQUEST &&
        tai_same(event->connection.tai, answer->tai) == TRI_NO && may_interject(step, answer))
        doubts |= UNLESS(NOT_HEARD);
    if (acts_as_release_8(step, answer))
        doubts |= UNLESS(RELEASE_8);
    if (!answer->surely_heard && repeats_request(event, answer) && may_follow_unknown_t3402(step, answer))
        answer->doubts |= UNLESS(NOT_HEARD);
    answer->doubts |= doubts;
    return doubts != 0;
}

/* Whether the request defies `answer` in the place where it came, with no reason of its own and nothing in between. */
static bool
defies(const step_t *step, const answer_t *answer)
{
    const ue_t *ue = step->ue;
    const event_t *event = step->event;
    const request_t *request = step->request;

    if (tai_same(event->connection.tai, answer->tai) == TRI_NO || request->paged || request->emergency ||
        request->from_idle == TRI_NO || request->connection.access == ACCESS_HIGH_PRIORITY ||
        request->connection.access == ACCESS_EXCEPTION_DATA || ue->trace.unreadable_frame > answer->frame ||
        (event->sequence_mask && ue->trace.gap_frame > answer->frame))
        return false;
    if (answer->type == NAS_TAU_ACCEPT)
        return request_is_periodic(request) &&
               event->time - answer->time < less_margin(step->settings, ue_t3412(ue, step->settings));
    if (answer_demands(answer, DO(START_T3346)))
        return timer_surely_runs(ue_timer(ue, T3346), event->time, step->settings) && !request->t3346_exemption;
    if (answer_demands(answer, ACTIONS_BANNING))
        return !answer_demands(answer, DO(START_T3247)) || event->time - ue->restrictions.unprotected_rejects.earliest <
                                                               less_margin(step->settings, T3247_RANGE.earliest);
    return state_is_deregistered(answer->reaction.state) && request->type != NAS_ATTACH_REQUEST;
}

/* 5.5.3.2.6 k: an Extended wait time resets the counter, and only a log shows whether a release had one. */
static bool
may_have_been_told_to_wait(const step_t *step)
{
    const request_t *earlier = step->ue->history.stories.request;

    return earlier->low_priority && !earlier->answer_frame && step->event->vantage != VANTAGE_UE;
}

/* Answers that we couldn't read may have been the first four failures, and may have shortened T3402. */
static bool
may_have_waited_for_t3402(const step_t *step, usec_t waited)
{
    const ue_t *ue = step->ue;

    if (ue->trace.hole_frame && !ue->history.stories.answer && !ue->granted.knows_t3402)
        return waited > plus_margin(step->settings, T3411_VALUE);
    return waited >= less_margin(step->settings, ue_t3402(ue, step->settings));
}

/* Follows the attempt counter of a UE that has heard none of the answers. It is the least that this UE can have. */
static void
count_failure(const step_t *step, answer_t *answer, bool is_timely)
{
    const ue_t *ue = step->ue;
    stories_t *stories = &step->ue->history.stories;
    usec_t waited = step->event->time - stories->request->time;

    stories->failures += stories->failures < ATTEMPTS_MAX && !stories->request->emergency;
    if (may_have_waited_for_t3402(step, waited) || may_have_been_told_to_wait(step)) {
        stories->failures = 0;
    } else if ((stories->failures == ATTEMPTS_MAX || stories->was_timely) && !ue->granted.knows_t3402 && !is_timely &&
               waited > plus_margin(step->settings, T3411_VALUE)) {
        /* This may be a shorter T3402. The capture lacks its Accept, and so may lack the first failures too. */
        stories->failures = 0;
        if (stories->was_timely && !answer->surely_heard)
            answer->doubts |= UNLESS(NOT_HEARD);
    } else if (stories->failures == ATTEMPTS_MAX && !is_for_call(step, answer) &&
               tai_same(step->event->connection.tai, answer->tai) == TRI_YES) { /* a new TA resets the counter */
        stories->closed |= TOOK_AS_FAILURE;
        stories->if_missed = IF_MISSED_T3402;
    }
}

/* A person may explain one attach during T3346. Nothing explains a run of requests whose NAS COUNT never skips. */
static void
count_defiance(const step_t *step, const answer_t *answer, bool is_first)
{
    stories_t *stories = &step->ue->history.stories;
    const event_t *event = step->event;

    if (!answer_demands(answer, DO(START_T3346)) || !event->sequence_mask) {
        stories->counted = 0;
        stories->is_refuted = false;
        return;
    }
    stories->counted += stories->counted < ATTEMPTS_MAX;
    if (stories->counted == ATTEMPTS_MAX)
        stories->closed |= UNLESS(UNSEEN) | UNLESS(OTHER_USIM);
    stories->is_refuted |= is_first && !answer->doubts && event->nas.type == NAS_TAU_REQUEST &&
                           answer->type == NAS_TAU_REJECT && event->connection.access &&
                           !step->ue->registration.may_have_isr;
}

static void
close_stories(const step_t *step, answer_t *answer, bool is_first, bool is_timely)
{
    const event_t *event = step->event;
    stories_t *stories = &step->ue->history.stories;

    if (stories->request && stories->request->type == event->nas.type && repeats_request(event, answer))
        count_failure(step, answer, is_timely);
    else
        stories->failures = 0;
    if (is_first && !is_timely && repeats_request(event, answer) && answer->release_time && !stories->if_missed &&
        event->time - answer->time < less_margin(step->settings, T3411_VALUE)) {
        stories->closed |= UNLESS(DELIVERY);
        stories->if_missed = IF_MISSED_T3411;
    }
    if (nas_is_service_request(event->nas.type) && !may_ask_for_service(step, answer)) {
        stories->closed |= TOOK_AS_FAILURE;
        stories->if_missed = IF_MISSED_NOT_UPDATED;
    }

    if (is_first && event->time - answer->time <= plus_margin(step->settings, QUICK_RETURN))
        stories->quick_returns += stories->quick_returns < QUICK_RETURNS_MAX;
    else
        stories->quick_returns = 0;
    if (stories->quick_returns == QUICK_RETURNS_MAX)
        stories->closed |= TAKES_TIME | UNLESS(UNSEEN);
    count_defiance(step, answer, is_first);
}

/* A release that leaves a request unanswered lifts no back-off, so the reject before it still is the one to defy. */
static answer_t *
answer_at_stake(const ue_t *ue)
{
    answer_t *last = ue->history.last_answer;
    answer_t *backoff = ue_timer(ue, T3346)->origin;

    return last && !last->type && answer_demands(last, DO(RETRY)) && backoff ? backoff : last;
}

static void
note_unsent_try(const step_t *step)
{
    const request_t *earlier = ue_pending(step->ue)->request;

    if (earlier && earlier != step->request && earlier->provisional)
        step->ue->history.stories.unsent_time = earlier->time;
}

void
stories_observe_detach(const step_t *step)
{
    answer_t *answer = step->ue->history.last_answer;

    if (answer && step->ue->history.is_fresh && may_interject(step, answer))
        answer->doubts |= UNLESS(NOT_HEARD);
}

void
stories_observe(const step_t *step)
{
    ue_t *ue = step->ue;
    stories_t *stories = &ue->history.stories;
    answer_t *answer = answer_at_stake(ue);
    bool is_first = ue->history.is_fresh && answer == ue->history.last_answer;
    bool is_timely = false;

    note_unsent_try(step);
    if (step->event->provisional)
        return;

    bool is_defiant = answer && defies(step, answer);

    stories->is_refuted &= is_defiant;
    if (answer && is_first)
        is_timely = open_stories(step, answer);
    else if (stories->request)
        is_timely = follows_wait(step, stories->request->time,
                                 stories->request->time + t3430_value(ue_mode(ue, step->settings)).earliest);
    stories->closed = 0;
    stories->if_missed = IF_MISSED_UNKNOWN;
    if (is_defiant)
        close_stories(step, answer, is_first, is_timely);
    else
        *stories = (stories_t){0};
    stories->request = step->request;
    stories->answer = answer;
    stories->was_timely = is_timely;
    stories->unsent_time = 0;
}
