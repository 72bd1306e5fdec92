/* The verdict that a person reads: the answer, the problems, the findings, the counts, and what couldn't be checked.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "cli/output/verdict.h"

#include "cli/output/problems.h"
#include "cli/results/headline.h"

#define CROWD_UES 50
#define COMPLAINTS_SHOWN 200

/* How many of each kind are given in full. A crowd has most kinds, and its verdict must still fit on a screen. */
typedef struct {
    unsigned groups;
    unsigned folds;
    unsigned causes;
} room_t;

static const room_t room_for_few = {.groups = 10, .folds = 20, .causes = 8};
static const room_t room_for_crowd = {.groups = 3, .folds = 2, .causes = 2};

static const style_t level_styles[LEVEL_COUNT] = {STYLE_FAINT, STYLE_DOUBTFUL, STYLE_BAD};

static void
write_detail(page_t *page, const char *heading, const char *list)
{
    char **items = g_strsplit(or_blank(list), LIST_SEPARATOR, -1);

    for (char **item = items; *item; item++) {
        page_add(page, STYLE_FAINT, INDENT "%s", heading);
        page_add(page, STYLE_PLAIN, " %s", *item);
        page_end_line(page);
    }
    g_strfreev(items);
}

static void
write_place(page_t *page, const finding_record_t *finding, bool names_file)
{
    if (names_file)
        page_add(page, STYLE_PLAIN, "%s ", or_blank(finding->source.file));
    page_add(page, STYLE_PLAIN, "frame %u, UE %u", finding->frame, finding->ue);
}

static void
write_finding(page_t *page, const finding_record_t *finding, uint32_t count, bool names_file)
{
    level_t level = level_of(finding);

    page_add(page, level_styles[level], "%s", level_name(level));
    page_add(page, STYLE_STRONG, " %s", or_blank(finding->rule));
    page_add(page, STYLE_PLAIN, " (%s, %s)", side_of(finding), or_blank(finding->clause));
    if (count > 1)
        page_add(page, STYLE_STRONG, ", %u times", count);
    page_end_line(page);
    page_add(page, STYLE_PLAIN, INDENT);
    write_place(page, finding, names_file);
    if (finding->imsi)
        page_add(page, STYLE_PLAIN, " (IMSI %s)", finding->imsi);
    page_add(page, STYLE_PLAIN, ": %s", or_blank(finding->text));
    page_end_line(page);
    if (level > LEVEL_NOTE) {
        write_detail(page, "evidence:", finding->evidence);
        write_detail(page, "ruled out:", finding->ruled_out);
        write_detail(page, "unless", finding->unless);
    }
}

void
verdict_write_finding(page_t *page, const finding_record_t *finding)
{
    write_finding(page, finding, 1, false);
}

static void
write_fold(page_t *page, const fold_t *fold, bool names_file)
{
    unsigned shown = MIN(fold->count, FOLD_EXAMPLES);

    write_finding(page, fold->first, fold->count, names_file);
    if (fold->count == 1 || level_of(fold->first) == LEVEL_NOTE)
        return;
    for (unsigned i = 1; i < shown; i++) {
        page_add(page, i == 1 ? STYLE_FAINT : STYLE_PLAIN, "%s", i == 1 ? INDENT "also: " : "; ");
        write_place(page, &fold->first[i],
                    names_file && fold->first[i].source.capture != fold->first[i - 1].source.capture);
    }
    if (fold->count > shown)
        page_add(page, STYLE_PLAIN, "; and %u more", fold->count - shown);
    page_end_line(page);
}

static void
write_findings(page_t *page, const summary_t *summary, unsigned folds_max)
{
    if (summary->folds->len)
        page_end_line(page);
    for (unsigned i = 0; i < summary->folds->len; i++) {
        const fold_t *fold = &g_array_index(summary->folds, fold_t, i);

        if (i < folds_max) {
            write_fold(page, fold, summary->captures > 1);
            continue;
        }
        page_add(page, STYLE_PLAIN, "%s", i == folds_max ? "Also: " : ", ");
        if (i == folds_max || level_of(fold->first) != level_of(fold[-1].first))
            page_add(page, level_styles[level_of(fold->first)], "%s ", level_name(level_of(fold->first)));
        page_add(page, STYLE_PLAIN, "%s (%u)", or_blank(fold->first->rule), fold->count);
    }
    if (summary->folds->len > folds_max)
        page_end_line(page);
}

static void
write_attempts(page_t *page, const char *what, const attempts_t *tau)
{
    page_add(page, STYLE_PLAIN, "%u %s attempt%s", tau->attempts, what, tau->attempts == 1 ? "" : "s");
    if (tau->attempts)
        page_add(page, STYLE_PLAIN, ": %u accepted, %u rejected, %u unanswered", tau->accepted, tau->rejected,
                 tau->unanswered);
    if (tau->not_delivered)
        page_add(page, STYLE_PLAIN, ", %u whose Accept did not take effect", tau->not_delivered);
    if (tau->unknown)
        page_add(page, STYLE_PLAIN, ", %u with an unknown outcome", tau->unknown);
    if (success_rate(tau) >= 0)
        page_add(page, STYLE_PLAIN, "; success rate %.1f %%", success_rate(tau));
    page_end_line(page);
}

