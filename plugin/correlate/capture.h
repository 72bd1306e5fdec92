/* The capture that is being read: its current frame, its clock, and the memory that lasts as long as it does.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_CORRELATE_CAPTURE_H
#define EMM_TAU_CORRELATE_CAPTURE_H

#include "arena.h"
#include "ue/event.h"
#include "ue/settings.h"

typedef struct {
    wmem_allocator_t *memory;
    arena_t arena;
    settings_t settings;

    uint32_t frame;
    usec_t time;
    usec_t latest_time;
    uint32_t clock_break_frame;
    uint32_t connection_count;
    bool clocks_differ; /* those of merged taps */
    bool may_be_echo;   /* this frame repeats a message to the octet, as such taps do */
} capture_t;

typedef enum {
    CLOCK_RUNS_ON,
    CLOCK_STEPS_BACK,
    CLOCK_JUMPS
} clock_change_t;

/* Moves on to the next frame. */
clock_change_t capture_advance(capture_t *capture, uint32_t frame, usec_t time);

/* An event at this frame, with nothing else filled in but a doubt about its time. */
static inline event_t
capture_event(const capture_t *capture, event_kind_t kind, const char *name, vantage_t vantage)
{
    return (event_t){.kind = kind,
                     .name = name,
                     .frame = capture->frame,
                     .time = capture->time,
                     .vantage = vantage,
                     .doubts = capture->clocks_differ || capture->may_be_echo ? UNLESS(CLOCK) : 0};
}

/* The id for a new connection. */
static inline uint32_t
capture_next_connection(capture_t *capture)
{
    return ++capture->connection_count;
}

#endif
