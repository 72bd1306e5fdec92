/* The procedures that do more than their rows in spec/ say. Each has a file of its name.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_PROCEDURE_HANDLERS_H
#define EMM_TAU_PROCEDURE_HANDLERS_H

#include "procedure/step.h"

extern const handlers_t attach_handlers;
extern const handlers_t tau_handlers;
extern const handlers_t service_handlers;
extern const handlers_t detach_handlers;
extern const handlers_t network_detach_handlers;
extern const handlers_t authentication_handlers;
extern const handlers_t security_mode_handlers;
extern const handlers_t guti_reallocation_handlers;

/* The UE is switched off, with or without a Detach Request. */
void detach_switch_off(const step_t *step);

#endif
