/* The parts of the model, as they call each other.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_MODEL_PROCEDURES_H
#define EMM_TAU_MODEL_PROCEDURES_H

#include "model/backoff.h"
#include "model/model.h"

/* requests.c */
void request_observe(step_t *step);
void request_apply(step_t *step);
void request_close(step_t *step, outcome_t outcome);

/* stories.c */
void stories_observe(const step_t *step);

/* binding.c. The step's request must be paired already. */
binding_t binding_of(const step_t *step);
reaction_t binding_reaction(const step_t *step);
tri_t exchange_is_secure(const step_t *step); /* 4.4.2.3 */

/* answers.c */
answer_t *answer_new(step_t *step);
void answer_observe(step_t *step);
void answer_remember(step_t *step);

/* accepts.c */
bool accept_needs_complete(const step_t *step);
void accept_apply(step_t *step);
void complete_apply(step_t *step);
void guti_assign(step_t *step);
void service_succeed(step_t *step);

/* bearers.c */
void bearers_follow(context_t *context, const nas_message_t *nas);
void bearers_settle(context_t *context, release_t release);

/* circumstances.c */
void circumstances_add_particulars(circumstances_t *circumstances, const step_t *step);

/* rejects.c */
void reject_apply(step_t *step);
void reaction_apply(step_t *step);
void fifth_failure_apply(context_t *context, refusal_t refusal, answer_t *origin);
void shared_waits_and_bans_apply(step_t *step);
void backoff_start(step_t *step, timer_id_t timer, interval_t duration);

/* attempts.c. `origin` is what ended the attempt; without one, it ended unseen within T3430. */
void attempt_fail(context_t *context, const settings_t *settings, const request_t *request, answer_t *origin);
void attempt_wait(context_t *context, const settings_t *settings, const request_t *request, answer_t *origin);

/* bans.c */
void bans_add(step_t *step, action_t action);
bool bans_hold_plmn(const context_t *context, plmn_t plmn);
void bans_expose_to_t3247(step_t *step);
void bans_remove(step_t *step, bool (*is_lifted)(const step_t *, const ban_t *));

/* detach.c */
void detach_by_ue_apply(step_t *step);
void detach_by_network_apply(step_t *step);
void detach_accept_apply(step_t *step);

/* gprs.c */
void gprs_observe(step_t *step);
void gprs_apply(step_t *step);

/* signalling.c */
void signalling_observe(step_t *step);
void signalling_apply(step_t *step);

#endif
