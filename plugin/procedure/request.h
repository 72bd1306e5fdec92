/* What an attach, a TAU and a service request have in common (TS 24.301 5.5.1.2.2, 5.5.3.2.2, 5.6.1.2).
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_PROCEDURE_REQUEST_H
#define EMM_TAU_PROCEDURE_REQUEST_H

#include "procedure/step.h"

/* Makes the step's request, and draws what it shows about the time before it. */
void request_observe(step_t *step);

/* The procedure begins, and ends the last of its kind. */
void request_begin(const step_t *step);

/* The running request that the step's message answers, or NULL. */
request_t *request_answered_by(const step_t *step);

#endif
