/* Runs Wireshark's programs, with no shell in between.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "cli/run/process.h"

#include <signal.h>
#include <string.h>

#ifdef G_OS_UNIX
#include <unistd.h>
#endif

/* A dissector may complain of each packet. What ended the program comes last. */
#define COMPLAINTS_MAX 12
#define COMPLAINT_LENGTH_MAX 1000

static GMutex lock;
static GList *running; /* process_t */

static void
end_child(void *data, void *unused G_GNUC_UNUSED)
{
    const process_t *process = data;

#ifdef G_OS_UNIX
    if (process->on_interrupt == PROCESS_ASK) {
        g_subprocess_send_signal(process->child, SIGINT);
        return;
    }
#endif
    if (process->on_interrupt != PROCESS_LEAVE)
        g_subprocess_force_exit(process->child);
}

void
processes_end(void)
{
    g_mutex_lock(&lock);
    g_list_foreach(running, end_child, NULL);
    g_mutex_unlock(&lock);
}

#ifdef G_OS_UNIX
static void
leave_process_group(void *unused G_GNUC_UNUSED)
{
    setpgid(0, 0);
}
#endif

/* Leaves out what tshark says on any run, and the indented list of choices after an unknown option. */
static bool
is_complaint(const char *line)
{
    return *line && !g_str_has_prefix(line, "Running as user") && !g_str_has_prefix(line, "Capturing on") &&
           !g_str_has_prefix(line, "    ") && !strstr(line, " MESSAGE] ") && !g_str_has_suffix(line, " captured");
}

static void *
read_complaints(void *stream)
{
    GDataInputStream *lines = g_data_input_stream_new(stream);
    GPtrArray *kept = g_ptr_array_new_with_free_func(g_free);

    for (char *line; (line = g_data_input_stream_read_line(lines, NULL, NULL, NULL)); g_free(line)) {
        if (is_complaint(g_strchomp(line)))
            g_ptr_array_add(kept, g_strndup(g_strchug(line), COMPLAINT_LENGTH_MAX));
        if (kept->len > COMPLAINTS_MAX)
            g_ptr_array_remove_index(kept, COMPLAINTS_MAX / 2);
    }
    g_ptr_array_add(kept, NULL);

    char *complaints = g_strjoinv(" ", (char **)kept->pdata);

    g_ptr_array_unref(kept);
    g_object_unref(lines);
    return complaints;
}

char *
process_start(process_t *process, const char *const *arguments, GSubprocessFlags flags, const char *setting)
{
    GSubprocessLauncher *launcher = g_subprocess_launcher_new(flags | G_SUBPROCESS_FLAGS_STDERR_PIPE);
    char **name_and_value = setting ? g_strsplit(setting, "=", 2) : NULL;
    GError *error = NULL;

    if (setting)
        g_subprocess_launcher_setenv(launcher, name_and_value[0], name_and_value[1], TRUE);

#ifdef G_OS_UNIX
    if (process->on_interrupt == PROCESS_LEAVE)
        g_subprocess_launcher_set_child_setup(launcher, leave_process_group, NULL, NULL);
#endif
    process->child = g_subprocess_launcher_spawnv(launcher, arguments, &error);
    g_strfreev(name_and_value);
    g_object_unref(launcher);
    if (!process->child) {
        char *problem = g_strdup_printf(
            "%s. Install Wireshark's command line tools (on Debian: apt-get install tshark), or give --tshark.",
            error->message);

        g_error_free(error);
        return problem;
    }
    process->complaints = g_thread_new("complaints", read_complaints, g_subprocess_get_stderr_pipe(process->child));
    g_mutex_lock(&lock);
    running = g_list_prepend(running, process);
    g_mutex_unlock(&lock);
    return NULL;
}

ending_t
process_finish(process_t *process)
{
    GSubprocess *child = process->child;
    ending_t ending = {-1, g_thread_join(process->complaints)};

    if (g_subprocess_wait(child, NULL, NULL) && g_subprocess_get_if_exited(child))
        ending.status = g_subprocess_get_exit_status(child);
    g_mutex_lock(&lock);
    running = g_list_remove(running, process);
    g_mutex_unlock(&lock);
    g_object_unref(child);
    return ending;
}

bool
ending_is_cut_short(const ending_t *ending)
{
    return ending->status >= 0 && strstr(ending->complaints, "cut short in the middle of a packet");
}

ending_t
process_run(const char *const *arguments, GOutputStream *output)
{
    process_t process = {0};
    char *problem = process_start(&process, arguments,
                                  output ? G_SUBPROCESS_FLAGS_STDOUT_PIPE : G_SUBPROCESS_FLAGS_STDOUT_SILENCE, NULL);

    if (!process.child)
        return (ending_t){-1, problem};

    bool is_heard = !output || g_output_stream_splice(output, g_subprocess_get_stdout_pipe(process.child),
                                                      G_OUTPUT_STREAM_SPLICE_CLOSE_SOURCE, NULL, NULL) >= 0;
    ending_t ending = process_finish(&process);

    ending.status = is_heard ? ending.status : ENDING_UNHEARD;
    return ending;
}
