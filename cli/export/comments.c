/* Puts a report's findings, problems and outages into words for packet comments.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "cli/export/comments.h"

#include "cli/output/excerpt.h"
#include "cli/results/headline.h"

typedef struct {
    GHashTable *comments;
    const GArray *originals;
    GString *text;
} writer_t;

static void
add_sentences(GString *text, const char *start, const char *list)
{
    char **items = g_strsplit(or_blank(list), LIST_SEPARATOR, -1);

    for (char **item = items; *item; item++)
        g_string_append_printf(text, " %s %s.", start, *item);
    g_strfreev(items);
}

static void
attach_text(const writer_t *writer, uint32_t frame)
{
    GPtrArray *texts = g_hash_table_lookup(writer->comments, GUINT_TO_POINTER(frame));

    if (frame == 0 || frame > writer->originals->len)
        return;
    if (!texts) {
        texts = g_ptr_array_new_with_free_func(g_free);
        g_hash_table_insert(writer->comments, GUINT_TO_POINTER(frame), texts);
    }
    g_ptr_array_add(texts, g_strdup_printf(COMMENT_PREFIX "%s (This was frame %u of the original capture.)",
                                           writer->text->str, g_array_index(writer->originals, uint32_t, frame - 1)));
}

static void
comment_on_finding(const writer_t *writer, const finding_record_t *finding)
{
    g_string_printf(writer->text, "%s %s (%s, %s): %s.", or_blank(finding->level), or_blank(finding->rule),
                    side_of(finding), or_blank(finding->clause), or_blank(finding->text));
    add_sentences(writer->text, "Evidence:", finding->evidence);
    add_sentences(writer->text, "Ruled out:", finding->ruled_out);
    add_sentences(writer->text, "Unless", finding->unless);
    attach_text(writer, finding->frame);
}

static void
comment_on_problem(const writer_t *writer, const problem_record_t *problem)
{
    const char *list = problem->frames;
    uint32_t first = list ? frames_next(&list) : problem->first_frame;

    g_string_printf(writer->text, "problem %s: %s", or_blank(problem->kind), or_blank(problem->text));
    if (problem->count > 1)
        g_string_append_printf(writer->text, " (%u times, up to frame %u)", problem->count, problem->last_frame);
    g_string_append_c(writer->text, '.');
    add_sentences(writer->text,
                  text_is(problem->certainty, CERTAINTY_SHOWN) ? "Why:" : "Likely reason:", problem->reason);
    add_sentences(writer->text, "Signal:", problem->signal);
    add_sentences(writer->text, "Check:", problem->check);
    attach_text(writer, first);

    g_string_printf(writer->text, "problem %s: %s, as in frame %u.", or_blank(problem->kind), or_blank(problem->text),
                    first);
    for (uint32_t frame; (frame = frames_next(&list));) {
        if (frame != first)
            attach_text(writer, frame);
    }
}

static void
comment_on_outage(const writer_t *writer, const outage_record_t *outage)
{
    if (outage->duration == NO_TIME)
        g_string_assign(writer->text, "outage: the UE is without service from here to the end of the capture.");
    else
        g_string_printf(writer->text, "outage: the UE is without service for %s, from here to frame %u.",
                        span_label(outage->duration).text, outage->last_frame);
    attach_text(writer, outage->first_frame);
}

GHashTable *
comments_of(const report_t *report, const GArray *originals)
{
    writer_t writer = {g_hash_table_new_full(NULL, NULL, NULL, (GDestroyNotify)g_ptr_array_unref), originals,
                       g_string_new(NULL)};

    FOR_EACH_RECORD (const finding_record_t, finding, report, LIST_FINDINGS)
        comment_on_finding(&writer, finding);
    FOR_EACH_RECORD (const problem_record_t, problem, report, LIST_PROBLEMS)
        comment_on_problem(&writer, problem);
    FOR_EACH_RECORD (const outage_record_t, outage, report, LIST_OUTAGES)
        comment_on_outage(&writer, outage);
    g_string_free(writer.text, TRUE);
    return writer.comments;
}
