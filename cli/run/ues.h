/* The few facts that the command holds for each UE of a capture: its identities, and which UE it turned out to be.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_CLI_UES_H
#define EMM_TAU_CLI_UES_H

#include "cli/results/report.h"

typedef struct ues ues_t;

/* GUTIs are needed only by a report that lists the UEs. */
ues_t *ues_new(bool keeps_gutis);
void ues_free(ues_t *ues);

void ues_note_event(ues_t *ues, const event_record_t *event);
void ues_give_ladder(ues_t *ues, uint32_t number);

/* Adds a record for each UE to the report. Call it after the last event, and before the two below. */
void ues_finish(ues_t *ues, report_t *report, source_t source);

/* Of the UE that this one turned out to be. */
const char *ues_imsi(ues_t *ues, uint32_t number);
bool ues_has_ladder(ues_t *ues, uint32_t number);

#endif
