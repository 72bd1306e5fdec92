/* Decodes the timer values of EMM, ESM and 5GS messages.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "codec/nas/timer_values.h"

enum {
    TIMER_UNIT_320_HOURS = 6,
    TIMER_UNIT_DEACTIVATED = 7
};

/* Seconds for each unit (TS 24.008 10.5.7.3, 10.5.7.4, 10.5.7.4a) */
static const int32_t gprs_timer_units[] = {2, 60, 360, 60, 60, 60, 60};
static const int32_t gprs_timer_3_units[] = {600, 3600, 36000, 2, 30, 60, 320 * 3600};

static int32_t
timer_seconds(const int32_t *units, uint8_t octet)
{
    return octet >> 5 == TIMER_UNIT_DEACTIVATED ? TIMER_DEACTIVATED : units[octet >> 5] * (octet & 0x1f);
}

int32_t
element_gprs_timer(uint8_t octet)
{
    return timer_seconds(gprs_timer_units, octet);
}

int32_t
element_gprs_timer_3(uint8_t octet)
{
    return timer_seconds(gprs_timer_3_units, octet);
}

/* TS 24.008 10.5.7.4a: the unit of 320 hours is for periodic timers. Elsewhere it is read as one hour. */
int32_t
element_backoff_timer(uint8_t octet)
{
    return octet >> 5 == TIMER_UNIT_320_HOURS ? 3600 * (octet & 0x1f) : element_gprs_timer_3(octet);
}
