/* The signalling frames of one trace, with their UEs and links, and the choice among them for an export.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "cli/run/trail.h"

#include <stdlib.h>

/* A log repeats its SIB1s without end, so only this many common frames are taken around each frame of a UE. */
#define COMMON_BEFORE 32
#define COMMON_AFTER 4

typedef struct {
    uint32_t number;
    uint32_t link;
    bool is_common;
    bool is_core;
    bool has_ue;
    bool is_own; /* of a chosen UE */
    bool is_taken;
} frame_t;

typedef struct {
    uint32_t frame;
    uint32_t other; /* a UE that it has a message of, or a frame that it needs */
} tie_t;

typedef struct {
    uint32_t number; /* the one that it ended up with; 0 if there is no such UE */
    bool is_chosen;
} member_t;

struct trail {
    GArray *frames; /* frame_t; in order and each once, when finished */
    GArray *owners; /* tie_t */
    GArray *needs;  /* tie_t, in order */
    GArray *ues;    /* member_t, by their numbers */
    uint32_t chosen_count;
};

trail_t *
trail_new(void)
{
    trail_t *trail = g_new(trail_t, 1);

    *trail = (trail_t){g_array_new(FALSE, FALSE, sizeof(frame_t)), g_array_new(FALSE, FALSE, sizeof(tie_t)),
                       g_array_new(FALSE, FALSE, sizeof(tie_t)), g_array_new(FALSE, TRUE, sizeof(member_t)), 0};
    return trail;
}

void
trail_free(trail_t *trail)
{
    g_array_unref(trail->frames);
    g_array_unref(trail->owners);
    g_array_unref(trail->needs);
    g_array_unref(trail->ues);
    g_free(trail);
}

void
trail_add_frame(trail_t *trail, const frame_record_t *frame)
{
    const char *list = frame->needs;

    g_array_append_vals(trail->frames,
                        &(frame_t){.number = frame->frame, .link = frame->link, .is_common = frame->is_common}, 1);
    for (uint32_t needed; (needed = frames_next(&list));) {
        g_array_append_vals(trail->frames, &(frame_t){.number = needed}, 1);
        g_array_append_vals(trail->needs, &(tie_t){frame->frame, needed}, 1);
    }
}

/* A damaged message may have been any UE's. */
void
trail_add_event(trail_t *trail, const event_record_t *event)
{
    frame_t frame = {.number = event->frame,
                     .is_common = event->unreadable && !event->ue,
                     .is_core = event->interface != NULL,
                     .has_ue = event->ue != 0};

    if (event->frame)
        g_array_append_val(trail->frames, frame);
    if (event->frame && event->ue)
        g_array_append_vals(trail->owners, &(tie_t){event->frame, event->ue}, 1);
}

static int
by_number(const void *a, const void *b)
{
    return most_first(((const frame_t *)b)->number, ((const frame_t *)a)->number);
}

static void
join_repeated_frames(GArray *frames)
{
    unsigned count = 0;

    g_array_sort(frames, by_number);
    FOR_EACH (const frame_t, frame, frames) {
        frame_t *last = count ? &g_array_index(frames, frame_t, count - 1) : NULL;

        if (last && last->number == frame->number) {
            last->link |= frame->link;
            last->is_common |= frame->is_common;
            last->is_core |= frame->is_core;
            last->has_ue |= frame->has_ue;
        } else {
            g_array_index(frames, frame_t, count++) = *frame;
        }
    }
    g_array_set_size(frames, count);
}

void
trail_finish(trail_t *trail, const report_t *report)
{
    join_repeated_frames(trail->frames);
    FOR_EACH_RECORD (const ue_record_t, ue, report, LIST_UES) {
        g_array_set_size(trail->ues, MAX(trail->ues->len, ue->ue + 1));
        g_array_index(trail->ues, member_t, ue->ue).number = ue->merged_into ? ue->merged_into : ue->ue;
    }
}

/* NULL if there is no such UE. */
static member_t *
member_of(const trail_t *trail, uint32_t ue)
{
    while (ue && ue < trail->ues->len) {
        member_t *member = &g_array_index(trail->ues, member_t, ue);

        if (member->number == ue)
            return member;
        ue = member->number;
    }
    return NULL;
}

bool
trail_choose_ue(trail_t *trail, uint32_t ue)
{
    member_t *member = member_of(trail, ue);

    if (member) {
        trail->chosen_count += !member->is_chosen;
        member->is_chosen = true;
    }
    return member != NULL;
}

bool
trail_has_chosen(const trail_t *trail, uint32_t ue)
{
    const member_t *member = member_of(trail, ue);

    return member && member->is_chosen;
}

uint32_t
trail_chosen_count(const trail_t *trail)
{
    return trail->chosen_count;
}

