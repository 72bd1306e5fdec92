/* The NAS signalling connection: set-up, security, paging, handover and release (TS 24.301 5.3.1).
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_PROCEDURE_CONNECTION_H
#define EMM_TAU_PROCEDURE_CONNECTION_H

#include "procedure/step.h"

/* Notes a new connection, and the cell. */
void connection_observe(const step_t *step);

/* For every event, after its message has been applied. */
void connection_apply(step_t *step);

#endif
