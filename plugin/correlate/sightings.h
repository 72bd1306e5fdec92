/* Remembers when each PDU of a capture was seen, to find it again by its time or by its MAC.
 *
 * Every PDU leaves a sighting, and a second tap's clock may be off by any amount. So they are small, and all are kept.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_CORRELATE_SIGHTINGS_H
#define EMM_TAU_CORRELATE_SIGHTINGS_H

#include "basics.h"

#define SIGHTING_TICK 16      /* microseconds */
#define SIGHTING_TIME_BITS 40 /* 203 days */
#define SIGHTING_MARKS 4

/* It has 44 bits of the PDU's fingerprint. With 32, hundreds in five million PDUs would look like an earlier one. */
#define SIGHTING_HIGH_PRINT_BITS 12

typedef struct {
    uint64_t ticks : SIGHTING_TIME_BITS; /* since the epoch */
    uint64_t link : 8;                   /* a fingerprint */
    uint64_t marks : SIGHTING_MARKS;     /* bits for the caller's use */
    uint64_t high_print : SIGHTING_HIGH_PRINT_BITS;
    uint32_t low_print;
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

/* One that is too late for the epoch clears the others, and so does the 268 millionth. */
void sightings_add(sightings_t *sightings, usec_t time, uint32_t frame, uint8_t link, uint64_t print, bool has_mac);

void sightings_clear(sightings_t *sightings);

/* They are in the order of the capture, from 0 up to `count`. */
sighting_t *sightings_at(const sightings_t *sightings, uint32_t position);

/* The last with a MAC and with this fingerprint, or NULL. */
const sighting_t *sightings_by_mac(const sightings_t *sightings, uint64_t print);

static inline usec_t
sightings_time(const sightings_t *sightings, const sighting_t *sighting)
{
    return sightings->epoch + (usec_t)sighting->ticks * SIGHTING_TICK;
}

static inline bool
sighting_has_print(const sighting_t *sighting, uint64_t print)
{
    return sighting->low_print == (uint32_t)print &&
           sighting->high_print == (print >> 32) % BIT(SIGHTING_HIGH_PRINT_BITS);
}

#endif
