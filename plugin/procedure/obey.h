/* Carries out what the step's answer demands of the UE.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_PROCEDURE_OBEY_H
#define EMM_TAU_PROCEDURE_OBEY_H

#include "procedure/step.h"

/* All of it. The answer then is the UE's last. */
void obey(const step_t *step);

/* What holds on every RAT: the bans and T3346. */
void obey_on_every_rat(const step_t *step);

/* The new GUTI and TAI list, if it has them. */
void obey_assignments(const step_t *step);

#endif
