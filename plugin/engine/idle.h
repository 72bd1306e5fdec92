/* Packs each UE that stays idle after its release, to save memory.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_ENGINE_IDLE_H
#define EMM_TAU_ENGINE_IDLE_H

#include "correlate/retention.h"
#include "engine/tracked.h"

/* Zeroed, it is empty. */
typedef struct idle_ues {
    retention_t released;
    packer_t packer;
} idle_ues_t;

void idle_note_release(idle_ues_t *idle, capture_t *capture, tracked_t *tracked);

/* Call it between frames, when nothing points into a UE. */
void idle_pack(idle_ues_t *idle, capture_t *capture);

void idle_free(idle_ues_t *idle);

#endif
