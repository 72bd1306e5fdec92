/* What a gap in the capture does to our knowledge of a UE.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_PROCEDURE_GAPS_H
#define EMM_TAU_PROCEDURE_GAPS_H

#include "procedure/step.h"

/* For an unreadable message, and for each event between messages other than an expiry. */
void gap_apply(const step_t *step);

/* Looks for signs in the step's message that the capture lacks an earlier one, and drops what that could have changed.
 */
void gap_observe(const step_t *step);

#endif
