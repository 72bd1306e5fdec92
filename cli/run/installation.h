/* Finds the installed Wireshark: its programs, and the profile that holds the user's settings.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_CLI_INSTALLATION_H
#define EMM_TAU_CLI_INSTALLATION_H

#include "cli/options.h"

/* Fills in `tshark` and `profile`, where the user left them out and there is something to choose. */
void installation_complete(options_t *options);

/* The mergecap or capinfos that belongs to that tshark, to be freed with g_free(). */
char *installation_program(const options_t *options, const char *name);

#endif
