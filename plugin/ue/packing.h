/* Packs a UE that is idle, as most of a large capture's are, and unpacks it when it is next looked at.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_UE_PACKING_H
#define EMM_TAU_UE_PACKING_H

#include "ue/ue.h"

/* Holds a UE in one of its two forms. */
typedef struct {
    ue_t *ue;
    struct packed_ue *packed;
} ue_slot_t;

/* Zeroed, it has packed nothing yet. */
typedef struct {
    const struct pattern *patterns[STATE_COUNT];
    GSList *unpacked; /* the slots that were, until the packer's owner takes them from here */
} packer_t;

/* No pointer to the UE or to its timers outlasts this. The slot must hold it unpacked. */
void ue_slot_pack(ue_slot_t *slot, packer_t *packer, arena_t *arena);

ue_t *ue_slot_unpack(ue_slot_t *slot);

/* Unpacking changes only the form, so even a reader may cause it. */
static inline ue_t *
ue_slot_get(const ue_slot_t *slot)
{
    return G_LIKELY(slot->ue) ? slot->ue : ue_slot_unpack((ue_slot_t *)slot);
}

#endif
