/* Finds the files that one capture was rotated into, which are one trace.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_CLI_RINGS_H
#define EMM_TAU_CLI_RINGS_H

#include "cli/input/inputs.h"

/* Returns the traces in the order of the inputs. Each is a GPtrArray of input_t, in time order, and most have just one.
 * Where a series of files breaks off, the gap is added to `gaps`, unless that is NULL. */
GPtrArray *rings_find(const options_t *options, const GPtrArray *inputs, report_t *gaps);

#endif
