/* Lets the state that a modem has logged close the stories that would excuse it.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_PROCEDURE_MODEM_H
#define EMM_TAU_PROCEDURE_MODEM_H

#include "procedure/step.h"

/* Notes that the UE has heard the network's last answer, if its state changed on it. */
void modem_observe(const step_t *step);

/* The doubts that the modem's log rules out, for a finding that rests on this answer. */
doubt_set_t modem_rules_out(const event_t *event, const answer_t *origin);

#endif
