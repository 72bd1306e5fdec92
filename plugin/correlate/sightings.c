/* Remembers when each PDU of a capture was seen.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "correlate/sightings.h"

#include "ue/settings.h"

#define PAGE_SIGHTINGS 1024
#define SLOTS_MIN 256

/* Above the position, a slot has a tag from the fingerprint. So a search rarely has to fetch a sighting. */
#define POSITION_BITS 28
#define POSITION_MAX ((UINT32_C(1) << POSITION_BITS) - 1)

sighting_t *
sightings_at(const sightings_t *sightings, uint32_t position)
{
    return (sighting_t *)sightings->pages->pdata[position / PAGE_SIGHTINGS] + position % PAGE_SIGHTINGS;
}

static uint32_t
tag_of(uint64_t print)
{
    return (uint32_t)(print >> 32) << POSITION_BITS;
}

static const sighting_t *
sighting_in(const sightings_t *sightings, uint32_t slot)
{
    return sightings_at(sightings, (slot & POSITION_MAX) - 1);
}

/* The slot that has this fingerprint, or else the free one where it belongs. */
static uint32_t *
slot_of(const sightings_t *sightings, uint64_t print)
{
    for (uint32_t place = (uint32_t)print;; place++) {
        uint32_t *slot = &sightings->by_mac[place & (sightings->slots - 1)];

        if (!*slot ||
            ((*slot & ~POSITION_MAX) == tag_of(print) && sighting_has_print(sighting_in(sightings, *slot), print)))
            return slot;
    }
}

static void
grow(sightings_t *sightings)
{
    uint32_t *old = sightings->by_mac;
    uint32_t old_slots = sightings->slots;

    sightings->slots = MAX(2 * old_slots, SLOTS_MIN);
    sightings->by_mac = g_new0(uint32_t, sightings->slots);
    for (uint32_t i = 0; i < old_slots; i++) {
        const sighting_t *sighting = old[i] ? sighting_in(sightings, old[i]) : NULL;

        if (sighting)
            *slot_of(sightings, (uint64_t)sighting->high_print << 32 | sighting->low_print) = old[i];
    }
    g_free(old);
}

void
sightings_add(sightings_t *sightings, usec_t time, uint32_t frame, uint8_t link, uint64_t print, bool has_mac)
{
    if (time - sightings->epoch >= (usec_t)BIT(SIGHTING_TIME_BITS) * SIGHTING_TICK || sightings->count == POSITION_MAX)
        sightings_clear(sightings);
    if (!sightings->count) {
        sightings->epoch = time - CLOCK_STEP_BACK;
        sightings->pages = g_ptr_array_new_with_free_func(g_free);
    }
    if (sightings->count % PAGE_SIGHTINGS == 0)
        g_ptr_array_add(sightings->pages, g_new(sighting_t, PAGE_SIGHTINGS));
    *sightings_at(sightings, sightings->count++) =
        (sighting_t){.ticks = (uint64_t)(time - sightings->epoch) / SIGHTING_TICK,
                     .link = link,
                     .high_print = print >> 32,
                     .low_print = (uint32_t)print,
                     .frame = frame};
    if (!has_mac)
        return;
    if (sightings->mac_count >= sightings->slots / 4 * 3)
        grow(sightings);

    uint32_t *slot = slot_of(sightings, print);

    sightings->mac_count += !*slot;
    *slot = tag_of(print) | sightings->count;
}

void
sightings_clear(sightings_t *sightings)
{
    g_clear_pointer(&sightings->pages, g_ptr_array_unref);
    g_clear_pointer(&sightings->by_mac, g_free);
    *sightings = (sightings_t){0};
}

const sighting_t *
sightings_by_mac(const sightings_t *sightings, uint64_t print)
{
    uint32_t slot = sightings->slots ? *slot_of(sightings, print) : 0;

    return slot ? sighting_in(sightings, slot) : NULL;
}
