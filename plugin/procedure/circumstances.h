/* What a UE, its cell, its request and the elements of a reject add to the meaning of an EMM cause.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_PROCEDURE_CIRCUMSTANCES_H
#define EMM_TAU_PROCEDURE_CIRCUMSTANCES_H

#include "procedure/step.h"

circumstances_t circumstances_of(const step_t *step, refusal_t refusal, const cause_t *cause);

#endif
