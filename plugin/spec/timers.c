/* The timers that a UE and its MME run (TS 24.301 10.2), and our own waits for what is due.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "spec/timers.h"

static interval_t
by_mode(timer_mode_t mode, int normal, int coverage_enhanced, int narrowband)
{
    switch (mode) {
    case MODE_NORMAL:
        return exactly(SECONDS(normal));
    case MODE_CE:
        /* The longer value also depends on settings that a capture doesn't show (4.8.1). */
        return (interval_t){SECONDS(normal), SECONDS(coverage_enhanced)};
    case MODE_NB_S1:
        return exactly(SECONDS(narrowband));
    default:
        return (interval_t){SECONDS(normal), SECONDS(narrowband)};
    }
}

/* clang-format off */
#define UNTIMED (M(LOST_TRACK) | M(CLOCK_BREAK)) /* nothing can be timed across these */
#define LEAVING (UNTIMED | M(OTHER_SYSTEM) | M(DETACHING) | M(SWITCH_OFF) | M(DETACHED_BY_NETWORK))
#define UNWATCHED (LEAVING | M(UNREADABLE_UPLINK))
#define DISCONNECTED (M(RELEASE) | M(HANDOVER) | M(RESET))

#define VALUE(name, normal, coverage_enhanced, narrowband) \
    static interval_t name(timer_mode_t mode) { return by_mode(mode, normal, coverage_enhanced, narrowband); }

VALUE(service_guard, 5, 51, 245)
VALUE(detach_guard, 15, 45, 255)
VALUE(mme_guard, 6, 24, 246)
VALUE(esm_guard, 8, 16, 188)
VALUE(callers_patience, 30, 30, 30)

