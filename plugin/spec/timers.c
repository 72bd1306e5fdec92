/* The timers of TS 24.301 10.2 that the model runs.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "spec/timers.h"

const timer_info_t timer_info[TIMER_COUNT] = {
    [T3247] = {"T3247", "emm_tau.t3247.remaining", "undoes the bans of unprotected rejects"},
    [T3346] = {"T3346", "emm_tau.t3346.remaining", "mobility management back-off"},
    [T3402] = {"T3402", "emm_tau.t3402.remaining", "long wait after five failures"},
    [T3411] = {"T3411", "emm_tau.t3411.remaining", "short wait after a failure"},
    [T3412] = {"T3412", "emm_tau.t3412.remaining", "periodic update"},
    [T3430] = {"T3430", "emm_tau.t3430.remaining", "wait for the answer to a TAU Request"},
    [T3442] = {"T3442", "emm_tau.t3442.remaining", "CS fallback back-off"},
    [T3447] = {"T3447", "emm_tau.t3447.remaining", "service gap"},
    [T3448] = {"T3448", "emm_tau.t3448.remaining", "control plane data back-off"},
    [T3450] = {"T3450", "emm_tau.t3450.remaining", "the MME's wait for a TAU Complete"},
};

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
t3430_value(timer_mode_t mode)
{
    return by_mode(mode, 15, 77, 255);
}

interval_t
t3450_value(timer_mode_t mode)
{
    return by_mode(mode, 6, 18, 246);
}
