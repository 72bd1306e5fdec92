/* Notes Ctrl-C and its like, so that the command can end in order: with a verdict, and with no file left behind.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "cli/interrupt.h"

#include <signal.h>

static int interrupted; /* atomic */

static void
note_signal(int number)
{
    signal(number, note_signal);
    g_atomic_int_set(&interrupted, true);
}

void
interrupts_catch(void)
{
    signal(SIGINT, note_signal);
    signal(SIGTERM, note_signal);
#ifdef SIGHUP
    if (signal(SIGHUP, note_signal) == SIG_IGN) /* under nohup */
        signal(SIGHUP, SIG_IGN);
#endif
}

bool
interrupt_has_come(void)
{
    return g_atomic_int_get(&interrupted);
}
