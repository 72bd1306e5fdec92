/* Pairs the procedures of a report with the problems that they ran into.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_CLI_RESULTS_PAIRING_H
#define EMM_TAU_CLI_RESULTS_PAIRING_H

#include "cli/results/report.h"

typedef struct pairing pairing_t;

pairing_t *pairing_new(const report_t *report);
void pairing_free(pairing_t *pairing);

/* The procedure's worst problem, or NULL. It holds until the next call. */
const problem_record_t *pairing_problem_of(pairing_t *pairing, const procedure_record_t *procedure);

/* Afterwards, each problem that no procedure was given, and then NULL. */
const problem_record_t *pairing_next_unclaimed(pairing_t *pairing);

#endif
