/* Works out the lengths of the timers and waits that spec/timers.c can't give as a constant.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "procedure/timing.h"

/* Each of these is given a timer that starts now. It sets the length, or returns false if the timer doesn't start. */
typedef bool measure_t(const step_t *step, ue_timer_t *timer);

/* The specification's timers count whole seconds. */
static bool
runs_for(ue_timer_t *timer, interval_t duration)
{
    timer->earliest = SECONDS(MIN(duration.earliest / G_USEC_PER_SEC, INT32_MAX));
    timer->latest = SECONDS(MIN((duration.latest + G_USEC_PER_SEC - 1) / G_USEC_PER_SEC, INT32_MAX));
    return true;
}

static bool
waits_for(const step_t *step, ue_timer_t *timer, usec_t duration)
{
    timer->earliest = timer->latest = plus_margin(step->settings, duration);
    return true;
}

static bool
measure_t3247(const step_t *step, ue_timer_t *timer)
{
    return !timer_may_run(ue_timer(step->ue, T3247), step->event->time) && runs_for(timer, T3247_RANGE);
}

/* 5.5.3.2.5: the UE trusts the value only in a protected message. */
interval_t
timing_backoff(protection_t protection, int32_t seconds)
{
    interval_t random = T3346_UNPROTECTED;

    if (protection == PROTECTION_UNKNOWN)
        return (interval_t){MIN(SECONDS(seconds), random.earliest), MAX(SECONDS(seconds), random.latest)};
    return protection == PROTECTION_NONE ? random : exactly(SECONDS(seconds));
}

static bool
measure_t3346(const step_t *step, ue_timer_t *timer)
{
    return runs_for(timer, timing_backoff(step->answer->protection, step->answer->backoff));
}

static bool
measure_t3442(const step_t *step, ue_timer_t *timer)
{
    return runs_for(timer, exactly(SECONDS(step->answer->backoff)));
}

static bool
measure_t3448(const step_t *step, ue_timer_t *timer)
{
    const answer_t *answer = step->answer;

    return runs_for(timer, timing_backoff(nas_is_reject(answer->type) ? answer->protection : PROTECTION_INTEGRITY,
                                          answer->cp_backoff));
}

/* T3411 and T3402 start with what ended the attempt. Without an answer, it ended unseen before its guard timer did. */
static bool
measure_retry(const step_t *step, ue_timer_t *timer)
{
    usec_t t3402 = ue_t3402(step->ue, step->settings);
    /* Any failure may be the UE's fifth, and the network can make T3402 the shorter wait. */
    interval_t duration = timer->id == T3402 ? exactly(t3402) : (interval_t){MIN(T3411_VALUE, t3402), T3411_VALUE};

    timer->frame = step->answer ? step->answer->frame : step->request->frame;
    timer->start = step->answer ? step->answer->time : step->request->time;
    if (!step->answer)
        duration.latest += t3410_value(ue_mode(step->ue, step->settings)).latest;
    return runs_for(timer, duration);
}

/* Only its own log shows when the UE went idle. Otherwise that was at some time since its last uplink. */
static bool
runs_from_idle(const step_t *step, ue_timer_t *timer, usec_t duration)
{
    const trace_t *trace = &step->ue->trace;

    if (trace->uplink_frame && step->event->vantage != VANTAGE_UE)
        timer->start = trace->uplink_time;
    return runs_for(timer, (interval_t){duration, duration + step->event->time - timer->start});
}

static bool
measure_t3412(const step_t *step, ue_timer_t *timer)
{
    emm_state_t state = step->ue->registration.state;
    usec_t t3412 = ue_t3412(step->ue, step->settings);

    timer->origin = step->ue->granted.t3412_origin;
    return t3412 && state >= STATE_REGISTERED_NORMAL_SERVICE && state <= STATE_REGISTERED &&
           runs_from_idle(step, timer, t3412);
}

/* 5.3.17 */
static bool
measure_t3447(const step_t *step, ue_timer_t *timer)
{
    const ue_t *ue = step->ue;

    timer->origin = NULL;
    return ue->granted.t3447 && ue->signalling.starts_service_gap && !ue_pending(ue)->request &&
           ue->registration.state == STATE_REGISTERED_NORMAL_SERVICE &&
           runs_from_idle(step, timer, SECONDS(ue->granted.t3447));
}

static interval_t
t3450(const step_t *step)
{
    return t3450_value(ue_mode(step->ue, step->settings));
}

static bool
measure_t3450(const step_t *step, ue_timer_t *timer)
{
    timer->origin = ue_accepted(step->ue)->accept;
    return runs_for(timer, t3450(step));
}

static bool
wait_for_answer(const step_t *step, ue_timer_t *timer)
{
    return !step->event->provisional && !step->binding.failure &&
           waits_for(step, timer, t3430_value(ue_mode(step->ue, step->settings)).latest);
}

/* The earlier Accepts may have been lost on the radio, unless this is the UE's own log. */
static bool
wait_for_complete(const step_t *step, ue_timer_t *timer)
{
    return !ue_accepted(step->ue)->overdue &&
           !(ue_awaits(step->ue, WAIT_COMPLETE) && vantage_is_log(step->event->vantage)) &&
           waits_for(step, timer, t3450(step).latest);
}