static void
write_counts(page_t *page, const summary_t *summary, unsigned causes_max)
{
    page_end_line(page);
    page_add(page, STYLE_PLAIN, "%u capture%s, %u UE%s, %u NAS message%s", COUNTED(summary->captures),
             COUNTED(summary->ues), COUNTED(summary->messages.nas_messages));
    if (summary->messages.core_messages)
        page_add(page, STYLE_PLAIN, ", %u core network message%s", COUNTED(summary->messages.core_messages));
    page_end_line(page);
    if (summary->tau.attempts || !summary->registrations.attempts)
        write_attempts(page, "TAU", &summary->tau);
    if (summary->registrations.attempts)
        write_attempts(page, "5G registration", &summary->registrations);
    for (unsigned i = 0; i < MIN(summary->causes->len, causes_max); i++) {
        const cause_record_t *row = &g_array_index(summary->causes, cause_record_t, i);

        page_add(page, STYLE_PLAIN, INDENT "%u x %s #%u %s", row->count, or_blank(row->message), row->cause,
                 or_blank(row->cause_name));
        page_end_line(page);
    }
    if (summary->causes->len > causes_max) {
        page_add(page, STYLE_PLAIN, INDENT "and %u more cause%s", COUNTED(summary->causes->len - causes_max));
        page_end_line(page);
    }
}

static void
write_reasons(page_t *page, const char *heading, const GArray *rows)
{
    if (rows->len == 0)
        return;
    page_end_line(page);
    page_add(page, STYLE_STRONG, "%s", heading);
    page_end_line(page);
    FOR_EACH (const reason_record_t, row, rows) {
        page_add(page, STYLE_PLAIN, INDENT "%u x %s", row->count, or_blank(row->reason));
        page_end_line(page);
    }
}

static void
write_skip_fold(page_t *page, const skip_fold_t *fold, bool names_capture)
{
    unsigned shown = MIN(fold->records, FOLD_EXAMPLES);

    page_add(page, STYLE_PLAIN, INDENT "%u x %s:", fold->count, or_blank(fold->first[0]->what));
    for (unsigned i = 0; i < shown; i++) {
        const skip_record_t *skip = fold->first[i];

        page_add(page, STYLE_PLAIN, "%s", i ? ";" : "");
        if (names_capture || !skip->frame)
            page_add(page, STYLE_PLAIN, " %s", or_blank(skip->source.file));
        if (skip->frame)
            page_add(page, STYLE_PLAIN, " from frame %u", skip->frame);
    }
    if (fold->records > shown)
        page_add(page, STYLE_PLAIN, "; and %u more", fold->records - shown);
    page_end_line(page);
    page_add(page, STYLE_FAINT, INDENT INDENT "%s", or_blank(fold->first[0]->reason));
    page_end_line(page);
}

static void
write_skipped(page_t *page, const summary_t *summary)
{
    if (summary->skipped->len == 0)
        return;
    page_end_line(page);
    page_add(page, STYLE_STRONG, "Skipped");
    page_end_line(page);
    FOR_EACH (const skip_fold_t, fold, summary->skipped)
        write_skip_fold(page, fold, summary->captures > 1);
}

static void
write_remark(page_t *page, const char *text, const char *value)
{
    page_end_line(page);
    page_add(page, STYLE_PLAIN, "%s%s", text, value);
    page_end_line(page);
}

/* What a reader needs in order to weigh the findings and find their frames. */
static void
write_conditions(page_t *page, const report_t *report)
{
    const char *muted = NULL, *profile = NULL;
    bool is_strict = false, is_merged = false;

    FOR_EACH (const capture_record_t, capture, report->lists[LIST_CAPTURES]) {
        muted = muted ? muted : capture->muted;
        profile = profile ? profile : capture->profile;
        is_strict |= capture->strict;
        is_merged |= capture->merged != NULL;
    }
    if (profile)
        write_remark(page, "Settings are from this Wireshark profile, and --profile NAME chooses another: ", profile);
    if (muted)
        write_remark(page, "Muted rules: ", muted);
    if (is_strict)
        write_remark(page, "Judged strictly: the capture is taken to be complete.", "");
    if (is_merged)
        write_remark(
            page, "Frames are numbered as in the merged trace. To open it: mergecap -w merged.pcapng CAPTURE...", "");
}

void
verdict_write(page_t *page, const report_t *report, const summary_t *summary)
{
    const room_t *room = summary->ues > CROWD_UES ? &room_for_crowd : &room_for_few;
    char *headline = headline_of(summary);
    bool is_doubtful = summary->troubles.affected->len || summary->findings[LEVEL_SUSPECT] || summary->unreadable ||
                       summary->cut_short || summary->may_hide_signalling;

    page_add(page,
             summary->exit_status != EXIT_CLEAN ? STYLE_BAD
             : is_doubtful                      ? STYLE_DOUBTFUL
                                                : STYLE_GOOD,
             "%s", headline);
    g_free(headline);
    page_end_line(page);
    problems_write(page, summary, room->groups);
    write_findings(page, summary, room->folds);
    if (summary->messages.nas_messages || summary->messages.core_messages)
        write_counts(page, summary, room->causes);
    write_reasons(page, "Not checked", summary->unchecked);
    write_skipped(page, summary);
    write_reasons(page, "Caveats", summary->caveats);
    write_conditions(page, report);
}

/* One cause, such as a missing plugin, may fail a thousand captures. */
void
verdict_write_complaints(page_t *page, const report_t *report)
{
    const char *last = NULL;
    unsigned count = 0;

    FOR_EACH (const capture_record_t, capture, report->lists[LIST_CAPTURES]) {
        if (!capture->problem || count++ >= COMPLAINTS_SHOWN)
            continue;
        page_add(page, STYLE_PLAIN, "emm-tau: %s: %s", or_blank(capture->source.file),
                 capture->problem == last ? "The same." : capture->problem);
        page_end_line(page);
        last = capture->problem;
    }
    if (count > COMPLAINTS_SHOWN) {
        page_add(page, STYLE_PLAIN, "emm-tau: and %u more, which --json lists.", count - COMPLAINTS_SHOWN);
        page_end_line(page);
    }
}
