/* What a routeing area update or a GPRS attach means for the UE's EMM context (TS 24.008 4.7.3, 4.7.5).
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_PROCEDURE_GPRS_H
#define EMM_TAU_PROCEDURE_GPRS_H

#include "procedure/step.h"

void gprs_observe(step_t *step);
void gprs_apply(const step_t *step);

#endif
