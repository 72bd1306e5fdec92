/* The ESM procedures: PDN connections and bearers (TS 24.301 6.4, 6.5).
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_PROCEDURE_SESSION_H
#define EMM_TAU_PROCEDURE_SESSION_H

#include "procedure/step.h"

/* Follows the ESM message that the step's message is, or carries. */
void session_apply(const step_t *step);

#endif
