/* Which requests may pass T3346, for the model and the rules alike.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_PROCEDURE_BACKOFF_H
#define EMM_TAU_PROCEDURE_BACKOFF_H

#include "ue/ue.h"

/* NULL for EXEMPT_NONE. */
const char *exemption_text(exemption_t exemption);

/* What lets a request past any wait that began in frame `since`. */
exemption_t urgent_exemption(const ue_t *ue, const event_t *event, uint32_t since);

/* 5.3.9: a timer stops in a PLMN that is not equivalent. With the list unknown, any other PLMN counts. */
bool has_left_plmn(const ue_t *ue, const event_t *event, const answer_t *origin);

/* EXEMPT_NONE also if T3346 was never started. */
exemption_t t3346_exemption(const ue_t *ue, const event_t *event, const request_t *request);

#endif
