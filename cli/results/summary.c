/* The totals of a report, and its verdict.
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
most_first(uint32_t a, uint32_t b)
{
    return (a < b) - (a > b);
}

static int
compare_failures(const void *left, const void *right)
{
    const attempts_t *a = left, *b = right;
    int order = most_first(a->rejected + a->unanswered, b->rejected + b->unanswered);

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
    for (const column_t *column = list_layouts[LIST_CAPTURES]->columns; column->name; column++) {
        if (column->type == COLUMN_COUNT)
            COLUMN_VALUE(uint32_t, &summary->messages, column) += COLUMN_VALUE(uint32_t, capture, column);
    }
}

static void
word_findings(GString *line, const summary_t *summary)
{
    const uint32_t *findings = summary->findings;

    if (findings[LEVEL_VIOLATION])
        g_string_append_printf(line, "%u violation%s", COUNTED(findings[LEVEL_VIOLATION]));
    else
        g_string_append(line, summary->failed || summary->unreadable || summary->may_hide_signalling
                                  ? "No violation in what could be read"
                                  : "No violation");
    if (findings[LEVEL_SUSPECT])
        g_string_append_printf(line, ", %u suspect%s", COUNTED(findings[LEVEL_SUSPECT]));
    if (findings[LEVEL_NOTE])
        g_string_append_printf(line, ", %u note%s", COUNTED(findings[LEVEL_NOTE]));
    g_string_append_c(line, '.');
}

static bool
has_caveat(const summary_t *summary, const char *start)
{
    FOR_EACH (const reason_record_t, row, summary->caveats) {
        if (row->reason && g_str_has_prefix(row->reason, start))
            return true;
    }
    return false;
}

static void
word_gaps(GString *line, const summary_t *summary)
{
    uint32_t messages = summary->messages.nas_messages + summary->unreadable;
    const char *reason = summary->unreadable ? g_array_index(summary->unchecked, reason_record_t, 0).reason : NULL;

    if (summary->failed)
        g_string_append_printf(line, " %u of %u capture%s could not be checked.", summary->failed,
                               COUNTED(summary->captures));
    if (summary->cut_short)
        g_string_append_printf(line, " %u capture%s cut short.", summary->cut_short,
                               summary->cut_short == 1 ? " is" : "s are");
    if (summary->unreadable)
        g_string_append_printf(line, " %u of %u message%s could not be read%s.", summary->unreadable, COUNTED(messages),
                               reason && g_str_has_prefix(reason, "ciphered") ? " (mostly ciphered)" : "");
    if (!messages && summary->messages.core_messages)
        g_string_append(line, " There is only core network signalling, so no UE's NAS was checked.");
    if (has_caveat(summary, CAVEAT_ONE_DIRECTION))
        g_string_append(line, " One direction only: a link lacks its uplink or its downlink.");
    if (has_caveat(summary, CAVEAT_CLOCKS_DIFFER))
        g_string_append(line, " The clocks of merged taps differ.");
    if (summary->tau.unknown * UINT64_C(2) > summary->tau.attempts)
        g_string_append(line, " The outcome of most TAUs is unknown.");
}

/* " Skipped: ESP packets (17), files that are no captures (2)." */
static void
word_skipped(GString *line, const summary_t *summary)
{
    enum {
        NAMED_MAX = 3
    };
    const char *names[NAMED_MAX] = {0};
    uint32_t counts[NAMED_MAX] = {0};
    bool has_more = false;

    FOR_EACH (const skip_fold_t, fold, summary->skipped) {
        size_t i = 0;

        while (i < NAMED_MAX && names[i] && names[i] != fold->first[0]->what)
            i++;
        has_more |= i == NAMED_MAX;
        if (i < NAMED_MAX) {
            names[i] = fold->first[0]->what;
            counts[i] += fold->count;
        }
    }
    for (size_t i = 0; i < NAMED_MAX && names[i]; i++)
        g_string_append_printf(line, "%s%s (%u)", i ? ", " : " Skipped: ", names[i], counts[i]);
    if (names[0])
        g_string_append(line, has_more ? ", and more." : ".");
}

static char *
word_verdict(const summary_t *summary)
{
    GString *line = g_string_new(NULL);
    uint32_t findings = summary->findings[LEVEL_VIOLATION] + summary->findings[LEVEL_SUSPECT];

    if (summary->failed == summary->captures && !findings) {
        g_string_append(line, "No verdict: the check failed.");
    } else {
        word_findings(line, summary);
        word_gaps(line, summary);
    }
    word_skipped(line, summary);
    return g_string_free(line, FALSE);
}

summary_t
summary_of(const report_t *report)
{
    summary_t summary = {.tau = report->tau,
                         .ues = report->ues,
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
    summary.verdict = word_verdict(&summary);
    summary.exit_status = summary.failed                      ? EXIT_NOT_CHECKED
                          : summary.findings[LEVEL_VIOLATION] ? EXIT_VIOLATION
                                                              : EXIT_CLEAN;
    return summary;
}

void
summary_clear(summary_t *summary)
{
    g_array_unref(summary->by_update_type);
    g_array_unref(summary->by_area);
    g_array_unref(summary->causes);
    g_array_unref(summary->unchecked);
    g_array_unref(summary->caveats);
    g_array_unref(summary->folds);
    g_array_unref(summary->skipped);
    g_string_chunk_free(summary->texts);
    g_free(summary->verdict);
}
