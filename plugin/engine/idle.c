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

    while ((tracked = retention_take_old(&idle->released, capture, IDLE_MIN))) {
        ue_slot_t *slot = &tracked->subscriber.slot;

        tracked->is_released = false;
        if (slot->ue && !slot->ue->signalling.open)
            ue_slot_pack(slot, &idle->packer, &capture->arena);
    }
}
