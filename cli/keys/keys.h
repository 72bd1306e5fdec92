/* Reads the user's key file, and hands its keys to the plugin.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_CLI_KEYS_H
#define EMM_TAU_CLI_KEYS_H

#include "basics.h"

/* Writes the keys to the private temporary folder, and names that file in the environment. Returns NULL, or what is
 * wrong, to be freed with g_free(). The message never repeats a key. */
char *keys_provide(const char *path);

#endif
