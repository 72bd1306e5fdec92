/* The signalling frames of one trace, with their UEs and links, and the choice among them for an export.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_CLI_RUN_TRAIL_H
#define EMM_TAU_CLI_RUN_TRAIL_H

#include "cli/results/report.h"

typedef struct trail trail_t;

/* How much goes with the chosen UEs' own frames. Each takes in those before it. */
typedef enum {
    REACH_OWN,       /* their fragments and evidence, and their links' common frames nearby */
    REACH_IDLE_ENDS, /* on each of their links the last frame of no UE, which shows that a deadline passed in silence */
    REACH_LINK_ENDS, /* and the very last */
    REACH_NEIGHBOURS, /* the UEs that have a message in any of these frames */
    REACH_WITNESSES,  /* a UE or two on each link of the core network, who show that it was captured */
    REACH_UNOWNED,    /* all signalling that belongs to no UE */
    REACH_ALL,
    REACH_COUNT
} reach_t;

trail_t *trail_new(void);
void trail_free(trail_t *trail);

void trail_add_frame(trail_t *trail, const frame_record_t *frame);
void trail_add_event(trail_t *trail, const event_record_t *event);

/* Call this after the last record, and before those below. The report must keep its UEs. */
void trail_finish(trail_t *trail, const report_t *report);

/* A UE is chosen under all the numbers that it has had. False if the trace has no such UE. */
bool trail_choose_ue(trail_t *trail, uint32_t ue);
bool trail_has_chosen(const trail_t *trail, uint32_t ue);
uint32_t trail_chosen_count(const trail_t *trail);

void trail_choose_frame(trail_t *trail, uint32_t number);

/* The numbers of the frames, in order, as a new array of uint32_t. It may choose more UEs. Call it with a growing
 * reach. */
GArray *trail_select(trail_t *trail, reach_t reach);

#endif
