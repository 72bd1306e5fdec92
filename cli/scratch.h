/* A private temporary folder for all that the command keeps on disk while it runs.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_CLI_SCRATCH_H
#define EMM_TAU_CLI_SCRATCH_H

#include "basics.h"

#define SCRATCH_PROBLEM "no temporary file can be written. Set TMPDIR to a folder that has room."

/* The path for a new file in the folder, to be freed with g_free(). NULL if the folder can't be made. Any thread may
 * call this. */
char *scratch_path(void);

/* Removes the folder with its files. */
void scratch_remove(void);

#endif
