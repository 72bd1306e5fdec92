/* A UE's moves between EPS and 5GS (TS 24.501 4.8).
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_PROCEDURE_INTERWORKING_H
#define EMM_TAU_PROCEDURE_INTERWORKING_H

#include "procedure/step.h"

/* Takes the UE to the system in which the event shows it. */
void interworking_observe(const step_t *step);

/* The request names the UE by the GUTI that we saw it hold in the other system, so it was served nowhere in between. */
bool interworking_is_traced(const ue_t *ue, const event_t *request);

/* What 5GS does with a message beyond what EPS does with its counterpart. */
void interworking_apply(const step_t *step);

#endif
