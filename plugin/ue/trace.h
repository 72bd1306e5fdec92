/* How completely the capture shows a UE: its uplink NAS COUNT, and the last frames at which something may be missing.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_UE_TRACE_H
#define EMM_TAU_UE_TRACE_H

#include "ue/event.h"

typedef struct {
    usec_t uplink_time;
    uint32_t uplink_frame;
    uint32_t counted_frame; /* the last uplink that showed its sequence number */
    uint32_t frame;         /* the last of any kind */
    uint32_t gap_frame;     /* the uplink NAS COUNT doesn't prove that we saw everything before it */
    uint32_t hole_frame;    /* something before it surely is missing, or may have been the answer to a request */
    uint32_t unreadable_frame;
    uint8_t sequence;
    uint8_t sequence_mask;
    uint8_t skipped; /* sequence numbers before the last */
    uint8_t ksi;
    bool has_ksi;
} trace_t;

/* Follows the uplink NAS COUNT and the eKSI, and notes a gap where they don't go on from the last message. */
void trace_follow_count(trace_t *trace, const event_t *event);

/* Whether the event's uplink NAS COUNT shows that the capture lacks a message. Call it before following the count. */
bool trace_skips_count(const trace_t *trace, const event_t *event);

/* Why the story since `frame` may be incomplete. */
static inline doubt_set_t
trace_doubts_since(const trace_t *trace, uint32_t frame)
{
    return (trace->gap_frame > frame ? UNLESS(UNSEEN) : 0) | (trace->unreadable_frame > frame ? UNLESS(UNREADABLE) : 0);
}

#endif