const timer_info_t timer_info[TIMER_AND_WAIT_COUNT] = {
    [T3247] = {"T3247", "emm_tau.t3247.remaining", "undoes the bans of unprotected rejects",
        .started_by = DO(START_T3247),
        .stops = ON(AT(UNTIMED | M(SWITCH_OFF)))},
    [T3325] = {"T3325", "emm_tau.t3325.remaining", "wait after five unanswered service requests",
        .stops = ON(STARTS(REGISTRATIONS), AT(LEAVING | M(ANSWERED)))},
    /* No clause stops T3346 when the network serves a request, but it would be unfair to hold the UE to it. It
     * outlasts a power cycle (5.3.9), and so does T3447 (5.3.17). */
    [T3346] = {"T3346", "emm_tau.t3346.remaining", "mobility management back-off",
        .started_by = DO(START_T3346),
        .stops = ON(ACCEPTS(REQUESTS | GPRS_REQUESTS), AT(UNTIMED | M(SERVED))), .stopped_by = DO(STOP_T3346)},
    [T3396] = {"T3396", "emm_tau.t3396.remaining", "session management back-off for one APN",
        .stops = ON(AT(UNTIMED | M(OTHER_SYSTEM) | M(PAGING_BY_IMSI) | M(DETACHED_BY_NETWORK)))},
    [T3402] = {"T3402", "emm_tau.t3402.remaining", "long wait after five failures",
        .starts = ON(AT(M(LONG_WAIT))), .started_by = DO(START_T3402),
        .stops = ON(STARTS(REGISTRATIONS), ACCEPTS(REGISTRATIONS), AT(LEAVING))},
    [T3410] = {"T3410", "emm_tau.t3410.remaining", "wait for the answer to an Attach Request",
        .guards = P(ATTACH), .value = t3410_value,
        .stops = ON(REJECTS(P(AUTHENTICATION)), AT(UNTIMED | M(FAILED) | M(RELEASE)))},
    [T3411] = {"T3411", "emm_tau.t3411.remaining", "short wait after a failure",
        .starts = ON(AT(M(SHORT_WAIT))),
        .stops = ON(STARTS(REGISTRATIONS), ACCEPTS(REGISTRATIONS), AT(LEAVING))},
    [T3412] = {"T3412", "emm_tau.t3412.remaining", "periodic update",
        .starts = ON(AT(M(IDLE))),
        .stops = ON(STARTS(REQUESTS), AT(LEAVING | M(NEW_CONNECTION)))},
    [T3417] = {"T3417", "emm_tau.t3417.remaining", "wait for the answer to a service request",
        .guards = P(SERVICE), .value = service_guard,
        .stops = ON(REJECTS(P(AUTHENTICATION)), AT(UNTIMED | M(ABORTED) | M(RELEASE)))},
    [T3421] = {"T3421", "emm_tau.t3421.remaining", "wait for the answer to the UE's Detach Request",
        .guards = P(DETACH), .value = detach_guard},
    [T3422] = {"T3422", "emm_tau.t3422.remaining", "the MME's wait for a Detach Accept",
        .guards = P(NETWORK_DETACH), .value = mme_guard},
    [T3430] = {"T3430", "emm_tau.t3430.remaining", "wait for the answer to a TAU Request",
        .starts = ON(STARTS(P(TAU))), .value = t3430_value,
        .stops = ON(STARTS(REQUESTS), AT(LEAVING | M(ANSWERED) | M(FAILED)))},
    [T3442] = {"T3442", "emm_tau.t3442.remaining", "CS fallback back-off",
        .started_by = DO(START_T3442),
        .stops = ON(STARTS(P(TAU)), ACCEPTS(REGISTRATIONS), AT(LEAVING))},
    [T3447] = {"T3447", "emm_tau.t3447.remaining", "service gap",
        .starts = ON(AT(M(IDLE))),
        .stops = ON(AT(UNTIMED | M(OTHER_SYSTEM)))},
    [T3448] = {"T3448", "emm_tau.t3448.remaining", "control plane data back-off",
        .started_by = DO(START_T3448),
        .stops = ON(ACCEPTS(REQUESTS), AT(LEAVING | M(DEREGISTERED)))},
    [T3450] = {"T3450", "emm_tau.t3450.remaining", "the MME's wait for a TAU Complete",
        .starts = ON(AT(M(COMPLETE_DUE))),
        .stops = ON(STARTS(REQUESTS), AT(LEAVING | M(CONFIRMED) | M(RELEASE)))},
    [T3460] = {"T3460", "emm_tau.t3460.remaining", "the MME's wait in authentication and security mode control",
        .guards = P(AUTHENTICATION) | P(SECURITY_MODE), .value = mme_guard},
    [T3470] = {"T3470", "emm_tau.t3470.remaining", "the MME's wait for an Identity Response",
        .guards = P(IDENTIFICATION), .value = mme_guard},
    [T3482] = {"T3482", "emm_tau.t3482.remaining", "wait for the answer to a PDN Connectivity Request",
        .guards = P(PDN_CONNECTIVITY), .value = esm_guard},
    [T3485] = {"T3485", "emm_tau.t3485.remaining", "the MME's wait in a bearer's activation",
        .guards = P(DEFAULT_BEARER) | P(DEDICATED_BEARER), .value = esm_guard},
    [T3495] = {"T3495", "emm_tau.t3495.remaining", "the MME's wait in a bearer's deactivation",
        .guards = P(BEARER_DEACTIVATION), .value = esm_guard},

    [WAIT_ANSWER] = {.purpose = "for the answer to a TAU Request",
        .starts = ON(STARTS(P(TAU))),
        .stops = ON(STARTS(REQUESTS), AT(UNWATCHED | M(ANSWERED) | M(NO_ANSWER_DUE))),
        .expiry = EXPIRY_FAILS_ATTEMPT},
    [WAIT_COMPLETE] = {.purpose = "for a TAU Complete",
        .starts = ON(AT(M(COMPLETE_DUE))),
        .stops = ON(STARTS(REQUESTS), AT(UNWATCHED | DISCONNECTED | M(CONFIRMED))),
        .expiry = EXPIRY_OVERDUE_COMPLETE},
    [WAIT_RESEND] = {.purpose = "for the MME to repeat its Accept",
        .starts = ON(AT(M(COMPLETE_DUE))),
        .stops = ON(STARTS(REQUESTS), AT(UNWATCHED | DISCONNECTED | M(CONFIRMED) | M(COMPLETE_DUE)))},
    [WAIT_BEARERS] = {.purpose = "for the bearers that an active flag asks for",
        .starts = ON(AT(M(BEARERS_DUE))),
        .stops = ON(STARTS(REQUESTS), AT(UNWATCHED | DISCONNECTED | M(BEARERS)))},
    [WAIT_ATTACH] = {.purpose = "for the attach that the network demanded",
        .started_by = DO(ATTACH),
        .stops = ON(STARTS(REQUESTS), AT(UNWATCHED | M(CAPTURE_GAP)))},
    [WAIT_TAU] = {.purpose = "for the TAU after T3346",
        .started_by = DO(TAU),
        .stops = ON(STARTS(REQUESTS), AT(UNWATCHED | M(CAPTURE_GAP) | M(PAGING)))},
    [WAIT_PERIODIC] = {.purpose = "for the periodic TAU",
        .starts = ON(AT(M(IDLE))),
        .stops = ON(STARTS(REQUESTS), AT(UNWATCHED | M(CAPTURE_GAP) | M(NEW_CONNECTION) | M(PAGING_BY_IMSI)))},
    [WAIT_FALLBACK] = {.purpose = "for the UE to be accepted in EPS, for as long as a caller would wait",
        .starts = ON(AT(M(SENT_TO_EPS))), .value = callers_patience,
        .stops = ON(ACCEPTS(REGISTRATIONS), AT(UNTIMED | M(SERVED) | M(SWITCH_OFF)))},
};
/* clang-format on */

interval_t
t3410_value(timer_mode_t mode)
{
    return by_mode(mode, 15, 85, 255);
}

interval_t
t3417_value(timer_mode_t mode)
{
    return (interval_t){SECONDS(4), by_mode(mode, 15, 61, 255).latest};
}

interval_t
t3417_plain_value(timer_mode_t mode)
{
    return by_mode(mode, 5, 51, 245);
}

interval_t
t3430_value(timer_mode_t mode)
{
    return by_mode(mode, 15, 77, 255);
}

interval_t
t3450_value(timer_mode_t mode)
{
    return by_mode(mode, 6, 18, 246);
}

G_STATIC_ASSERT(TIMER_AND_WAIT_COUNT <= 64);

/* Every message passes several occasions, so the table is searched only once for each. */
uint64_t
timers_started_by(occasion_t occasion)
{
    static uint64_t started[OCCASION_KINDS][OCCASION_SUBJECTS];
    static occasions_t searched;
    uint64_t *timers = &started[occasion.kind][occasion.subject];

    for (timer_id_t id = 0; !occasions_hold(&searched, occasion) && id < TIMER_AND_WAIT_COUNT; id++)
        *timers |= occasions_hold(&timer_info[id].starts, occasion) ? BIT(id) : 0;
    searched.subjects[occasion.kind] |= BIT(occasion.subject);
    return *timers;
}
