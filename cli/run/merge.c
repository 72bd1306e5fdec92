/* Checks several captures as one trace, which mergecap pipes to tshark.
 *
 * mergecap gives up on all files at the first fault in any, so each is tried alone first.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "cli/run/merge.h"

#include <string.h>

#include <glib/gstdio.h>

#include "cli/input/inputs.h"
#include "cli/run/tshark.h"

typedef struct {
    char *program;
    GPtrArray *paths;  /* to merge */
    GPtrArray *copies; /* temporary files */
    GString *names;    /* of those in the trace, as a list */
    report_t *faults;
} merge_t;

static ending_t
copy_capture(const merge_t *merge, const char *from, const char *to)
{
    const char *arguments[] = {merge->program, "-w", to, "--", from, NULL};
    process_t process;
    char *problem = process_start(&process, arguments, G_SUBPROCESS_FLAGS_STDOUT_SILENCE);

    return problem ? (ending_t){-1, problem} : process_finish(&process);
}

/* A temporary copy of the packets that are whole, or NULL. */
static const char *
salvage(merge_t *merge, const char *path)
{
    char *copy = NULL;
    int descriptor = g_file_open_tmp("emm-tau-XXXXXX.pcapng", &copy, NULL);

    if (descriptor < 0)
        return NULL;
    g_close(descriptor, NULL);
    g_ptr_array_add(merge->copies, copy);
    g_free(copy_capture(merge, path, copy).complaints);
    return copy;
}

static void
add_file(merge_t *merge, const char *path)
{
    char *problem = input_is_pipe(path) ? g_strdup("--merge takes files, and no pipe.") : input_problem(path);
    ending_t trial = problem ? (ending_t){-1, problem} : copy_capture(merge, path, STANDARD_STREAM);
    /* From 4.4 on, mergecap names a faulty file but exits with 0. */
    bool is_whole = trial.status == 0 && !strstr(trial.complaints, "The file \"");
    const char *usable = is_whole ? path : ending_is_cut_short(&trial) ? salvage(merge, path) : NULL;

    if (usable) {
        g_ptr_array_add(merge->paths, (void *)usable);
        g_string_append_printf(merge->names, "%s%s", merge->names->len ? LIST_SEPARATOR : "", path);
    } else {
        report_add_failure(merge->faults, path,
                           *trial.complaints ? trial.complaints : "mergecap didn't finish reading it.");
    }
    if (usable && usable != path) {
        capture_record_t capture = {.source = {merge->faults->lists[LIST_CAPTURES]->len + 1, path},
                                    .status = STATUS_CUT_SHORT,
                                    .problem =
                                        "It is cut short in the middle of a packet, and was merged as far as it goes."};

        report_add(merge->faults, LIST_CAPTURES, &capture);
    }
    g_free(trial.complaints);
}

static report_t *
check_trace(merge_t *merge, check_t *check)
{
    const char *start[] = {merge->program, "-w", STANDARD_STREAM, "--"};
    process_t mergecap;

    for (unsigned i = 0; i < G_N_ELEMENTS(start); i++)
        g_ptr_array_insert(merge->paths, (int)i, (void *)start[i]);
    g_ptr_array_add(merge->paths, NULL);

    char *problem = process_start(&mergecap, (const char *const *)merge->paths->pdata, G_SUBPROCESS_FLAGS_STDOUT_PIPE);

    if (problem) {
        report_t *report = report_new(check->kept);

        report_add_failure(report, check->name, problem);
        g_free(problem);
        return report;
    }
    check->producer = &mergecap;

    report_t *report = check_run(check);
    capture_record_t *capture = &g_array_index(report->lists[LIST_CAPTURES], capture_record_t, 0);
    GInputStream *trace = g_subprocess_get_stdout_pipe(mergecap.child);
    bool has_failed = text_is(capture->status, STATUS_FAILED);

    check->producer = NULL;
    g_input_stream_close(trace, NULL, NULL);

    ending_t ending = process_finish(&mergecap);

    capture->merged = report_text(report, merge->names->str);
    /* When tshark fails first, mergecap ends without a word. */
    if (ending.status != 0 && (!has_failed || *ending.complaints)) {
        capture->status = STATUS_FAILED;
        capture->problem = report_text(report, *ending.complaints ? ending.complaints : "mergecap didn't finish.");
    }
    g_free(ending.complaints);
    return report;
}

static void
remove_copy(void *path)
{
    g_unlink(path);
    g_free(path);
}

report_t *
merge_run(check_t *check)
{
    const GPtrArray *inputs = check->options->inputs;
    merge_t merge = {mergecap_program(check->options), g_ptr_array_new(), g_ptr_array_new_with_free_func(remove_copy),
                     g_string_new(NULL), report_new(check->kept)};

    for (unsigned i = 0; i < inputs->len; i++)
        add_file(&merge, inputs->pdata[i]);

    report_t *report = merge.paths->len ? check_trace(&merge, check) : report_new(check->kept);

    report_absorb(report, merge.faults);
    g_string_free(merge.names, TRUE);
    g_ptr_array_unref(merge.copies);
    g_ptr_array_unref(merge.paths);
    g_free(merge.program);
    return report;
}
