/* Tells which of the merged files come from one device. Every phone's log has the same addresses, so the packets can't.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_CLI_DEVICES_H
#define EMM_TAU_CLI_DEVICES_H

#include "cli/run/span.h"

typedef struct {
    const input_t *file;
    span_t span;
} part_of_merge_t;

/* FEED_DEVICES_VARIABLE with its value, for these parts in this order. To be freed with g_free(). */
char *devices_setting(const options_t *options, const GArray *parts);

#endif
