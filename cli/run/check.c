/* Runs tshark on one capture, and tells whether that went well enough for a verdict.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "cli/run/check.h"

#include <string.h>

#include "cli/interrupt.h"
#include "cli/run/collect.h"
#include "cli/run/lines.h"
#include "cli/run/relay.h"
#include "cli/run/tshark.h"
#include "cli/scratch.h"

static const char not_loaded[] =
    "tshark did not load the plugin emm_tau. Run scripts/install as this user, also after an upgrade of Wireshark; "
    "\"tshark -G plugins\" must list emm_tau. As root, tshark ignores personal plugins and WIRESHARK_PLUGIN_DIR: "
    "install as root, or run as another user.";

static const char no_signalling[] =
    "It holds no LTE NAS message. Capture S1AP, GSMTAP or MAC-LTE. If Wireshark needs Decode As or a preference to "
    "show them, give the same here, as in: emm-tau CAPTURE -- -d sctp.port==5000,s1ap";

static void
read_records(check_t *check, collector_t *collector, GInputStream *output, bool is_live)
{
    lines_t lines = lines_open(output);

    for (char *line; (line = lines_next(&lines));) {
        list_t news = collector_add(collector, line);

        if (news != LIST_COUNT && is_live)
            check->on_live(news, &collector->record);
        g_atomic_int_set(&check->frame, (int)collector->frame);
    }
    lines_close(&lines);
}

/* NULL if tshark and the plugin did their work. An interrupt is how a live run ends. */
static char *
run_problem(const collector_t *collector, const ending_t *ending, bool is_live)
{
    if (ending->status != 0 && interrupt_has_come())
        return is_live ? NULL : g_strdup("Interrupted before its end.");
    if (strstr(ending->complaints, "-z argument \"" FEED_OPTION) || strstr(ending->complaints, FEED_SKIP_TRANSPORT))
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
conclude(const check_t *check, collector_t *collector, const ending_t *ending, bool is_live)
{
    capture_record_t *capture = &collector->capture;
    char *problem = run_problem(collector, ending, is_live);

    if (!problem)
        problem = content_problem(collector, ending);
    if (problem) {
        capture->status = STATUS_FAILED;
    } else if (ending_is_cut_short(ending) && is_live && interrupt_has_come()) {
        /* The rest of that packet was still on its way. */
    } else if (ending_is_cut_short(ending)) {
        capture->status = STATUS_CUT_SHORT;
        problem = g_strdup("It is cut short in the middle of a packet, and was judged as far as it goes.");
    } else if (*ending->complaints) {
        problem = g_strdup(ending->complaints);
    }
    capture->diagnosed = collector->plugin_version && (ending->status == 0 || ending_is_cut_short(ending));
    problem = input_reword(check->input, problem);
    capture->problem = report_text(collector->report, problem);
    g_free(problem);
}

typedef struct {
    const check_t *check;
    const char *pipe; /* to relay; NULL with a producer */
    GOutputStream *capture;
    int is_unheard; /* tshark has ended. Atomic */
} production_t;

static void *
run_producer(void *data)
{
    production_t *production = data;

    if (production->pipe)
        relay_pipe(production->pipe, production->capture, &production->is_unheard);
    else
        production->check->produce(production->capture, production->check->producer);
    g_output_stream_close(production->capture, NULL, NULL);
    return NULL;
}

static const char *
feed_for(const check_t *check, bool is_live)
{
    list_set_t details = BIT(LIST_EVENTS) | BIT(LIST_UES) | BIT(LIST_PROCEDURES) | BIT(LIST_OTHER_PROCEDURES);

    if (is_live)
        return FEED_OPTION_LIVE;
    if (check->trail)
        return FEED_OPTION_FRAMES;
    return check->kept & details ? FEED_OPTION : FEED_OPTION_BRIEF;
}

/* `path` is NULL for the interfaces. */
static char *
run_tshark(check_t *check, collector_t *collector, const char *path)
{
    bool is_live = !check->produce && (!path || file_is_pipe(path));
    const char *pipe = is_live ? path : NULL;
    bool is_piped = pipe || (check->produce && text_is(path, STANDARD_STREAM));
    GPtrArray *arguments =
        tshark_arguments(check->options, is_piped ? STANDARD_STREAM : path, feed_for(check, is_live));
    GSubprocessFlags input = is_piped ? G_SUBPROCESS_FLAGS_STDIN_PIPE : G_SUBPROCESS_FLAGS_STDIN_INHERIT;
    process_t tshark = {.on_interrupt = pipe ? PROCESS_LEAVE : is_live ? PROCESS_ASK : PROCESS_KILL};
    /* The shell's <(...) names a descriptor of ours. */
    char *problem = process_start(&tshark, (const char *const *)arguments->pdata,
                                  input | G_SUBPROCESS_FLAGS_STDOUT_PIPE | (path ? 0 : G_SUBPROCESS_FLAGS_INHERIT_FDS),
                                  check->setting);

    g_ptr_array_unref(arguments);
    if (problem)
        return problem;

    production_t production = {check, pipe, g_subprocess_get_stdin_pipe(tshark.child), false};
    GThread *producer = is_piped ? g_thread_new("producer", run_producer, &production) : NULL;

    read_records(check, collector, g_subprocess_get_stdout_pipe(tshark.child), is_live);
    g_atomic_int_set(&production.is_unheard, true);
    if (producer)
        g_thread_join(producer);

    ending_t ending = process_finish(&tshark);

    conclude(check, collector, &ending, is_live);
    g_free(ending.complaints);
    return NULL;
}

/* tshark can't make two passes over a pipe. */
static char *
run_tshark_on_copy(check_t *check, collector_t *collector)
{
    char *path = scratch_path();
    GFile *file = path ? g_file_new_for_path(path) : NULL;
    GFileOutputStream *copy = file ? g_file_create(file, G_FILE_CREATE_PRIVATE, NULL, NULL) : NULL;
    bool is_whole = copy && check->produce(G_OUTPUT_STREAM(copy), check->producer) &&
                    g_output_stream_close(G_OUTPUT_STREAM(copy), NULL, NULL);
    char *problem =
        is_whole ? run_tshark(check, collector, path) : g_strdup("Two passes need a copy, and " SCRATCH_PROBLEM);

    if (file)
        g_file_delete(file, NULL, NULL);
    g_clear_object(&copy);
    g_clear_object(&file);
    g_free(path);
    return problem;
}

static char *
run_check(check_t *check, collector_t *collector)
{
    const char *const *for_tshark = (const char *const *)check->options->for_tshark;

    if (interrupt_has_come())
        return g_strdup("Interrupted before its turn.");
    if (check->produce && for_tshark && g_strv_contains(for_tshark, "-2"))
        return run_tshark_on_copy(check, collector);
    return run_tshark(check, collector, check->produce ? STANDARD_STREAM : check->input ? check->input->path : NULL);
}

report_t *
check_run(check_t *check)
{
    collector_t collector = collector_start(check->name, check->kept, check->trail);
    char *problem = check->input ? g_strdup(check->input->problem) : NULL;

    if (!problem)
        problem = run_check(check, &collector);
    if (problem) {
        collector.capture.status = STATUS_FAILED;
        collector.capture.problem = report_text(collector.report, problem);
    }
    collector.capture.profile = check->options->profile;
    g_free(problem);

    report_t *report = collector_finish(&collector);

    if (check->sequel)
        check->sequel(check, report, check->sequel_data);
    return report;
}
