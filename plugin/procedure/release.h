/* The end of a connection, and of the request that it leaves unanswered (TS 24.301 5.3.1.2, 5.5.3.2.6).
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_PROCEDURE_RELEASE_H
#define EMM_TAU_PROCEDURE_RELEASE_H

#include "procedure/step.h"

void release_apply(step_t *step);

#endif
