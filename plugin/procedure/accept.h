/* What the Accepts of an attach and a TAU, and their Completes, have in common (TS 24.301 5.5.1.2.4, 5.5.3.2.4,
 * 5.5.3.3.4).
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_PROCEDURE_ACCEPT_H
#define EMM_TAU_PROCEDURE_ACCEPT_H

#include "procedure/step.h"

/* The clauses are those of a full Accept, and of one for EPS only. */
void accept_explain(step_t *step, const char *clause, const char *eps_only_clause);
void accept_apply(step_t *step);

/* An Attach Complete or a TAU Complete. */
void complete_apply(step_t *step);

/* The UE has confirmed this message, and with it any GUTI that it assigns. */
void confirmation_apply(const step_t *step, const answer_t *confirmed);

#endif
