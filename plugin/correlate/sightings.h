/* Remembers when each PDU of a capture was seen, to find it again by its time or by its MAC.
 *
 * Every PDU leaves a sighting, and a second tap's clock may be off by any amount. So they are small, and all are kept.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_CORRELATE_SIGHTINGS_H
#define EMM_TAU_CORRELATE_SIGHTINGS_H

#include "basics.h"

#define SIGHTING_TIME_BITS 44 /* 203 days */
#define SIGHTING_MARKS 4

typedef struct {
    uint64_t time : SIGHTING_TIME_BITS; /* since the epoch */
    uint64_t link : 16;                 /* a fingerprint */
    uint64_t marks : SIGHTING_MARKS;    /* bits for the caller's use */
    uint32_t print;
    uint32_t frame;
} sighting_t;

/* Zeroed, it is empty. */
typedef struct {
    usec_t epoch;
    GPtrArray *pages;
    uint32_t count;
    uint32_t *by_mac; /* an open hash table of positions, from 1: a third of the size of a GHashTable */
    uint32_t slots;
    uint32_t mac_count;
} sightings_t;

/* One that is too late for the epoch clears the others. */
void sightings_add(sightings_t *sightings, usec_t time, uint32_t frame, uint16_t link, uint32_t print, bool has_mac);

void sightings_clear(sightings_t *sightings);

/* They are in the order of the capture, from 0 up to `count`. */
sighting_t *sightings_at(const sightings_t *sightings, uint32_t position);

/* The last with a MAC and with this fingerprint, or NULL. */
const sighting_t *sightings_by_mac(const sightings_t *sightings, uint32_t print);

static inline usec_t
sightings_time(const sightings_t *sightings, const sighting_t *sighting)
{
    return sightings->epoch + (usec_t)sighting->time;
}

#endif
