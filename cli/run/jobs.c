/* Checks the captures side by side, shows the progress, and ends the work on Ctrl-C.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "cli/run/jobs.h"

#include "cli/interrupt.h"
#include "cli/run/merge.h"
#include "cli/terminal.h"

#define POLL_INTERVAL (G_USEC_PER_SEC / 5)

typedef struct {
    check_t check;
    report_t *report;
    bool is_done; /* as far as the main thread has heard */
} job_t;

static void
run_job(void *data, void *finished)
{
    job_t *job = data;

    job->report = job->check.options->merge ? merge_run(&job->check) : check_run(&job->check);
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

static check_t
check_of(const options_t *options, unsigned index, const char *interfaces)
{
    const char *path = options->interfaces ? NULL : options->merge ? STANDARD_STREAM : options->inputs->pdata[index];
    const char *name = options->merge ? "merged trace" : text_is(path, STANDARD_STREAM) ? "standard input" : path;

    return (check_t){.options = options, .path = path, .name = path ? name : interfaces};
}

report_t *
jobs_run(const options_t *options, list_set_t kept, void (*on_live_finding)(const finding_record_t *finding))
{
    unsigned count = options->interfaces || options->merge ? 1 : options->inputs->len;
    char *interfaces = options->interfaces ? g_strjoinv(", ", options->interfaces) : NULL;
    job_t *jobs = g_new0(job_t, count);
    GAsyncQueue *finished = g_async_queue_new();
    GThreadPool *pool = g_thread_pool_new(run_job, finished, options->jobs, FALSE, NULL);
    report_t *report = report_new(kept);

    for (unsigned i = 0; i < count; i++) {
        jobs[i].check = check_of(options, i, interfaces);
        jobs[i].check.kept = kept;
        jobs[i].check.on_live_finding = on_live_finding;
        g_thread_pool_push(pool, &jobs[i], NULL);
    }
    gather(report, jobs, count, finished);
    g_thread_pool_free(pool, FALSE, TRUE);
    g_async_queue_unref(finished);
    g_free(jobs);
    g_free(interfaces);
    return report;
}
