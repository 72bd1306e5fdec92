/* Opens and closes an analysis and its frames, and watches the capture's clock.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include <stdlib.h>

#include "track/echoes.h"
#include "track/links.h"

analysis_t *
analysis_new(const settings_t *settings)
{
    wmem_allocator_t *memory = wmem_allocator_new(WMEM_ALLOCATOR_BLOCK);
    analysis_t *analysis = wmem_new0(memory, analysis_t);

    analysis->memory = memory;
    analysis->arena = arena_on(memory);
    analysis->frames = g_ptr_array_new();
    analysis->settings = *settings;
    analysis->keyring = keyring_new(memory);
    analysis->ue_by_imsi = wmem_map_new(memory, g_int64_hash, g_int64_equal);
    analysis->ue_by_m_tmsi = wmem_map_new(memory, g_direct_hash, g_direct_equal);
    analysis->links = wmem_map_new(memory, g_int64_hash, g_int64_equal);
    analysis->joins = wmem_map_new(memory, g_int64_hash, g_int64_equal);
    analysis->transactions = wmem_map_new(memory, g_int64_hash, g_int64_equal);
    return analysis;
}

void
analysis_free(analysis_t *analysis)
{
    if (!analysis)
        return;
    links_free(analysis);
    echoes_free(analysis);
    g_ptr_array_unref(analysis->frames);
    wmem_destroy_allocator(analysis->memory);
}

keyring_t *
analysis_keyring(analysis_t *analysis)
{
    return analysis->keyring;
}

result_t *
analysis_add_result(analysis_t *analysis, const char *name)
{
    static const ue_view_t nobody;
    result_t *result = arena_new(&analysis->arena, result_t);

    result->view = &nobody;
    result->name = name;
    result->frame = analysis->frame;
    result->time = analysis->time;
    *analysis->last_result = result;
    analysis->last_result = &result->next;
    return result;
}

void
analysis_begin_frame(analysis_t *analysis, uint32_t frame, usec_t time)
{
    bool steps_back = time < analysis->latest_time - CLOCK_STEP_BACK;
    bool jumps = time > analysis->latest_time + CLOCK_JUMP;

    analysis->frame = frame;
    analysis->time = time;
    analysis->results = NULL;
    analysis->last_result = &analysis->results;
    analysis->links_in_frame = NULL;
    analysis->may_be_echo = false;
    if (steps_back || jumps)
        echoes_forget(analysis);
    if (steps_back || time > analysis->latest_time)
        analysis->latest_time = time;
    if ((steps_back || jumps) && analysis->ue_count > 0) {
        analysis->clock_break_frame = frame;
        analysis_add_result(analysis, NULL)->caveat = steps_back ? "the clock steps back, so running timers are dropped"
                                                                 : "the clock jumps, so running timers are dropped";
    }
}

bool
analysis_link_alive(analysis_t *analysis, link_kind_t kind, const path_t *path)
{
    return link_find(analysis, kind, path) != NULL;
}

void
analysis_link_damaged(analysis_t *analysis, link_kind_t kind, const path_t *path, unreadable_t why)
{
    static const char *const names[] = {
        [LINK_ASSOCIATION] = "S1AP Message", [LINK_NODES] = "Core Network Message", [LINK_LOG] = "Log Record"};
    result_t *result = analysis_add_result(analysis, names[kind]);

    result->unreadable = why;
    link_get(analysis, kind, path)->loss_frame = analysis->frame;
}

result_t *
analysis_end_frame(analysis_t *analysis)
{
    for (link_t *link = analysis->links_in_frame; link; link = link->next_in_frame) {
        link_expire_deadlines(analysis, link);
        if (analysis->results)
            directions_warn(&link->directions, &analysis->results->caveat, analysis->time);
    }
    if (analysis->results)
        g_ptr_array_add(analysis->frames, analysis->results);
    return analysis->results;
}

unsigned
analysis_one_way_links(const analysis_t *analysis, direction_t only)
{
    unsigned count = 0;

    for (const link_t *link = analysis->newest_link; link; link = link->older)
        count += directions_only(&link->directions) == only;
    return count;
}

static int
compare_frame(const void *frame, const void *element)
{
    uint32_t wanted = *(const uint32_t *)frame;
    uint32_t found = (*(const result_t *const *)element)->frame;

    return (wanted > found) - (wanted < found);
}

const result_t *
analysis_results(const analysis_t *analysis, uint32_t frame)
{
    const GPtrArray *frames = analysis->frames;
    const result_t *const *found =
        frames->len ? bsearch(&frame, frames->pdata, frames->len, sizeof(gpointer), compare_frame) : NULL;

    return found ? *found : NULL;
}
