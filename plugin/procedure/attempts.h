/* An attach or TAU attempt has failed: the counter, the state and the wait (TS 24.301 5.5.1.2.6, 5.5.3.2.6).
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_PROCEDURE_ATTEMPTS_H
#define EMM_TAU_PROCEDURE_ATTEMPTS_H

#include "procedure/step.h"

/* `origin` is what ended the attempt; without one, it ended unseen. Without a request, `origin` tells its kind. */
void attempt_fail(const step_t *step, request_t *request, answer_t *origin);

/* 5.5.3.3.4.3: the step's Accept says that only the CS side has failed. An attach loads the TAU counter too. */
void attempt_fail_for_cs(const step_t *step);

#endif
