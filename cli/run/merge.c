/* Checks several captures as one trace, which mergecap pipes to tshark.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "cli/run/merge.h"

#include <string.h>

#include "cli/run/devices.h"
#include "cli/run/installation.h"
#include "cli/scratch.h"

typedef struct {
    char *program;
    const GPtrArray *files;
    GPtrArray *command; /* of the one mergecap that merges them all */
    char *problem;      /* of that one */
    GString *names;     /* of the files in the trace, as a list */
    report_t *faults;
    bool has_run; /* an export has the trace produced again, which adds no files and no faults */
} merge_t;

static merge_t
merge_start(const check_t *check, const GPtrArray *files)
{
    return (merge_t){.program = installation_program(check->options, "mergecap"),
                     .files = files,
                     .command = g_ptr_array_new_with_free_func(g_free),
                     .names = g_string_new(NULL),
                     .faults = report_new(check->kept)};
}

/* `trace` is NULL if no file could be used. */
static report_t *
merge_finish(merge_t *merge, report_t *trace)
{
    report_t *report = trace ? trace : report_new(merge->faults->kept);

    FOR_EACH (capture_record_t, capture, report->lists[LIST_CAPTURES]) {
        capture->merged = merge->names->len ? report_text(report, merge->names->str) : NULL;
        if (merge->problem) {
            capture->status = STATUS_FAILED;
            capture->problem = report_text(report, merge->problem);
        }
    }
    report_absorb(report, merge->faults);
    g_string_free(merge->names, TRUE);
    g_ptr_array_unref(merge->command);
    g_free(merge->problem);
    g_free(merge->program);
    return report;
}

static void
note_file(merge_t *merge, const input_t *file, const char *problem, bool is_cut_short)
{
    capture_record_t cut = {.source = {merge->faults->lists[LIST_CAPTURES]->len + 1, file->name},
                            .status = STATUS_CUT_SHORT,
                            .diagnosed = true,
                            .problem = "It is cut short in the middle of a packet, and was merged as far as it goes."};

    if (problem)
        report_add_failure(merge->faults, file->name, problem);
    else
        g_string_append_printf(merge->names, "%s%s", merge->names->len ? LIST_SEPARATOR : "", file->name);
    if (is_cut_short && !problem)
        report_add(merge->faults, LIST_CAPTURES, &cut);
}

/* NULL if mergecap did its work, or tshark stopped listening. From 4.4 on, it names a faulty file but exits with 0. */
static char *
mergecap_problem(const ending_t *ending)
{
    if (ending->status == ENDING_UNHEARD || (ending->status == 0 && !strstr(ending->complaints, "The file \"")))
        return NULL;
    return g_strdup(*ending->complaints ? ending->complaints : "mergecap didn't finish.");
}

/* pcapng files one after the other are a pcapng file. So a ring may have more files than mergecap could hold open. */
static bool
produce_ring(GOutputStream *trace, void *producer)
{
    merge_t *merge = producer;
    bool is_heard = true;

    for (unsigned i = 0; i < merge->files->len && is_heard; i++) {
        const input_t *file = merge->files->pdata[i];
        ending_t ending =
            process_run((const char *[]){merge->program, "-w", STANDARD_STREAM, "--", file->path, NULL}, trace);
        char *problem = ending_is_cut_short(&ending) ? NULL : input_reword(file, mergecap_problem(&ending));

        if (!merge->has_run)
            note_file(merge, file, problem, ending_is_cut_short(&ending));
        is_heard = ending.status != ENDING_UNHEARD;
        g_free(problem);
        g_free(ending.complaints);
    }
    merge->has_run = true;
    return is_heard;
}

report_t *
merge_ring(check_t *check, const GPtrArray *files)
{
    merge_t merge = merge_start(check, files);

    check->produce = produce_ring;
    check->producer = &merge;

    report_t *trace = check_run(check);

    check->producer = NULL;
    return merge_finish(&merge, trace);
}

/* A temporary copy of the packets that are whole, or NULL. */
static char *
salvage(const merge_t *merge, const input_t *file)
{
    char *copy = scratch_path();

    if (copy)
        g_free(process_run((const char *[]){merge->program, "-w", copy, "--", file->path, NULL}, NULL).complaints);
    return copy;
}

/* mergecap gives up on all files at the first fault in any, so each is read alone first. */
static void
add_file(merge_t *merge, const options_t *options, const input_t *file, GArray *parts)
{
    part_of_merge_t part = {file, span_of(options, file)};
    char *path = part.span.problem ? NULL : part.span.is_cut_short ? salvage(merge, file) : g_strdup(file->path);

    note_file(merge, file, path || part.span.problem ? part.span.problem : "It is cut short, and " SCRATCH_PROBLEM,
              part.span.is_cut_short);
    g_clear_pointer(&part.span.problem, g_free);
    if (path) {
        g_ptr_array_add(merge->command, path);
        g_array_append_val(parts, part);
    }
}

static bool
produce_merge(GOutputStream *trace, void *producer)
{
    merge_t *merge = producer;
    ending_t ending = process_run((const char *const *)merge->command->pdata, trace);

    if (!merge->has_run)
        merge->problem = mergecap_problem(&ending);
    merge->has_run = true;
    g_free(ending.complaints);
    return ending.status != ENDING_UNHEARD;
}

report_t *
merge_all(check_t *check, const GPtrArray *files)
{
    merge_t merge = merge_start(check, files);
    /* With "-I none" each file keeps its own interfaces, by which the plugin tells the devices apart. */
    const char *start[] = {merge.program, "-I", "none", "-w", STANDARD_STREAM, "--"};
    GArray *parts = g_array_new(FALSE, FALSE, sizeof(part_of_merge_t));

    for (size_t i = 0; i < G_N_ELEMENTS(start); i++)
        g_ptr_array_add(merge.command, g_strdup(start[i]));
    for (unsigned i = 0; i < files->len; i++)
        add_file(&merge, check->options, files->pdata[i], parts);
    g_ptr_array_add(merge.command, NULL);

    char *devices = devices_setting(check->options, parts);

    check->produce = produce_merge;
    check->producer = &merge;
    check->setting = devices;

    report_t *trace = parts->len ? check_run(check) : NULL;

    check->producer = NULL;
    check->setting = NULL;
    g_free(devices);
    g_array_unref(parts);
    return merge_finish(&merge, trace);
}
