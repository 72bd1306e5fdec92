/* Decodes the timer values of EMM, ESM and 5GS messages.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_CODEC_NAS_TIMER_VALUES_H
#define EMM_TAU_CODEC_NAS_TIMER_VALUES_H

#include "basics.h"

#define TIMER_DEACTIVATED (-1)

/* The seconds of a GPRS timer or a GPRS timer 2, or TIMER_DEACTIVATED. */
int32_t element_gprs_timer(uint8_t octet);

/* The seconds of a GPRS timer 3, or TIMER_DEACTIVATED. */
int32_t element_gprs_timer_3(uint8_t octet);

/* The same for a back-off timer, which lacks the longest unit. */
int32_t element_backoff_timer(uint8_t octet);

#endif
