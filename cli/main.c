/* emm-tau: runs tshark with the plugin on captures, and gives one verdict. It holds no analysis of its own.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include <locale.h>
#include <signal.h>

#ifdef _WIN32
#define WIN32_LEAN_AND_MEAN
#include <windows.h>
#endif

#include "cli/explain/explain.h"
#include "cli/export/export.h"
#include "cli/input/content.h"
#include "cli/input/sum.h"
#include "cli/interrupt.h"
#include "cli/keys/keys.h"
#include "cli/output/outputs.h"
#include "cli/output/problems.h"
#include "cli/output/verdict.h"
#include "cli/results/redact.h"
#include "cli/run/installation.h"
#include "cli/run/jobs.h"
#include "cli/scratch.h"

static options_t options;

/* Where a person reads, which is out of the way of a report on standard output. */
static FILE *
verdict_stream(void)
{
    return outputs_use_stdout(&options) ? stderr : stdout;
}

static void
print_live(list_t list, void *record)
{
    GStringChunk *texts = g_string_chunk_new(256);
    page_t page = page_new(verdict_stream());

    if (options.redact)
        redact_record(list, record, texts);
    if (list == LIST_FINDINGS)
        verdict_write_finding(&page, record);
    else
        problems_write_live(&page, record);
    page_end_line(&page);
    page_print(&page, verdict_stream());
    g_string_chunk_free(texts);
}

static int
give_verdict(const report_t *report)
{
    summary_t summary = summary_of(report, options.threshold);
    page_t verdict = page_new(verdict_stream());
    page_t complaints = page_new(stderr);
    int status = outputs_write(&options, report, &summary) ? summary.exit_status : EXIT_NOT_CHECKED;

    if (spools_are_whole()) {
        verdict_write(&verdict, report, &summary);
    } else {
        terminal_complain("no verdict: a temporary file in %s could not be read back.", g_get_tmp_dir());
        status = EXIT_NOT_CHECKED;
    }
    page_print(&verdict, verdict_stream());
    verdict_write_complaints(&complaints, report);
    page_print(&complaints, stderr);
    summary_clear(&summary);
    return status;
}

/* False if the export has failed. */
static bool
tell_of_export(const export_t *export)
{
    if (export->has_failed) {
        terminal_complain("%s", export->remark);
    } else if (export->remark) {
        page_t page = page_new(verdict_stream());

        page_end_line(&page);
        page_add(&page, STYLE_PLAIN, "%s", export->remark);
        page_end_line(&page);
        page_print(&page, verdict_stream());
    }
    return !export->has_failed;
}

/* NULL if the export is refused. */
static report_t *
check_captures(const inputs_t *inputs, list_set_t kept, export_t *export)
{
    check_t pattern = {.options = &options, .kept = kept, .on_live = print_live};

    if (options.outputs[FORMAT_EXPORT]) {
        pattern.trail = trail_new();
        pattern.sequel = export_trace;
        pattern.sequel_data = export;
    }

    report_t *report = jobs_run(&pattern, inputs);

    if (!report)
        *export = (export_t){
            g_strdup("--export takes one trace, and these are several. Name one capture, or add --merge."), true};
    g_clear_pointer(&pattern.trail, trail_free);
    return report;
}

static int
run(const inputs_t *inputs)
{
    list_set_t kept = outputs_needs(&options);
    export_t export = {0};
    report_t *report = options.sum ? sum_reports(inputs, kept) : check_captures(inputs, kept, &export);

    if (report && options.redact)
        redact_report(report);

    int status = report ? give_verdict(report) : EXIT_NOT_CHECKED;

    if (!tell_of_export(&export))
        status = EXIT_NOT_CHECKED;
    g_free(export.remark);
    g_clear_pointer(&report, report_free);
    redact_forget();
    return status;
}

/* Returns NULL, or why the work can't start. What is quick to tell comes before the unpacking of archives. */
static char *
prepare(inputs_t *inputs)
{
    char *problem = outputs_check(&options, NULL);

    if (!problem && options.keys)
        problem = keys_provide(options.keys);
    if (problem)
        return problem;
    interrupts_catch();
    installation_complete(&options);
    *inputs = inputs_find(&options);
    return outputs_check(&options, inputs);
}

int
main(int argc G_GNUC_UNUSED, char **argv G_GNUC_UNUSED)
{
#ifdef G_OS_WIN32
    char **arguments = g_win32_get_command_line();

    SetConsoleOutputCP(CP_UTF8);
#else
    char **arguments = g_strdupv(argv);

    signal(SIGPIPE, SIG_IGN); /* a reader that has left must not cost the reports */
#endif
    int status = EXIT_NOT_CHECKED;
    inputs_t inputs = {0};

    setlocale(LC_CTYPE, "");
    g_set_prgname("emm-tau");

    char *problem = options_parse(&options, arguments);

    if (!problem && !options.version && !options.explain)
        problem = prepare(&inputs);
    if (problem)
        terminal_complain("%s", problem);
    else if (options.version)
        status = puts("emm-tau " EMM_TAU_VERSION) < 0 ? EXIT_NOT_CHECKED : EXIT_CLEAN;
    else if (options.explain)
        status = explain(options.names);
    else
        status = run(&inputs);
    inputs_clear(&inputs);
    content_cleanup();
    scratch_remove();
    g_free(problem);
    options_clear(&options);
    g_strfreev(arguments);
    return status;
}
