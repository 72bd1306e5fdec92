/* Settles whose Accept it was, in a log of two SIMs, from the requests that follow it.
 *
 * What it finds goes into the results of the earlier frames, which a second pass shows. No rule is run on it, and the
 * UEs stay as uncertain as the guess left them, so it can accuse nobody.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_TRACK_HINDSIGHT_H
#define EMM_TAU_TRACK_HINDSIGHT_H

#include "track/journal.h"

/* Call it for each new uplink message, before that is given to a UE. */
void hindsight_review(analysis_t *analysis, journal_t *journal, const nas_message_t *uplink);

#endif
