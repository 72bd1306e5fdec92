/* Reads a capture through with capinfos, to learn when it starts and ends, and whether it is whole.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_CLI_SPAN_H
#define EMM_TAU_CLI_SPAN_H

#include "cli/input/inputs.h"

typedef struct {
    usec_t first; /* NO_TIME if it has no packet, or can't be read */
    usec_t last;
    bool is_cut_short;
    char *problem; /* NULL if it can be read, if only in part. To be freed with g_free() */
} span_t;

span_t span_of(const options_t *options, const input_t *input);

#endif
