/* Runs tshark on one capture, and tells whether that went well enough for a verdict.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "cli/run/check.h"

#include <string.h>

#include "cli/input/inputs.h"
#include "cli/interrupt.h"
#include "cli/run/collect.h"
#include "cli/run/tshark.h"

#define READ_BUFFER_SIZE 65536

static const char not_loaded[] =
    "tshark did not load the plugin emm_tau. Run scripts/install as this user, also after an upgrade of Wireshark; "
    "\"tshark -G plugins\" must list emm_tau. As root, tshark ignores personal plugins and WIRESHARK_PLUGIN_DIR: "
    "install "
    "as root, or run as another user.";

static const char no_signalling[] =
    "It holds no LTE NAS message. Capture S1AP, GSMTAP or MAC-LTE. If Wireshark needs Decode As or a preference to "
    "show them, give the same here, as in: emm-tau CAPTURE -- -d sctp.port==5000,s1ap";

static void
read_records(check_t *check, collector_t *collector, GInputStream *output, bool is_live)
{
    GDataInputStream *lines = g_data_input_stream_new(output);

    g_buffered_input_stream_set_buffer_size(G_BUFFERED_INPUT_STREAM(lines), READ_BUFFER_SIZE);
    for (char *line; (line = g_data_input_stream_read_line(lines, NULL, NULL, NULL)); g_free(line)) {
        const finding_record_t *finding = collector_add(collector, line);

        if (finding && is_live)
            check->on_live_finding(finding);
        g_atomic_int_set(&check->frame, (int)collector->frame);
    }
    g_object_unref(lines);
}

/* NULL if tshark and the plugin did their work. An interrupt is how a live run ends. */
static char *
run_problem(const collector_t *collector, const ending_t *ending, bool is_live)
{
    if (ending->status != 0 && interrupt_has_come())
        return is_live ? NULL : g_strdup("Interrupted before its end.");
    if (strstr(ending->complaints, "-z argument \"" FEED_OPTION))
        return g_strdup(not_loaded);
    if (ending->status < 0)
        return g_strdup_printf("tshark crashed or was killed, after frame %u. %s", collector->frame,
                               ending->complaints);
    if (ending->status > 0 && !ending_is_cut_short(ending))
        return *ending->complaints ? g_strdup(ending->complaints)
                                   : g_strdup_printf("tshark exited with status %d.", ending->status);
    if (!collector->plugin_version)
        return g_strdup(ending->status ? ending->complaints : not_loaded);
    if (!text_is(collector->plugin_version, EMM_TAU_VERSION) || collector->is_garbled)
        return g_strdup_printf("The plugin (version %s) doesn't match this command (version %s). Install both again.",
                               collector->plugin_version, EMM_TAU_VERSION);
    return NULL;
}

/* NULL if there was something to judge. */
static char *
content_problem(const collector_t *collector, const ending_t *ending)
{
    if (collector->capture.nas_messages > 0)
        return NULL;
    if (collector_unreadable(collector) > 0)
        return g_strdup("None of its NAS messages could be read. If they are ciphered, give --keys; if truncated, "
                        "capture with no snap length.");
    if (collector->capture.core_messages > 0)
        return NULL;
    return g_strdup(ending_is_cut_short(ending) ? "It is cut short before its first NAS message." : no_signalling);
}

static void
conclude(collector_t *collector, const ending_t *ending, bool is_live)
{
    capture_record_t *capture = &collector->capture;
    char *problem = run_problem(collector, ending, is_live);

    if (!problem)
        problem = content_problem(collector, ending);
    if (problem) {
        capture->status = STATUS_FAILED;
    } else if (ending_is_cut_short(ending)) {
        capture->status = STATUS_CUT_SHORT;
        problem = g_strdup("It is cut short in the middle of a packet, and was judged as far as it goes.");
    } else if (*ending->complaints) {
        problem = g_strdup(ending->complaints);
    }
    capture->problem = report_text(collector->report, problem);
    g_free(problem);
}

static char *
run_tshark(check_t *check, collector_t *collector)
{
    bool is_live = !check->path || (!check->producer && input_is_pipe(check->path));
    GPtrArray *arguments = tshark_arguments(check->options, check->path, is_live);
    GSubprocessFlags input = check->producer ? G_SUBPROCESS_FLAGS_STDIN_PIPE : G_SUBPROCESS_FLAGS_STDIN_INHERIT;
    process_t tshark;
    /* The shell's <(...) names a descriptor of ours. */
    char *problem =
        process_start(&tshark, (const char *const *)arguments->pdata,
                      input | G_SUBPROCESS_FLAGS_STDOUT_PIPE | (is_live ? G_SUBPROCESS_FLAGS_INHERIT_FDS : 0));

    g_ptr_array_unref(arguments);
    if (problem)
        return problem;
    if (!check->path)
        process_end_gently(&tshark);

    GThread *pipe = check->producer ? process_pipe(check->producer, &tshark) : NULL;

    read_records(check, collector, g_subprocess_get_stdout_pipe(tshark.child), is_live);
    if (pipe)
        g_thread_join(pipe);

    ending_t ending = process_finish(&tshark);

    conclude(collector, &ending, is_live);
    g_free(ending.complaints);
    return NULL;
}

report_t *
check_run(check_t *check)
{
    collector_t collector = collector_start(check->name, check->kept);
    char *problem = check->path ? input_problem(check->path) : NULL;

    if (!problem)
        problem = interrupt_has_come() ? g_strdup("Interrupted before its turn.") : run_tshark(check, &collector);
    if (problem) {
        collector.capture.status = STATUS_FAILED;
        collector.capture.problem = report_text(collector.report, problem);
    }
    g_free(problem);
    return collector_finish(&collector);
}
