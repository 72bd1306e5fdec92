/* Puts results into words, the same for the tree and the reports. Each text lives in `scope`.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_REPORT_WORDS_H
#define EMM_TAU_REPORT_WORDS_H

#include "diagnose/problem.h"
#include "engine/result.h"

/* "10 s", "5 min", "1.5 h" */
label_t words_duration(usec_t duration);

/* "5GMM-REGISTERED.NORMAL-SERVICE", "5U1" */
const char *words_state(system_t system, emm_state_t state);
const char *words_status(system_t system, update_status_t status);

/* The update type of a TAU Request, the type of a Registration Request, and otherwise NULL. */
const char *words_update_type(const request_t *request);

/* "tau", "attach", "registration" or "service" */
const char *words_procedure(const request_t *request);

/* What the 5GSM cause of a refused PDU session calls for, or NULL. */
const char *words_session_duty(const result_t *result);

/* "slice 1-00007b is not available in the current registration area" */
const char *words_rejected_slice(wmem_allocator_t *scope, const rejected_slices_t *rejected, size_t index);

/* "TAU Reject #22" */
const char *words_message(wmem_allocator_t *scope, const result_t *result);

/* "Forbid TA 001-01-7 for roaming" */
const char *words_action(wmem_allocator_t *scope, const answer_t *answer, action_t action);

/* 'Start T3396 with 60 s, and ask nothing of APN "ims" until it ends' */
const char *words_esm_action(wmem_allocator_t *scope, const result_t *result, esm_action_t action);

/* "TAU Reject #22 in frame 41". NULL if the finding needs no evidence beyond its own message. */
const char *words_evidence(wmem_allocator_t *scope, const finding_t *finding);

/* "Violation by the UE: ... (TS 24.301 5.5.3.2.6 l)" */
const char *words_finding(wmem_allocator_t *scope, const finding_t *finding);

const char *words_tai_list(wmem_allocator_t *scope, const tai_list_t *list);
const char *words_plmn_list(wmem_allocator_t *scope, const plmn_list_t *list);
const char *words_ban(wmem_allocator_t *scope, const ban_t *ban);

typedef struct {
    const char *text;
    const char *reason;
    const char *check;
} problem_words_t;

/* In the terms of the problem's system, with the reason of `explained`. */
problem_words_t words_problem(const problem_t *problem, const problem_t *explained);

/* The result's gravest finding, or NULL. */
const finding_t *worst_finding(const result_t *result);

#endif
