/* Writes a capture's problems and outages for the emm-tau command.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_WIRESHARK_TAPS_FEED_PROBLEMS_H
#define EMM_TAU_WIRESHARK_TAPS_FEED_PROBLEMS_H

#include "engine/analysis.h"

/* For the end of the capture. It calls `print` to empty `lines` as it goes. */
void feed_problems(const analysis_t *analysis, GString *lines, void (*print)(void *), void *feed);

#endif
