/* The totals of a report, and its exit status.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "cli/results/summary.h"

level_t
level_of(const finding_record_t *finding)
{
    level_t level = LEVEL_VIOLATION;

    while (level > LEVEL_NOTE && !text_is(finding->level, level_name(level)))
        level--;
    return level;
}

const char *
side_of(const finding_record_t *finding)
{
    return text_is(finding->side, "ue") ? "UE" : "network";
}

double
success_rate(const attempts_t *attempts)
{
    uint64_t known = attempts->attempts - attempts->unknown;
    uint64_t permille = known ? UINT64_C(1000) * attempts->accepted / known : 0;

    return known ? (double)permille / 10 : -1;
}

/* `index` holds the position in `groups`, from 1, of each of the summary's texts. */
static attempts_t *
group_named(GArray *groups, GHashTable *index, const char *name)
{
    unsigned position = GPOINTER_TO_UINT(g_hash_table_lookup(index, name));

    if (!position) {
        position = g_array_append_vals(groups, &(attempts_t){.name = name}, 1)->len;
        g_hash_table_insert(index, (void *)name, GUINT_TO_POINTER(position));
    }
    return &g_array_index(groups, attempts_t, position - 1);
}

static int
compare_failures(const void *left, const void *right)
{
    const attempts_t *a = left, *b = right;
    int order = most_first(attempts_failed(a), attempts_failed(b));

    return order ? order : most_first(a->attempts, b->attempts);
}

static void
group_attempts(summary_t *summary, const report_t *report)
{
    GHashTable *types = g_hash_table_new(NULL, NULL);
    GHashTable *areas = g_hash_table_new(NULL, NULL);

    summary->by_update_type = g_array_new(FALSE, FALSE, sizeof(attempts_t));
    summary->by_area = g_array_new(FALSE, FALSE, sizeof(attempts_t));
    FOR_EACH_RECORD (const procedure_record_t, procedure, report, LIST_PROCEDURES) {
        if (!text_is(procedure->procedure, "tau"))
            continue;
        attempts_count(group_named(summary->by_update_type, types, text_keep(summary->texts, procedure->update_type)),
                       procedure);
        attempts_count(group_named(summary->by_area, areas, text_keep(summary->texts, procedure->tai)), procedure);
    }
    g_array_sort(summary->by_update_type, compare_failures);
    g_array_sort(summary->by_area, compare_failures);
    g_hash_table_unref(areas);
    g_hash_table_unref(types);
}

static int
worst_first(const void *left, const void *right)
{
    const fold_t *a = left, *b = right;
    int order = (int)level_of(b->first) - (int)level_of(a->first);

    return order ? order : most_first(a->count, b->count);
}

static fold_t *
fold_for(GArray *folds, const finding_record_t *finding)
{
    FOR_EACH (fold_t, fold, folds) {
        if (text_is(fold->first->rule, finding->rule) && text_is(fold->first->level, finding->level))
            return fold;
    }
    g_array_set_size(folds, folds->len + 1);
    return &g_array_index(folds, fold_t, folds->len - 1);
}

static void
fold_findings(summary_t *summary, const report_t *report)
{
    summary->folds = g_array_new(FALSE, TRUE, sizeof(fold_t));
    FOR_EACH_RECORD (const finding_record_t, finding, report, LIST_FINDINGS) {
        fold_t *fold = fold_for(summary->folds, finding);

        if (fold->count < FOLD_EXAMPLES) {
            fold->first[fold->count] = *finding;
            record_keep_texts(summary->texts, LIST_FINDINGS, &fold->first[fold->count]);
        }
        fold->count++;
        summary->findings[level_of(finding)]++;
    }
    g_array_sort(summary->folds, worst_first);
}

static int
compare_causes(const void *a, const void *b)
{
    return most_first(((const cause_record_t *)a)->count, ((const cause_record_t *)b)->count);
}

static GArray *
sum_causes(const GArray *rows)
{
    GArray *sums = g_array_new(FALSE, FALSE, sizeof(cause_record_t));

    FOR_EACH (const cause_record_t, row, rows) {
        cause_record_t *match = NULL;

        FOR_EACH (cause_record_t, sum, sums) {
            if (sum->message == row->message && sum->cause == row->cause)
                match = sum;
        }
        if (match)
            match->count += row->count;
        else
            g_array_append_vals(sums, row, 1);
    }
    g_array_sort(sums, compare_causes);
    return sums;
}

static int
compare_reasons(const void *a, const void *b)
{
    return most_first(((const reason_record_t *)a)->count, ((const reason_record_t *)b)->count);
}

