/* A subscriber is a UE as correlation knows it: by its identities, its keys and where it was last seen.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_CORRELATE_SUBSCRIBER_H
#define EMM_TAU_CORRELATE_SUBSCRIBER_H

#include "ue/packing.h"

typedef struct subscriber {
    ue_slot_t slot; /* first, so that it leads back here */
    imsi_t imsi;
    struct subscriber *merged_into;
    struct link *link;                 /* of its last message */
    struct recent *recent;             /* its last few messages, newest first, or NULL */
    struct s1_connection *last_closed; /* past its retention, or NULL */
    uint64_t mme;
    security_t security;
    uint32_t number;
    uint32_t merged_from; /* a number to announce on its next result */
    guti_t mapped_guti;   /* its last identity on another RAT */
    uint32_t p_tmsi;
} subscriber_t;

/* What it holds, which only the engine changes. The pointer lasts for this frame. */
static inline const ue_t *
subscriber_ue(const subscriber_t *subscriber)
{
    return ue_slot_get(&subscriber->slot);
}

/* The subscriber that this one has turned out to be. NULL stays NULL. */
static inline subscriber_t *
subscriber_resolve(subscriber_t *subscriber)
{
    while (subscriber && subscriber->merged_into)
        subscriber = subscriber->merged_into;
    return subscriber;
}

#endif
