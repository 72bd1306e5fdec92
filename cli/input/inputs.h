/* Finds the files to read, and tells files apart.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_CLI_INPUTS_H
#define EMM_TAU_CLI_INPUTS_H

#include "basics.h"

#define STANDARD_STREAM "-"

/* Adds each file once, and for a folder the captures (or JSON reports) in and under it. A folder with none stays. */
void inputs_list(GPtrArray *inputs, char **names, bool wants_reports);

/* NULL if it can be read, or else the cause and the cure, to be freed with g_free(). */
char *input_problem(const char *path);

/* Standard input or a named pipe, which can be read only once. */
bool input_is_pipe(const char *path);

bool is_named_like_capture(const char *path);

/* A text that all names of one file share, to be freed with g_free(). "-" is standard input. */
char *file_identity(const char *path);

#endif
