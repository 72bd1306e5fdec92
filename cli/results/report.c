/* All results of a run, as flat lists of records.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "cli/results/report.h"

/* clang-format off */
#define OF(member, type) COLUMN(capture_record_t, member, type)
static const layout_t capture_layout = LAYOUT("captures", capture_record_t,
    OF(status, TEXT), OF(problem, TEXT), OF(merged, LIST), OF(strict, FLAG), OF(muted, TEXT), OF(nas_messages, COUNT),
    OF(core_messages, COUNT), OF(tau_requests, COUNT), OF(tau_accepts, COUNT), OF(tau_accepts_resent, COUNT),
    OF(tau_completes, COUNT), OF(tau_rejects, COUNT));
#undef OF

#define OF(member, type) COLUMN(ue_record_t, member, type)
static const layout_t ue_layout = LAYOUT("ues", ue_record_t,
    OF(ue, NUMBER), OF(merged_into, NUMBER), OF(imsi, TEXT), OF(guti, TEXT), OF(has_ladder, FLAG));
#undef OF

#define OF(member, type) COLUMN(cause_record_t, member, type)
static const layout_t cause_layout = LAYOUT("causes", cause_record_t,
    OF(message, TEXT), OF(cause, COUNT), OF(cause_name, TEXT), OF(usual_reason, TEXT), OF(count, COUNT));
#undef OF

#define OF(member, type) COLUMN(reason_record_t, member, type)
static const layout_t unchecked_layout = LAYOUT("unchecked", reason_record_t, OF(reason, TEXT), OF(count, COUNT));
static const layout_t caveat_layout = LAYOUT("caveats", reason_record_t, OF(reason, TEXT), OF(count, COUNT));
#undef OF
/* clang-format on */

const layout_t *const list_layouts[LIST_COUNT] = {
    [LIST_CAPTURES] = &capture_layout, [LIST_FINDINGS] = &finding_layout,
    [LIST_CAUSES] = &cause_layout,     [LIST_UNCHECKED] = &unchecked_layout,
    [LIST_CAVEATS] = &caveat_layout,   [LIST_PROCEDURES] = &procedure_layout,
    [LIST_UES] = &ue_layout,           [LIST_EVENTS] = &event_layout,
};

report_t *
report_new(void)
{
    report_t *report = g_new(report_t, 1);

    for (list_t list = 0; list < LIST_COUNT; list++)
        report->lists[list] = g_array_new(FALSE, TRUE, (unsigned)list_layouts[list]->size);
    report->texts = g_string_chunk_new(4096);
    return report;
}

void
report_free(report_t *report)
{
    for (list_t list = 0; list < LIST_COUNT; list++)
        g_array_unref(report->lists[list]);
    g_string_chunk_free(report->texts);
    g_free(report);
}

const char *
report_text(report_t *report, const char *text)
{
    if (!text || g_utf8_validate(text, -1, NULL))
        return text ? g_string_chunk_insert_const(report->texts, text) : NULL;

    char *valid = g_utf8_make_valid(text, -1);

    text = g_string_chunk_insert_const(report->texts, valid);
    g_free(valid);
    return text;
}

void
report_adopt(report_t *report, list_t list, void *record)
{
    for (const column_t *column = list_layouts[list]->columns; column->name; column++) {
        if (column_is_text(column))
            COLUMN_VALUE(const char *, record, column) =
                report_text(report, COLUMN_VALUE(const char *, record, column));
    }
}

void *
report_record(const report_t *report, list_t list, unsigned index)
{
    return report->lists[list]->data + index * list_layouts[list]->size;
}

void *
report_add(report_t *report, list_t list, const void *record)
{
    void *copy = report_record(report, list, g_array_append_vals(report->lists[list], record, 1)->len - 1);

    report_adopt(report, list, copy);
    return copy;
}

void
report_add_failure(report_t *report, const char *path, const char *problem)
{
    capture_record_t capture = {
        .source = {report->lists[LIST_CAPTURES]->len + 1, path}, .status = STATUS_FAILED, .problem = problem};

    report_add(report, LIST_CAPTURES, &capture);
}

void
report_absorb(report_t *report, report_t *part)
{
    unsigned earlier = report->lists[LIST_CAPTURES]->len;

    if (earlier == 0) {
        report_t empty = *report;

        *report = *part;
        *part = empty;
    }
    for (list_t list = 0; list < LIST_COUNT; list++) {
        for (unsigned i = 0; i < part->lists[list]->len; i++)
            ((source_t *)report_add(report, list, report_record(part, list, i)))->capture += earlier;
    }
    report_free(part);
}