static GArray *
sum_reasons(const GArray *rows)
{
    GArray *sums = g_array_new(FALSE, FALSE, sizeof(reason_record_t));

    FOR_EACH (const reason_record_t, row, rows) {
        unsigned i = 0;

        while (i < sums->len && g_array_index(sums, reason_record_t, i).reason != row->reason)
            i++;
        if (i < sums->len)
            g_array_index(sums, reason_record_t, i).count += row->count;
        else
            g_array_append_vals(sums, row, 1);
    }
    g_array_sort(sums, compare_reasons);
    return sums;
}

static int
files_last(const void *a, const void *b)
{
    return text_is(((const skip_fold_t *)a)->first[0]->kind, SKIP_FILE) -
           text_is(((const skip_fold_t *)b)->first[0]->kind, SKIP_FILE);
}

static skip_fold_t *
skip_fold_for(GArray *folds, const skip_record_t *skip)
{
    FOR_EACH (skip_fold_t, fold, folds) {
        if (fold->first[0]->what == skip->what && fold->first[0]->reason == skip->reason)
            return fold;
    }
    g_array_set_size(folds, folds->len + 1);
    return &g_array_index(folds, skip_fold_t, folds->len - 1);
}

static void
fold_skipped(summary_t *summary, const report_t *report)
{
    summary->skipped = g_array_new(FALSE, TRUE, sizeof(skip_fold_t));
    FOR_EACH (const skip_record_t, skip, report->lists[LIST_SKIPPED]) {
        bool is_file = text_is(skip->kind, SKIP_FILE);

        if (is_file && skip->source.capture)
            continue;

        skip_fold_t *fold = skip_fold_for(summary->skipped, skip);

        if (fold->records < FOLD_EXAMPLES)
            fold->first[fold->records] = skip;
        fold->records++;
        fold->count += skip->count;
        summary->may_hide_signalling |= !is_file;
    }
    g_array_sort(summary->skipped, files_last);
}

static void
count_capture(summary_t *summary, const capture_record_t *capture)
{
    summary->captures++;
    summary->failed += text_is(capture->status, STATUS_FAILED);
    summary->cut_short += text_is(capture->status, STATUS_CUT_SHORT);
    summary->undiagnosed += !capture->diagnosed && !text_is(capture->status, STATUS_FAILED);
    summary->is_unfinished |= capture->nas_messages && text_is(capture->status, STATUS_FAILED);
    for (const column_t *column = list_layouts[LIST_CAPTURES]->columns; column->name; column++) {
        if (column->type == COLUMN_COUNT)
            COLUMN_VALUE(uint32_t, &summary->messages, column) += COLUMN_VALUE(uint32_t, capture, column);
    }
}

static int
exit_status_of(const summary_t *summary, threshold_t threshold)
{
    if (summary->failed || (threshold == FAIL_ON_PROBLEM && summary->undiagnosed))
        return EXIT_NOT_CHECKED;
    if (summary->findings[LEVEL_VIOLATION] || (threshold >= FAIL_ON_SUSPECT && summary->findings[LEVEL_SUSPECT]) ||
        (threshold >= FAIL_ON_PROBLEM && summary->troubles.affected->len))
        return EXIT_FOUND;
    return EXIT_CLEAN;
}

summary_t
summary_of(const report_t *report, threshold_t threshold)
{
    summary_t summary = {.tau = report->tau,
                         .registrations = report->registrations,
                         .ues = report->ues,
                         .troubles = troubles_of(report),
                         .texts = g_string_chunk_new(1024),
                         .causes = sum_causes(report->lists[LIST_CAUSES]),
                         .unchecked = sum_reasons(report->lists[LIST_UNCHECKED]),
                         .caveats = sum_reasons(report->lists[LIST_CAVEATS])};

    FOR_EACH (const capture_record_t, capture, report->lists[LIST_CAPTURES])
        count_capture(&summary, capture);
    FOR_EACH (const reason_record_t, row, summary.unchecked)
        summary.unreadable += row->count;
    fold_findings(&summary, report);
    fold_skipped(&summary, report);
    group_attempts(&summary, report);

    summary.exit_status = exit_status_of(&summary, threshold);
    return summary;
}

void
summary_clear(summary_t *summary)
{
    troubles_clear(&summary->troubles);
    g_array_unref(summary->by_update_type);
    g_array_unref(summary->by_area);
    g_array_unref(summary->causes);
    g_array_unref(summary->unchecked);
    g_array_unref(summary->caveats);
    g_array_unref(summary->folds);
    g_array_unref(summary->skipped);
    g_string_chunk_free(summary->texts);
}
