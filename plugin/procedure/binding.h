/* Decides whether a message binds: did its receiver have to act on it (TS 24.301 4.4.4, 4.4.5, 7.4)?
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_PROCEDURE_BINDING_H
#define EMM_TAU_PROCEDURE_BINDING_H

#include "procedure/step.h"

/* The step's request must be paired already. */
binding_t binding_of(const step_t *step);

/* What the UE does with an answer that doesn't bind. */
reaction_t binding_reaction(const step_t *step);

#endif