static frame_t *
frame_of(const trail_t *trail, uint32_t number)
{
    const GArray *frames = trail->frames;

    return frames->len ? bsearch(&(frame_t){.number = number}, frames->data, frames->len, sizeof(frame_t), by_number)
                       : NULL;
}

void
trail_choose_frame(trail_t *trail, uint32_t number)
{
    frame_t *frame = frame_of(trail, number);

    if (frame)
        frame->is_own = frame->is_taken = true;
}

/* Walks forwards or backwards. After each own frame, takes the next `count` common frames of its link. */
static void
take_common_frames(const GArray *frames, bool is_backwards, unsigned count)
{
    GHashTable *wanted = g_hash_table_new(NULL, NULL);

    for (unsigned i = 0; i < frames->len; i++) {
        frame_t *frame = &g_array_index(frames, frame_t, is_backwards ? frames->len - 1 - i : i);
        void *link = GUINT_TO_POINTER(frame->link);
        unsigned left = frame->is_common ? GPOINTER_TO_UINT(g_hash_table_lookup(wanted, link)) : 0;

        if (frame->is_own || left) {
            g_hash_table_insert(wanted, link, GUINT_TO_POINTER(frame->is_own ? count : left - 1));
            frame->is_taken = true;
        }
    }
    g_hash_table_unref(wanted);
}

static void
take_link_ends(const GArray *frames, bool may_have_ue)
{
    GHashTable *ends = g_hash_table_new(NULL, NULL);

    FOR_EACH (frame_t, frame, frames) {
        if (may_have_ue || !frame->has_ue || frame->is_own)
            g_hash_table_insert(ends, GUINT_TO_POINTER(frame->link), frame);
    }
    FOR_EACH (const frame_t, frame, frames) {
        if (frame->is_own)
            ((frame_t *)g_hash_table_lookup(ends, GUINT_TO_POINTER(frame->link)))->is_taken = true;
    }
    g_hash_table_unref(ends);
}

/* The first and the last frame of each link. Their UEs then come in as neighbours. */
static void
take_witnesses(const GArray *frames, bool is_backwards)
{
    GHashTable *links = g_hash_table_new(NULL, NULL);

    for (unsigned i = 0; i < frames->len; i++) {
        frame_t *frame = &g_array_index(frames, frame_t, is_backwards ? frames->len - 1 - i : i);

        frame->is_taken |= frame->is_core && g_hash_table_add(links, GUINT_TO_POINTER(frame->link));
    }
    g_hash_table_unref(links);
}

static void
take_frames(trail_t *trail, reach_t reach)
{
    FOR_EACH (const tie_t, owner, trail->owners) {
        if (trail_has_chosen(trail, owner->other))
            trail_choose_frame(trail, owner->frame);
    }
    take_common_frames(trail->frames, true, COMMON_BEFORE);
    take_common_frames(trail->frames, false, COMMON_AFTER);
    if (reach >= REACH_IDLE_ENDS)
        take_link_ends(trail->frames, reach >= REACH_LINK_ENDS);
    if (reach >= REACH_WITNESSES) {
        take_witnesses(trail->frames, false);
        take_witnesses(trail->frames, true);
    }
    FOR_EACH (frame_t, frame, trail->frames)
        frame->is_taken |= reach >= (frame->has_ue ? REACH_ALL : REACH_UNOWNED);

    /* Backwards, since a fragment may itself have come in fragments. */
    for (unsigned i = trail->needs->len; i-- > 0;) {
        const tie_t *need = &g_array_index(trail->needs, tie_t, i);

        frame_of(trail, need->other)->is_taken |= frame_of(trail, need->frame)->is_taken;
    }
}

/* False if there were none left to choose. */
static bool
choose_neighbours(trail_t *trail)
{
    uint32_t before = trail->chosen_count;

    FOR_EACH (const tie_t, owner, trail->owners) {
        if (frame_of(trail, owner->frame)->is_taken)
            trail_choose_ue(trail, owner->other);
    }
    return trail->chosen_count > before;
}

GArray *
trail_select(trail_t *trail, reach_t reach)
{
    enum {
        ROUNDS_MAX = 16
    }; /* in a longer chain of shared frames, nearly all UEs are neighbours anyway */
    GArray *numbers = g_array_new(FALSE, FALSE, sizeof(uint32_t));

    take_frames(trail, reach);
    for (unsigned round = 0; reach >= REACH_NEIGHBOURS && round < ROUNDS_MAX && choose_neighbours(trail); round++)
        take_frames(trail, reach);
    FOR_EACH (const frame_t, frame, trail->frames) {
        if (frame->is_taken)
            g_array_append_val(numbers, frame->number);
    }
    return numbers;
}
