/* Settles whose Accept it was, in a log of two SIMs, from the requests that follow it.
 *
 * What it finds goes into the results of the earlier frames, which a second pass shows. No rule is run on it, and the
 * UEs stay as uncertain as the guess left them, so it can accuse nobody.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_CORRELATE_LOG_HINDSIGHT_H
#define EMM_TAU_CORRELATE_LOG_HINDSIGHT_H

#include "correlate/log/journal.h"

/* The doubts of a message that was given to a SIM by a guess. */
#define DOUBTS_OF_A_GUESS (UNLESS(OTHER_UE) | UNLESS(PAIRING))

typedef struct correction {
    const journal_entry_t *request; /* that the Accept answered */
    const journal_entry_t *accept;
    const journal_entry_t *complete; /* or NULL */
    const journal_entry_t *mistaken; /* the other SIM's request, if the guess paired the Accept with that */
} correction_t;

/* Call it for each new uplink message, before that is given to a UE. */
void hindsight_review(const correlator_t *correlator, journal_t *journal, const nas_message_t *uplink);

#endif
