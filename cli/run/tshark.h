/* tshark's command line.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_CLI_TSHARK_H
#define EMM_TAU_CLI_TSHARK_H

#include "cli/options.h"

/* For a capture file or "-", or with NULL for the interfaces. `feed` is a FEED_OPTION. The array ends in NULL; its
 * texts are borrowed. */
GPtrArray *tshark_arguments(const options_t *options, const char *path, const char *feed);

#endif
