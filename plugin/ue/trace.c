/* How completely the capture shows a UE.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "ue/trace.h"

/* TS 24.501 5.5.1.3.2: a UE that comes from EPS encloses a TAU Request, with the next number of that system. */
static void
follow_enclosed_count(trace_t *trace, const event_t *event)
{
    if (!trace->sequence_mask || ((event->nas.n1.eps_sequence - trace->sequence) & trace->sequence_mask) != 1)
        trace->gap_frame = event->frame;
    trace->sequence = event->nas.n1.eps_sequence;
    trace->sequence_mask = 0xff;
    trace->has_ksi = false;
}

static bool
has_next_count(const trace_t *trace, const event_t *event)
{
    uint8_t mask = event->sequence_mask & trace->sequence_mask;

    return mask && ((event->sequence - trace->sequence) & mask) == 1;
}

static bool
starts_context(const event_t *event)
{
    return event->header == HEADER_NEW_CONTEXT_CIPHERED && !event->sequence;
}

bool
trace_skips_count(const trace_t *trace, const event_t *event)
{
    return event_is_uplink(event) && !event->provisional && event->sequence_mask && trace->sequence_mask &&
           !starts_context(event) && !event->nas.n1.has_eps_request && !has_next_count(trace, event);
}

void
trace_follow_count(trace_t *trace, const event_t *event)
{
    if (!event_is_uplink(event) || event->provisional)
        return;
    if (event->nas.n1.has_eps_request && event_is_request(event)) {
        follow_enclosed_count(trace, event);
        return;
    }

    bool names_context = event->kind == EVENT_NAS && nas_has(&event->nas, IE_KSI);
    uint8_t mask = event->sequence_mask & trace->sequence_mask;
    bool next = has_next_count(trace, event);

    /* 4.4.3.1: each protected uplink takes the next number, wherever it goes. A new context starts at 0. */
    if (event->sequence_mask ? !next && !starts_context(event) : event_is_request(event))
        trace->gap_frame = event->frame;
    if (names_context && trace->has_ksi && event->nas.ksi != trace->ksi)
        trace->gap_frame = event->frame;
    if (names_context) {
        trace->has_ksi = true;
        trace->ksi = event->nas.ksi;
    }
    trace->skipped = mask && event->header != HEADER_NEW_CONTEXT_CIPHERED && (event->sequence ^ trace->sequence) & mask
                         ? (event->sequence - trace->sequence - 1) & mask
                         : 0;
    if (event->sequence_mask) {
        trace->counted_frame = event->frame;
        trace->sequence = event->sequence;
        trace->sequence_mask = event->sequence_mask;
    }
}
