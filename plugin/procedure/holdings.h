/* Deletes and resets what a UE holds, from the same actions that the reports print.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_PROCEDURE_HOLDINGS_H
#define EMM_TAU_PROCEDURE_HOLDINGS_H

#include "ue/ue.h"

/* For every kind of reject, detach and failure. `origin` is NULL if no frame shows it. */
void holdings_change(ue_t *ue, action_set_t actions, answer_t *origin);

#endif
