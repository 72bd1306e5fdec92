/* Reads a capture through with capinfos, to learn when it starts and ends, and whether it is whole.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "cli/run/span.h"

#include "cli/interrupt.h"
#include "cli/run/installation.h"
#include "cli/run/process.h"

/* The decimal sign is that of capinfos's locale. */
static usec_t
read_time(char *text)
{
    double seconds = g_ascii_isdigit(*text) ? g_ascii_strtod(g_strdelimit(text, ",", '.'), NULL) : -1;

    return seconds >= 0 && seconds < 1e12 ? (usec_t)(seconds * G_USEC_PER_SEC) : NO_TIME;
}

/* The row has the file's name, which may hold tabs itself, and then the two times. */
static void
read_row(span_t *span, GMemoryOutputStream *output)
{
    char *row = g_strndup(g_memory_output_stream_get_data(output), g_memory_output_stream_get_data_size(output));
    char **cells = g_strsplit(row ? row : "", "\t", -1);
    unsigned count = g_strv_length(cells);

    if (count >= 3) {
        span->first = read_time(cells[count - 2]);
        span->last = read_time(cells[count - 1]);
    }
    g_strfreev(cells);
    g_free(row);
}

span_t
span_of(const options_t *options, const input_t *input)
{
    span_t span = {NO_TIME, NO_TIME, false, NULL};

    if (input->problem || interrupt_has_come() || file_is_pipe(input->path)) {
        span.problem = g_strdup(input->problem         ? input->problem
                                : interrupt_has_come() ? "Interrupted before its turn."
                                                       : "--merge takes files, and no pipe.");
        return span;
    }

    char *program = installation_program(options, "capinfos");
    GOutputStream *output = g_memory_output_stream_new_resizable();
    ending_t ending =
        process_run((const char *[]){program, "-T", "-r", "-S", "-a", "-e", "--", input->path, NULL}, output);

    span.is_cut_short = ending_is_cut_short(&ending);
    if (ending.status == 0 || span.is_cut_short)
        read_row(&span, G_MEMORY_OUTPUT_STREAM(output));
    else
        span.problem = input_reword(
            input, g_strdup(*ending.complaints ? ending.complaints : "capinfos didn't finish reading it."));
    g_free(ending.complaints);
    g_object_unref(output);
    g_free(program);
    return span;
}
