/* Remembers when each PDU of a capture was seen.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "correlate/sightings.h"

#include "ue/settings.h"

#define PAGE_SIGHTINGS 1024
#define SLOTS_MIN 256

sighting_t *
sightings_at(const sightings_t *sightings, uint32_t position)
{
    return (sighting_t *)sightings->pages->pdata[position / PAGE_SIGHTINGS] + position % PAGE_SIGHTINGS;
}

/* The slot that has this fingerprint, or else the free one where it belongs. */
static uint32_t *
slot_of(const sightings_t *sightings, uint32_t print)
{
    uint32_t slot = print & (sightings->slots - 1);

    while (sightings->by_mac[slot] && sightings_at(sightings, sightings->by_mac[slot] - 1)->print != print)
        slot = (slot + 1) & (sightings->slots - 1);
    return &sightings->by_mac[slot];
}

static void
grow(sightings_t *sightings)
{
    uint32_t *old = sightings->by_mac;
    uint32_t old_slots = sightings->slots;

    sightings->slots = MAX(2 * old_slots, SLOTS_MIN);
    sightings->by_mac = g_new0(uint32_t, sightings->slots);
    for (uint32_t i = 0; i < old_slots; i++) {
        if (old[i])
            *slot_of(sightings, sightings_at(sightings, old[i] - 1)->print) = old[i];
    }
    g_free(old);
}

void
sightings_add(sightings_t *sightings, usec_t time, uint32_t frame, uint16_t link, uint32_t print, bool has_mac)
{
    if (time - sightings->epoch >= (usec_t)BIT(SIGHTING_TIME_BITS))
        sightings_clear(sightings);
    if (!sightings->count) {
        sightings->epoch = time - CLOCK_STEP_BACK;
        sightings->pages = g_ptr_array_new_with_free_func(g_free);
    }
    if (sightings->count % PAGE_SIGHTINGS == 0)
        g_ptr_array_add(sightings->pages, g_new(sighting_t, PAGE_SIGHTINGS));
    *sightings_at(sightings, sightings->count++) =
        (sighting_t){(uint64_t)(time - sightings->epoch), link, 0, print, frame};
    if (!has_mac)
        return;
    if (sightings->mac_count >= sightings->slots / 4 * 3)
        grow(sightings);

    uint32_t *slot = slot_of(sightings, print);

    sightings->mac_count += !*slot;
    *slot = sightings->count;
}

void
sightings_clear(sightings_t *sightings)
{
    g_clear_pointer(&sightings->pages, g_ptr_array_unref);
    g_clear_pointer(&sightings->by_mac, g_free);
    *sightings = (sightings_t){0};
}

const sighting_t *
sightings_by_mac(const sightings_t *sightings, uint32_t print)
{
    uint32_t position = sightings->slots ? *slot_of(sightings, print) : 0;

    return position ? sightings_at(sightings, position - 1) : NULL;
}
