/* APN based congestion control: one T3396 for each APN (TS 24.301 6.3.5, 6.4.4.3, 6.5.1.4.2).
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_PLUGIN_PROCEDURE_CONGESTION_H
#define EMM_TAU_PLUGIN_PROCEDURE_CONGESTION_H

#include "procedure/step.h"

/* The APN that this message of the UE asks for, or asks more of. APN_UNKNOWN for any other, and for an emergency. */
apn_key_t congestion_apn_of(const ue_t *ue, const esm_message_t *esm);

/* Starts and stops T3396 for the step's ESM message. Call it while the procedure that this answers still runs. */
void congestion_follow(const step_t *step);

/* A timer that runs outlasts a power cycle. A deactivated one does not. */
void congestion_switch_off(const step_t *step);

#endif
