/* Passes a capture on from a pipe, and ends it on Ctrl-C.
 *
 * tshark says nothing more once it is interrupted, and the plugin tells of problems only at the end of a capture. So
 * tshark doesn't read the pipe itself, and to it Ctrl-C is just the end of its input.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_CLI_RUN_RELAY_H
#define EMM_TAU_CLI_RUN_RELAY_H

#include <gio/gio.h>

#include "basics.h"

/* Copies the pipe at this path, or standard input, until its end, an interrupt, or the atomic flag is set. */
void relay_pipe(const char *path, GOutputStream *capture, const int *is_unheard);

#endif
