/* Packs and unpacks a UE.
 *
 * The UEs of one network are much alike. So the first that is packed in each EMM state becomes the pattern for that
 * state, and a packed UE has only the octets in which it differs from its pattern.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "ue/packing.h"

#include "delta.h"

#define TIMERS_PACKED 2 /* an idle UE rarely has more. The others stay where they are */

typedef struct {
    ue_t ue;
    ue_timer_t timers[TIMERS_PACKED];
} contents_t;

#define WORDS DELTA_WORDS(sizeof(contents_t))

typedef union {
    contents_t contents;
    uint64_t words[WORDS];
} image_t;

typedef struct pattern {
    packer_t *packer;
    arena_t *arena;
    image_t image;
} pattern_t;

/* Their sizes vary, so they come from wmem, which joins what is freed. */
typedef struct packed_ue {
    const pattern_t *pattern;
    uint8_t timer_count;
    uint8_t delta[];
} packed_ue_t;

/* Moves the UE and its first timers here, and returns how many timers those are. */
static uint8_t
move_in(contents_t *contents, ue_t *ue, arena_t *arena)
{
    uint8_t count = 0;

    memset(contents->timers, 0, sizeof contents->timers);
    for (; ue->timers && count < TIMERS_PACKED; count++) {
        ue_timer_t *timer = ue->timers;

        ue->timers = g_steal_pointer(&timer->next);
        contents->timers[count] = *timer;
        arena_give_back(arena, timer, sizeof *timer);
    }
    contents->ue = *ue;
    arena_give_back(arena, ue, sizeof *ue);
    return count;
}

static ue_t *
move_out(const contents_t *contents, size_t timer_count, arena_t *arena)
{
    ue_t *ue = arena_new(arena, ue_t);

    *ue = contents->ue;
    while (timer_count-- > 0) {
        ue_timer_t *timer = arena_new(arena, ue_timer_t);

        *timer = contents->timers[timer_count];
        timer->next = ue->timers;
        ue->timers = timer;
    }
    return ue;
}

static const pattern_t *
pattern_for(packer_t *packer, const image_t *image, arena_t *arena)
{
    const pattern_t **pattern = &packer->patterns[image->contents.ue.registration.state];

    if (!*pattern)
        *pattern = wmem_memdup(arena->memory, &(pattern_t){packer, arena, *image}, sizeof(pattern_t));
    return *pattern;
}

void
ue_slot_pack(ue_slot_t *slot, packer_t *packer, arena_t *arena)
{
    image_t image;
    uint8_t timer_count = move_in(&image.contents, slot->ue, arena);
    const pattern_t *pattern = pattern_for(packer, &image, arena);
    image_t old = pattern->image;
    uint8_t delta[DELTA_MAX(sizeof image)];
    size_t length = (size_t)(delta_write(delta, old.words, image.words, 0, WORDS) - delta);
    packed_ue_t *packed = wmem_alloc(arena->memory, offsetof(packed_ue_t, delta) + length);

    packed->pattern = pattern;
    packed->timer_count = timer_count;
    memcpy(packed->delta, delta, length);
    *slot = (ue_slot_t){.packed = packed};
}

ue_t *
ue_slot_unpack(ue_slot_t *slot)
{
    packed_ue_t *packed = slot->packed;
    packer_t *packer = packed->pattern->packer;
    arena_t *arena = packed->pattern->arena;
    image_t image = packed->pattern->image;

    delta_read(packed->delta, image.words, 0, WORDS);
    *slot = (ue_slot_t){.ue = move_out(&image.contents, packed->timer_count, arena)};
    packer->unpacked = g_slist_prepend(packer->unpacked, slot);
    wmem_free(arena->memory, packed);
    return slot->ue;
}
