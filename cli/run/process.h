/* Runs Wireshark's programs, with no shell in between.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_CLI_PROCESS_H
#define EMM_TAU_CLI_PROCESS_H

#include <gio/gio.h>

#include "basics.h"

/* What becomes of a process when the command is interrupted. */
typedef enum {
    PROCESS_KILL,
    PROCESS_ASK,  /* to end, so that it can clean up */
    PROCESS_LEAVE /* it ends with its input, and doesn't get the terminal's Ctrl-C either */
} on_interrupt_t;

typedef struct {
    on_interrupt_t on_interrupt; /* set before its start */
    GSubprocess *child;
    GThread *complaints; /* reads its standard error */
} process_t;

#define ENDING_UNHEARD (-2)

typedef struct {
    int status;       /* -1 if a signal ended it */
    char *complaints; /* in one line; empty if it had none. To be freed with g_free() */
} ending_t;

/* `setting` is "NAME=VALUE" for its environment, or NULL. Returns NULL, or why it didn't start, to be freed with
 * g_free(). */
char *process_start(process_t *process, const char *const *arguments, GSubprocessFlags flags, const char *setting);

ending_t process_finish(process_t *process);

/* Whether the program stopped at a packet that is cut short, having read all before it. */
bool ending_is_cut_short(const ending_t *ending);

/* Runs a program to its end, and copies its output to the stream, if there is one. If the stream stops taking it, the
 * ending's status is ENDING_UNHEARD. */
ending_t process_run(const char *const *arguments, GOutputStream *output);

/* Ends the processes that run, each in its way. */
void processes_end(void);

#endif