static bool
wait_for_resend(const step_t *step, ue_timer_t *timer)
{
    return ue_accepted(step->ue)->sends == 1 && step->event->vantage == VANTAGE_S1 &&
           waits_for(step, timer, 2 * t3450(step).latest);
}

static bool
wait_for_bearers(const step_t *step, ue_timer_t *timer)
{
    return waits_for(step, timer, BEARER_GRACE);
}

static bool
may_be_held_back(const step_t *step)
{
    return step->ue->sessions.emergency_pdn || timer_may_run(ue_timer(step->ue, T3346), step->event->time);
}

static bool
wait_for_attach(const step_t *step, ue_timer_t *timer)
{
    return !may_be_held_back(step) && waits_for(step, timer, REACTION_GRACE);
}

static bool
wait_for_tau(const step_t *step, ue_timer_t *timer)
{
    timer->earliest = timer->latest = plus_margin(step->settings, ue_timer(step->ue, T3346)->latest) + REACTION_GRACE;
    return answer_demands(step->answer, DO(START_T3346));
}

static bool
wait_for_periodic(const step_t *step, ue_timer_t *timer)
{
    const registration_t *registration = &step->ue->registration;
    usec_t t3412 = ue_t3412(step->ue, step->settings);

    return t3412 && registration->state == STATE_REGISTERED_NORMAL_SERVICE && !registration->tau_owed &&
           !may_be_held_back(step) && waits_for(step, timer, t3412);
}

static measure_t *const measures[TIMER_AND_WAIT_COUNT] = {
    [T3247] = measure_t3247,
    [T3346] = measure_t3346,
    [T3402] = measure_retry,
    [T3411] = measure_retry,
    [T3412] = measure_t3412,
    [T3442] = measure_t3442,
    [T3447] = measure_t3447,
    [T3448] = measure_t3448,
    [T3450] = measure_t3450,
    [WAIT_ANSWER] = wait_for_answer,
    [WAIT_COMPLETE] = wait_for_complete,
    [WAIT_RESEND] = wait_for_resend,
    [WAIT_BEARERS] = wait_for_bearers,
    [WAIT_ATTACH] = wait_for_attach,
    [WAIT_TAU] = wait_for_tau,
    [WAIT_PERIODIC] = wait_for_periodic,
};

void
timing_start(const step_t *step, timer_id_t id)
{
    ue_timer_t timer = {.id = id, .origin = step->answer, .start = step->event->time, .frame = step->event->frame};

    if (measures[id] ? measures[id](step, &timer)
                     : runs_for(&timer, timer_info[id].value(ue_mode(step->ue, step->settings))))
        timers_start(&step->ue->timers, step->arena, timer);
}

void
timing_obey(const step_t *step, action_set_t actions)
{
    actions &= step->answer->reaction.actions;
    for (timer_id_t id = 0; actions && id < TIMER_AND_WAIT_COUNT; id++) {
        if (timer_info[id].stopped_by & actions)
            timing_stop(step, id);
        if (timer_info[id].started_by & actions)
            timing_start(step, id);
    }
}

/* A procedure inside an attach has no timer of its own, and a CS fallback has others than T3417. */
static uint64_t
procedures_started_by(const step_t *step)
{
    const event_t *event = step->event;
    uint64_t started = 0;

    if (event->kind != EVENT_NAS || event->nas.system != SYSTEM_EPS ||
        (step->request && request_is_cs_fallback(step->request) && event_is_request(event)))
        return 0;
    for (const procedure_t *procedure = step->ue->procedures; procedure; procedure = procedure->next) {
        if (procedure_role(procedure->id, event->nas.type, event->direction) == OCCASION_START)
            started |= BIT(procedure->id);
    }
    return started;
}

void
timing_guard(const step_t *step)
{
    uint64_t started = procedures_started_by(step);
    uint64_t running = 0;
    const ue_timer_t *next = NULL;

    for (const procedure_t *procedure = step->ue->procedures; procedure; procedure = procedure->next)
        running |= BIT(procedure->id);
    for (const ue_timer_t *timer = step->ue->timers; timer; timer = next) {
        next = timer->next;
        if (timer_info[timer->id].guards && !(timer_info[timer->id].guards & running))
            timing_stop(step, timer->id);
    }
    for (timer_id_t id = 0; started && id < TIMER_COUNT; id++) {
        if (timer_info[id].guards & started)
            timing_start(step, id);
    }
}

bool
timing_fulfils(const event_t *event, timer_id_t wait)
{
    bool may_be_any_uplink = event->kind == EVENT_UNREADABLE && event->direction != DIRECTION_DOWNLINK;

    switch (wait) {
    case WAIT_COMPLETE:
        return may_be_any_uplink || event_is(event, NAS_TAU_COMPLETE);
    case WAIT_RESEND:
        return event->kind != EVENT_OTHER;
    case WAIT_PERIODIC: /* it was on another RAT */
        return event->kind == EVENT_GPRS || (event_is_request(event) && event_is_from_other_rat(event));
    case WAIT_BEARERS:
        return event->kind == EVENT_BEARERS;
    case WAIT_ATTACH:
    case WAIT_TAU:
        return may_be_any_uplink || event_is_request(event) || event->kind == EVENT_GPRS;
    default:
        return false;
    }
}
