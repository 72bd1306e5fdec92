/* Checks the captures side by side, shows the progress, and ends the work on Ctrl-C.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "cli/run/jobs.h"

#include "cli/interrupt.h"
#include "cli/run/merge.h"
#include "cli/run/rings.h"
#include "cli/terminal.h"

#define POLL_INTERVAL (G_USEC_PER_SEC / 5)

typedef struct {
    check_t check;
    const GPtrArray *files; /* NULL for the interfaces */
    char *name;
    report_t *report;
    bool is_done; /* as far as the main thread has heard */
} job_t;

static void
run_job(void *data, void *finished)
{
    job_t *job = data;

    if (job->check.options->merge)
        job->report = merge_all(&job->check, job->files);
    else if (job->files && job->files->len > 1)
        job->report = merge_ring(&job->check, job->files);
    else
        job->report = check_run(&job->check);
    g_async_queue_push(finished, job);
}

static void
show_progress(const job_t *jobs, unsigned count, unsigned done)
{
    uint64_t frames = 0;

    for (unsigned i = 0; i < count; i++)
        frames += (unsigned)g_atomic_int_get(&jobs[i].check.frame);

    char *text = count > 1
                     ? g_strdup_printf("Checked %u of %u captures, %" G_GUINT64_FORMAT " frames", done, count, frames)
                     : g_strdup_printf("Checking frame %" G_GUINT64_FORMAT "; Ctrl-C for the verdict so far", frames);

    terminal_progress(text);
    g_free(text);
}

/* Takes in each job's report as soon as those before it are in. */
static void
gather(report_t *report, job_t *jobs, unsigned count, GAsyncQueue *finished)
{
    for (unsigned done = 0, gathered = 0; done < count;) {
        job_t *job = g_async_queue_timeout_pop(finished, POLL_INTERVAL);

        if (job) {
            job->is_done = true;
            done++;
        }
        for (; gathered < count && jobs[gathered].is_done; gathered++)
            report_absorb(report, jobs[gathered].report);
        if (interrupt_has_come())
            processes_end();
        show_progress(jobs, count, done);
    }
    terminal_progress("");
}

static char *
name_of(const options_t *options, const GPtrArray *files)
{
    if (!files)
        return g_strjoinv(", ", options->interfaces);
    if (options->merge)
        return g_strdup(NAME_OF_MERGE);

    const char *first = ((const input_t *)files->pdata[0])->name;

    if (files->len > 1)
        return g_strdup_printf("%s and %u more", first, files->len - 1);
    return g_strdup(text_is(first, STANDARD_STREAM) ? NAME_OF_STANDARD_INPUT : first);
}

/* Lists what was left out as a whole: the captures that failed, and the files that are none. */
static void
list_skipped_files(report_t *report, const report_t *rest)
{
    FOR_EACH (const capture_record_t, capture, report->lists[LIST_CAPTURES]) {
        if (text_is(capture->status, STATUS_FAILED))
            report_add(report, LIST_SKIPPED,
                       &(skip_record_t){capture->source, SKIP_FILE, "captures that failed", capture->problem, 0, 1});
    }
    FOR_EACH (const skip_record_t, skip, rest->lists[LIST_SKIPPED])
        report_add(report, LIST_SKIPPED, skip);
}

report_t *
jobs_run(const check_t *pattern, const inputs_t *inputs)
{
    const options_t *options = pattern->options;
    GPtrArray *traces = options->interfaces || options->merge ? NULL : rings_find(options, inputs->files, inputs->rest);
    unsigned count = traces ? traces->len : 1;

    if (pattern->trail && count > 1) {
        g_ptr_array_unref(traces);
        return NULL;
    }

    job_t *jobs = g_new0(job_t, count);
    GAsyncQueue *finished = g_async_queue_new();
    GThreadPool *pool = g_thread_pool_new(run_job, finished, options->jobs, FALSE, NULL);
    report_t *report = report_new(pattern->kept);

    for (unsigned i = 0; i < count; i++) {
        job_t *job = &jobs[i];

        job->files = traces ? traces->pdata[i] : options->merge ? inputs->files : NULL;
        job->name = name_of(options, job->files);
        job->check = *pattern;
        job->check.name = job->name;
        job->check.input = traces && job->files->len == 1 ? job->files->pdata[0] : NULL;
        g_thread_pool_push(pool, job, NULL);
    }
    gather(report, jobs, count, finished);
    g_thread_pool_free(pool, FALSE, TRUE);
    list_skipped_files(report, inputs->rest);
    for (unsigned i = 0; i < count; i++)
        g_free(jobs[i].name);
    g_clear_pointer(&traces, g_ptr_array_unref);

    g_async_queue_unref(finished);
    g_free(jobs);
    return report;
}
