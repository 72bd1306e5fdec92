/* --export: a small pcapng of the affected UEs, with our findings and problems as packet comments.
 *
 * Leaving frames out could lose a finding, or make a false one. So each draft is checked like any capture, and takes in
 * more frames until it gives the same results. The comments come from that check, so they name the export's own frames.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "cli/export/export.h"

#include <string.h>

#include <glib/gstdio.h>

#include "cli/export/comments.h"
#include "cli/output/excerpt.h"
#include "cli/interrupt.h"
#include "cli/results/headline.h"
#include "cli/run/installation.h"
#include "cli/scratch.h"

typedef struct {
    const check_t *check;
    const report_t *original;
    char *path;
    GArray *frames;   /* their numbers in the original */
    report_t *report; /* of the draft */
} draft_t;

static char *
choose_named_ues(trail_t *trail, const GArray *numbers)
{
    FOR_EACH (const uint32_t, number, numbers) {
        if (!trail_choose_ue(trail, *number))
            return g_strdup_printf("the capture has no UE %u. The verdict and the field emm_tau.ue give their numbers.",
                                   *number);
    }
    return NULL;
}

static void
choose_affected_ues(trail_t *trail, const report_t *report)
{
    FOR_EACH_RECORD (const finding_record_t, finding, report, LIST_FINDINGS)
        trail_choose_ue(trail, finding->ue);
    FOR_EACH_RECORD (const problem_record_t, problem, report, LIST_PROBLEMS)
        trail_choose_ue(trail, problem->ue);
    FOR_EACH_RECORD (const outage_record_t, outage, report, LIST_OUTAGES)
        trail_choose_ue(trail, outage->ue);
}

static void
choose_evidence(trail_t *trail, const report_t *report)
{
    FOR_EACH_RECORD (const finding_record_t, finding, report, LIST_FINDINGS) {
        if (trail_has_chosen(trail, finding->ue))
            trail_choose_frame(trail, finding->evidence_frame);
    }
    FOR_EACH_RECORD (const problem_record_t, problem, report, LIST_PROBLEMS) {
        const char *list = trail_has_chosen(trail, problem->ue) ? problem->evidence_frames : NULL;

        for (uint32_t frame; (frame = frames_next(&list));)
            trail_choose_frame(trail, frame);
    }
}

/* Of one result, with its frame as the original numbers it; 0 for a UE that is not exported. */
static uint64_t
digest_one(const draft_t *draft, const report_t *report, uint32_t ue, uint32_t frame, const char *name, uint64_t detail)
{
    if (report == draft->original && !trail_has_chosen(draft->check->trail, ue))
        return 0;
    if (report != draft->original && frame && frame <= draft->frames->len)
        frame = g_array_index(draft->frames, uint32_t, frame - 1);

    uint64_t parts[] = {frame, g_str_hash(or_blank(name)), detail};

    return fingerprint((octets_t){(const uint8_t *)parts, sizeof parts});
}

/* The same for two reports that have the same findings, problems and outages, in any order. */
static uint64_t
digest(const draft_t *draft, const report_t *report)
{
    uint64_t sum = 0;

    FOR_EACH_RECORD (const finding_record_t, finding, report, LIST_FINDINGS)
        sum += digest_one(draft, report, finding->ue, finding->frame, finding->rule, level_of(finding));
    FOR_EACH_RECORD (const problem_record_t, problem, report, LIST_PROBLEMS)
        sum += digest_one(draft, report, problem->ue, problem->first_frame, problem->kind, problem->count);
    FOR_EACH_RECORD (const outage_record_t, outage, report, LIST_OUTAGES)
        sum += digest_one(draft, report, outage->ue, outage->first_frame, NULL, (uint64_t)outage->duration);
    return sum;
}

/* Returns the complaints of editcap, which turns whatever tshark has read into pcapng. */
static char *
replay_trace(const check_t *check, GOutputStream *stream)
{
    if (check->produce) {
        check->produce(stream, check->producer);
        return g_strdup("");
    }

    char *program = installation_program(check->options, "editcap");
    ending_t ending =
        process_run((const char *[]){program, "-F", "pcapng", "--", check->input->path, STANDARD_STREAM, NULL}, stream);

    g_free(program);
    return ending.complaints;
}

/* Returns NULL, or why it failed. */
static char *
write_draft(const draft_t *draft)
{
    sink_t sink = sink_open(draft->path);
    excerpt_t excerpt = {.sink = &sink, .frames = draft->frames};
    GOutputStream *stream = excerpt_stream_new(&excerpt);
    char *complaints = replay_trace(draft->check, stream);
    char *problem = NULL;

    g_object_unref(stream);
    if (sink_close(&sink, true))
        problem = g_strdup(SCRATCH_PROBLEM);
    else if (excerpt.copied < draft->frames->len)
        problem = g_strchomp(g_strdup_printf("the capture's frames could not be copied into pcapng. %s", complaints));
    g_free(complaints);
    return problem;
}

