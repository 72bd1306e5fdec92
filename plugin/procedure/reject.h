/* What the rejects of an attach, a TAU, a service request and an authentication have in common.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_PROCEDURE_REJECT_H
#define EMM_TAU_PROCEDURE_REJECT_H

#include "procedure/step.h"

void reject_explain(step_t *step, refusal_t refusal);
void reject_apply(step_t *step);

#endif
