/* The verdict's first line: was a rule broken, did anything fail, and what could not be checked.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "cli/results/headline.h"

#define PHRASES_MAX 3

label_t
span_label(usec_t span)
{
    int64_t tenths = span / 100000 + (span % 100000 >= 50000);
    int64_t seconds = (tenths + 5) / 10;
    label_t label;

    if (span < SECONDS(1) / 10)
        g_snprintf(label.text, sizeof label.text, "%d ms", (int)(span / 1000));
    else if (tenths < 6000)
        g_snprintf(label.text, sizeof label.text, "%d.%d s", (int)(tenths / 10), (int)(tenths % 10));
    else if (seconds < 3600)
        g_snprintf(label.text, sizeof label.text, "%d min %d s", (int)(seconds / 60), (int)(seconds % 60));
    else
        g_snprintf(label.text, sizeof label.text, "%" G_GINT64_FORMAT " h %d min", seconds / 3600,
                   (int)(seconds / 60 % 60));
    return label;
}

static bool
has_gaps(const summary_t *summary)
{
    return summary->failed || summary->unreadable || summary->may_hide_signalling;
}

static void
word_violations(GString *line, const summary_t *summary)
{
    if (summary->findings[LEVEL_VIOLATION])
        g_string_append_printf(line, "%u violation%s", COUNTED(summary->findings[LEVEL_VIOLATION]));
    else
        g_string_append(line, has_gaps(summary) ? "No violation in what could be read" : "No violation");
}

static char *
outage_phrase(const affected_t *affected)
{
    if (affected->outages > 1)
        return g_strdup_printf("lost service %u times%s", affected->outages,
                               affected->is_stranded ? " (once for good)" : "");
    return affected->is_stranded ? g_strdup("was left without service")
                                 : g_strdup_printf("lost service for %s", span_label(affected->downtime).text);
}

/* "UE 1 lost service 3 times and ping-pongs between tracking areas" */
static void
word_one_ue(GString *line, const troubles_t *troubles)
{
    static const char detached[] = "was detached by the network";
    const affected_t *affected = troubles->affected->pdata[0];
    char *outages = affected->outages ? outage_phrase(affected) : NULL;
    GPtrArray *phrases = g_ptr_array_new();

    if (outages)
        g_ptr_array_add(phrases, outages);
    for (unsigned i = 0; i < troubles->groups->len && phrases->len < PHRASES_MAX; i++) {
        const problem_record_t *problem = ((const problem_group_t *)troubles->groups->pdata[i])->first;
        const problem_kind_t *kind = kind_of(problem);
        const char *phrase =
            text_is(problem->procedure, "network_detach") && text_is(kind->id, "rejected") ? detached : kind->phrase;

        if (!(outages && kind->ends_service) && !g_ptr_array_find(phrases, phrase, NULL))
            g_ptr_array_add(phrases, (void *)phrase);
    }
    g_string_append_printf(line, "UE %u", affected->ue);
    for (unsigned i = 0; i < phrases->len; i++)
        g_string_append_printf(line, "%s%s",
                               i == 0                 ? " "
                               : i + 1 < phrases->len ? ", "
                                                      : " and ",
                               (char *)phrases->pdata[i]);
    g_ptr_array_unref(phrases);
    g_free(outages);
}

/* "12 of 300 UEs lost service, and 5 had other problems" */
static void
word_many_ues(GString *line, const summary_t *summary)
{
    const troubles_t *troubles = &summary->troubles;
    uint32_t others = troubles->affected->len - troubles->ues_with_outage;
    uint32_t count = troubles->ues_with_outage ? troubles->ues_with_outage : others;

    if (count < summary->ues)
        g_string_append_printf(line, "%u of %u UEs", count, summary->ues);
    else
        g_string_append_printf(line, "%u UE%s", COUNTED(count));
    g_string_append(line, troubles->ues_with_outage ? " lost service" : " had problems");
    if (troubles->ues_with_outage && others)
        g_string_append_printf(line, ", and %u had other problems", others);
}

static void
word_troubles(GString *line, const summary_t *summary)
{
    if (summary->troubles.affected->len == 1)
        word_one_ue(line, &summary->troubles);
    else
        word_many_ues(line, summary);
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
    if (summary->undiagnosed)
        g_string_append_printf(line, " Problems were not looked for in %u capture%s.", COUNTED(summary->undiagnosed));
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

/* The all-clear is plain only if all was seen, and names any figure that seems to say otherwise. */
static void
word_absence_of_troubles(GString *line, const summary_t *summary)
{
    bool is_partial = has_gaps(summary) || summary->cut_short || summary->tau.unknown ||
                      summary->registrations.unknown || has_caveat(summary, CAVEAT_ONE_DIRECTION);
    uint32_t failed = attempts_failed(&summary->tau) + attempts_failed(&summary->registrations);

    if (!summary->messages.nas_messages || summary->undiagnosed || summary->is_unfinished)
        return;
    if (failed)
        g_string_append_printf(line, " No problem found, though the capture shows no Accept for %u request%s.",
                               COUNTED(failed));
    else
        g_string_append(line, is_partial ? " No failure seen." : " Nothing failed.");
}

/* Scripts rely on its start: "No violation", or their number. */
static void
word_answer(GString *line, const summary_t *summary)
{
    const uint32_t *findings = summary->findings;
    bool has_troubles = summary->troubles.affected->len > 0;

    word_violations(line, summary);
    if (has_troubles && !findings[LEVEL_VIOLATION] && !findings[LEVEL_SUSPECT]) {
        word_troubles(g_string_append(line, ", but "), summary);
        if (findings[LEVEL_NOTE])
            g_string_append_printf(line, " %u note%s.", COUNTED(findings[LEVEL_NOTE]));
        return;
    }
    if (findings[LEVEL_SUSPECT])
        g_string_append_printf(line, ", %u suspect%s", COUNTED(findings[LEVEL_SUSPECT]));
    if (findings[LEVEL_NOTE])
        g_string_append_printf(line, ", %u note%s", COUNTED(findings[LEVEL_NOTE]));
    g_string_append_c(line, '.');
    if (has_troubles)
        word_troubles(g_string_append_c(line, ' '), summary);
    else
        word_absence_of_troubles(line, summary);
}

char *
headline_of(const summary_t *summary)
{
    GString *line = g_string_new(NULL);
    uint32_t findings = summary->findings[LEVEL_VIOLATION] + summary->findings[LEVEL_SUSPECT];

    if (summary->failed == summary->captures && !findings) {
        g_string_append(line, "No verdict: the check failed.");
    } else {
        word_answer(line, summary);
        word_gaps(line, summary);
    }
    word_skipped(line, summary);
    return g_string_free(line, FALSE);
}