static bool
gives_same_results(draft_t *draft)
{
    input_t input = {.name = draft->path, .path = draft->path};

    g_clear_pointer(&draft->report, report_free);
    draft->report = check_run(
        &(check_t){.options = draft->check->options, .kept = SUMMARY_NEEDS, .name = input.name, .input = &input});
    return g_array_index(draft->report->lists[LIST_CAPTURES], capture_record_t, 0).diagnosed &&
           digest(draft, draft->report) == digest(draft, draft->original);
}

/* Returns NULL once the draft is good, or why it can't be. */
static char *
find_draft(draft_t *draft)
{
    for (reach_t reach = 0; reach < REACH_COUNT && !interrupt_has_come(); reach++) {
        unsigned tried = draft->frames ? draft->frames->len : 0;

        g_clear_pointer(&draft->frames, g_array_unref);
        draft->frames = trail_select(draft->check->trail, reach);

        char *problem = draft->frames->len > tried ? write_draft(draft) : NULL;

        if (problem && !interrupt_has_come())
            return problem;
        g_free(problem);
        if (draft->frames->len > tried ? gives_same_results(draft)
                                       : digest(draft, draft->report) == digest(draft, draft->original))
            return NULL;
    }
    if (interrupt_has_come())
        return g_strdup("it was interrupted.");
    return g_strdup(draft->check->options->merge
                        ? "in one file, these frames would give other findings. If the captures are the logs of "
                          "several phones, export each on its own."
                        : "on their own, these frames would give other findings. Send the whole capture.");
}

static char *
write_export(const draft_t *draft)
{
    const char *path = draft->check->options->outputs[FORMAT_EXPORT];
    summary_t summary = summary_of(draft->report, FAIL_ON_VIOLATION);
    char *headline = headline_of(&summary);
    char *remark = g_strdup_printf(
        COMMENT_PREFIX
        "%s This is an excerpt of a capture. The display filter frame.comment shows the frames that matter.",
        headline);
    sink_t sink = sink_open(path);
    excerpt_t excerpt = {.sink = &sink, .comments = comments_of(draft->report, draft->frames), .remark = remark};
    GOutputStream *stream = excerpt_stream_new(&excerpt);
    GFile *file = g_file_new_for_path(draft->path);
    GFileInputStream *input = g_file_read(file, NULL, NULL);

    if (input)
        g_output_stream_splice(stream, G_INPUT_STREAM(input), G_OUTPUT_STREAM_SPLICE_NONE, NULL, NULL);

    bool is_whole = excerpt.copied == draft->frames->len && spools_are_whole();
    int error = sink_close(&sink, is_whole);

    g_clear_object(&input);
    g_object_unref(file);
    g_object_unref(stream);
    g_hash_table_unref(excerpt.comments);
    g_free(remark);
    g_free(headline);
    summary_clear(&summary);
    if (error)
        return g_strdup_printf("can't write to \"%s\": %s.", path, g_strerror(error));
    return is_whole ? NULL : g_strdup("a temporary file could not be read back.");
}

static char *
describe(const draft_t *draft, uint32_t wanted)
{
    GString *text = g_string_new(NULL);
    uint32_t held = MAX(trail_chosen_count(draft->check->trail), draft->report->ues);

    g_string_printf(text, "Exported %u frame%s of %u UE%s to %s.", COUNTED(draft->frames->len), COUNTED(wanted),
                    draft->check->options->outputs[FORMAT_EXPORT]);
    if (held > wanted)
        g_string_append_printf(text, " It also has messages of %u other UE%s, in packets that the findings need.",
                               COUNTED(held - wanted));
    return g_string_free(text, FALSE);
}

static char *
export_chosen_ues(const check_t *check, const report_t *report, export_t *export)
{
    uint32_t wanted = trail_chosen_count(check->trail);
    draft_t draft = {.check = check, .original = report, .path = scratch_path()};

    choose_evidence(check->trail, report);

    char *problem = draft.path ? find_draft(&draft) : g_strdup(SCRATCH_PROBLEM);

    if (!problem && draft.report && draft.frames) {
        problem = write_export(&draft);
        export->remark = problem ? NULL : describe(&draft, wanted);
    }
    g_clear_pointer(&draft.frames, g_array_unref);
    g_clear_pointer(&draft.report, report_free);
    g_free(draft.path);
    return problem;
}

void
export_trace(const check_t *check, const report_t *report, void *data)
{
    export_t *export = data;
    char *problem = NULL;

    if (text_is(g_array_index(report->lists[LIST_CAPTURES], capture_record_t, 0).status, STATUS_FAILED))
        return;
    trail_finish(check->trail, report);
    if (check->options->ues)
        problem = choose_named_ues(check->trail, check->options->ues);
    else
        choose_affected_ues(check->trail, report);
    if (!problem && trail_chosen_count(check->trail) == 0)
        export->remark =
            g_strdup("Nothing was exported, since no UE has a problem or a finding. --ue N exports any UE.");
    else if (!problem)
        problem = export_chosen_ues(check, report, export);
    if (problem)
        *export = (export_t){g_strconcat("nothing was exported: ", problem, NULL), true};
    g_free(problem);
}
