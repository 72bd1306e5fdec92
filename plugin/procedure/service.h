/* The service request (TS 24.301 5.6.1), which mostly succeeds without a NAS message.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_PROCEDURE_SERVICE_H
#define EMM_TAU_PROCEDURE_SERVICE_H

#include "procedure/step.h"

/* The network has set up the bearers, or has otherwise served the request that is running. */
void service_succeed(step_t *step);

/* Whether this service request counts towards T3325, and is held back by it (5.6.1.6 c). */
bool service_is_counted(const ue_t *ue, const request_t *request);

/* For a request or a release: counts the running service request as failed, if T3417 has ended it. */
void service_review(const step_t *step);

#endif
