/* Packs each UE that stays idle after its release.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "engine/idle.h"

#define IDLE_MIN SECONDS(10) /* the rest of the release has passed by then, and so has a quick return */

void
idle_note_release(idle_ues_t *idle, capture_t *capture, tracked_t *tracked)
{
    if (!tracked->is_released)
        retention_add(&idle->released, capture, tracked);
    tracked->is_released = true;
}

void
idle_pack(idle_ues_t *idle, capture_t *capture)
{
    tracked_t *tracked = NULL;

    /* A deadline, a paging or a search for a GUTI unpacks a UE too, and no release follows those. */
    for (const GSList *slot = idle->packer.unpacked; slot; slot = slot->next)
        idle_note_release(idle, capture, tracked_of(slot->data));
    if (idle->packer.unpacked)
        g_slist_free(g_steal_pointer(&idle->packer.unpacked));
    while ((tracked = retention_take_old(&idle->released, capture, IDLE_MIN))) {
        ue_slot_t *slot = &tracked->subscriber.slot;

        tracked->is_released = false;
        if (slot->ue && !slot->ue->signalling.open)
            ue_slot_pack(slot, &idle->packer, &capture->arena);
    }
}

void
idle_free(idle_ues_t *idle)
{
    g_slist_free(idle->packer.unpacked);
}
