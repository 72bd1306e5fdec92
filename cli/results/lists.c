/* The lists of which a report consists, and the record of each.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "cli/results/lists.h"

/* clang-format off */
#define OF(member, type) COLUMN(capture_record_t, member, type)
static const layout_t capture_layout = LAYOUT("captures", 0, capture_record_t,
    OF(status, TEXT), OF(problem, TEXT), OF(merged, LIST), OF(strict, FLAG), OF(muted, TEXT), OF(nas_messages, COUNT),
    OF(core_messages, COUNT), OF(tau_requests, COUNT), OF(tau_accepts, COUNT), OF(tau_accepts_resent, COUNT),
    OF(tau_completes, COUNT), OF(tau_rejects, COUNT), OF(profile, TEXT), OF(diagnosed, FLAG));
#undef OF

#define OF(member, type) COLUMN(ue_record_t, member, type)
static const layout_t ue_layout = LAYOUT("ues", 0, ue_record_t,
    OF(ue, NUMBER), OF(merged_into, NUMBER), OF(imsi, TEXT), OF(guti, TEXT), OF(has_ladder, FLAG));
#undef OF

#define OF(member, type) COLUMN(cause_record_t, member, type)
static const layout_t cause_layout = LAYOUT("causes", 0, cause_record_t,
    OF(message, TEXT), OF(cause, COUNT), OF(cause_name, TEXT), OF(usual_reason, TEXT), OF(count, COUNT));
#undef OF

#define OF(member, type) COLUMN(reason_record_t, member, type)
static const layout_t unchecked_layout = LAYOUT("unchecked", 0, reason_record_t, OF(reason, TEXT), OF(count, COUNT));
static const layout_t caveat_layout = LAYOUT("caveats", 0, reason_record_t, OF(reason, TEXT), OF(count, COUNT));
#undef OF
/* clang-format on */

const layout_t *const list_layouts[LIST_COUNT] = {
    [LIST_CAPTURES] = &capture_layout,
    [LIST_FINDINGS] = &finding_layout,
    [LIST_CAUSES] = &cause_layout,
    [LIST_UNCHECKED] = &unchecked_layout,
    [LIST_CAVEATS] = &caveat_layout,
    [LIST_PROCEDURES] = &procedure_layout,
    [LIST_OTHER_PROCEDURES] = &other_procedure_layout,
    [LIST_UES] = &ue_layout,
    [LIST_EVENTS] = &event_layout,
    [LIST_SKIPPED] = &skip_layout,
    [LIST_PROBLEMS] = &problem_layout,
    [LIST_OUTAGES] = &outage_layout,
};

const char *
text_keep(GStringChunk *pool, const char *text)
{
    if (!text || g_utf8_validate(text, -1, NULL))
        return text ? g_string_chunk_insert_const(pool, text) : NULL;

    char *valid = g_utf8_make_valid(text, -1);

    text = g_string_chunk_insert_const(pool, valid);
    g_free(valid);
    return text;
}

void
record_keep_texts(GStringChunk *pool, list_t list, void *record)
{
    for (const column_t *column = list_layouts[list]->columns; column->name; column++) {
        if (column_is_text(column))
            COLUMN_VALUE(const char *, record, column) = text_keep(pool, COLUMN_VALUE(const char *, record, column));
    }
}

uint32_t
frames_next(const char **list)
{
    char *end = NULL;
    uint64_t frame = *list ? g_ascii_strtoull(*list, &end, 10) : 0;

    *list = end && *end == LIST_SEPARATOR[0] ? end + 1 : NULL;
    return (uint32_t)MIN(frame, UINT32_MAX);
}
