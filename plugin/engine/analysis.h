/* The analysis of one capture. It knows nothing of Wireshark's packet API.
 *
 * Give it each frame once, in order: analysis_begin_frame(), the frame's PDUs, analysis_end_frame().
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_ENGINE_ANALYSIS_H
#define EMM_TAU_ENGINE_ANALYSIS_H

#include "correlate/pdu.h"
#include "diagnose/problem.h"
#include "engine/result.h"

typedef struct analysis analysis_t;

analysis_t *analysis_new(const settings_t *settings);

/* Frees every result too. */
void analysis_free(analysis_t *analysis);

keyring_t *analysis_keyring(analysis_t *analysis);

void analysis_begin_frame(analysis_t *analysis, uint32_t frame, usec_t time);

void analysis_s1ap(analysis_t *analysis, const path_t *path, const s1_pdu_t *pdu);
void analysis_radio(analysis_t *analysis, const path_t *path, const radio_pdu_t *pdu);
void analysis_modem(analysis_t *analysis, const path_t *path, const modem_record_t *record);
void analysis_core(analysis_t *analysis, const path_t *path, const core_pdu_t *pdu);
void analysis_gprs(analysis_t *analysis, const path_t *path, const gprs_pdu_t *pdu);

/* Other traffic, which shows that a link is still being captured. False if the link carries no LTE signalling. */
bool analysis_link_alive(analysis_t *analysis, link_kind_t kind, const path_t *path);

/* Signalling that can't even be told to a UE. */
void analysis_link_damaged(analysis_t *analysis, link_kind_t kind, const path_t *path, unreadable_t why);

/* An SCTP ABORT. */
void analysis_abort(analysis_t *analysis, const path_t *path);

/* SCTP has sent a chunk again, this long after the first time. */
void analysis_retransmission(analysis_t *analysis, const path_t *path, usec_t delay);

/* Returns the frame's results, or NULL. They last until the next frame begins. */
result_t *analysis_end_frame(analysis_t *analysis);

/* How many links have been captured in this direction only, so far. */
unsigned analysis_one_way_links(const analysis_t *analysis, direction_t only);

/* The results of an earlier frame, or NULL. They last as long as `scope`. */
const result_t *analysis_results(const analysis_t *analysis, uint32_t frame, wmem_allocator_t *scope);
const problem_log_t *analysis_problems(const analysis_t *analysis);

#define PROBLEMS_SHOWN_MAX 4

/* The problems that show on a result. */
typedef struct {
    size_t count;
    const problem_t *problems[PROBLEMS_SHOWN_MAX];
} shown_problems_t;

/* Of several results of one UE in a frame, the last shows them. */
shown_problems_t analysis_problems_on(const analysis_t *analysis, const result_t *result, bool is_first_pass);

#endif
