/* Watches the capture's clock.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "correlate/capture.h"

clock_change_t
capture_advance(capture_t *capture, uint32_t frame, usec_t time)
{
    bool steps_back = time < capture->latest_time - CLOCK_STEP_BACK;
    bool jumps = time > capture->latest_time + CLOCK_JUMP;

    capture->frame = frame;
    capture->time = time;
    capture->may_be_echo = false;
    if (steps_back || time > capture->latest_time)
        capture->latest_time = time;
    return steps_back ? CLOCK_STEPS_BACK : jumps ? CLOCK_JUMPS : CLOCK_RUNS_ON;
}
