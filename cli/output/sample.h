/* Chooses the UEs and the messages that the HTML report has room for: examples of each problem and finding, then the
 * worst UEs.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_CLI_OUTPUT_SAMPLE_H
#define EMM_TAU_CLI_OUTPUT_SAMPLE_H

#include "cli/results/summary.h"

typedef struct sample sample_t;

sample_t *sample_new(const report_t *report, const summary_t *summary);
void sample_free(sample_t *sample);

/* Ask once for each record of a list, in order. */
bool sample_takes(sample_t *sample, list_t list, const void *record);

/* How many messages of its UE were left out before the event that was last taken. */
uint32_t sample_omitted(const sample_t *sample);

/* How many UEs have a ladder, in the sample or not. */
uint32_t sample_population(const sample_t *sample);

#endif
