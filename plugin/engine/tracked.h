/* What the engine keeps for one subscriber: its UE, its next deadline, and what the core network is doing for it.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_ENGINE_TRACKED_H
#define EMM_TAU_ENGINE_TRACKED_H

#include "correlate/schedule.h"
#include "correlate/subscriber.h"
#include "diagnose/diagnosis.h"
#include "procedure/flow.h"

typedef struct {
    deadline_t deadline;
    subscriber_t subscriber;
    diagnosis_t diagnosis;
    const request_t *last_request;
    struct dialogue *dialogues; /* the open ones */
    flow_t *flow;               /* NULL unless the core network has lately done something for it */
    uint32_t steps;             /* changes of the UE so far */
    uint8_t vantage;            /* vantage_t, of its last message */
    bool is_retained;           /* it is in the queue of flows */
    bool is_released;           /* it is in the queue of those that may be packed */
} tracked_t;

/* The pointer lasts for this frame. */
static inline ue_t *
tracked_ue(const tracked_t *tracked)
{
    return ue_slot_get(&tracked->subscriber.slot);
}

/* Every subscriber is part of one. */
static inline tracked_t *
tracked_of(subscriber_t *subscriber)
{
    return (tracked_t *)(void *)((char *)subscriber - offsetof(tracked_t, subscriber));
}

#endif
