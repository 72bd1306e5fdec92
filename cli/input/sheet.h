/* Reads a small table of text, as people type it or as spreadsheets export it.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_CLI_SHEET_H
#define EMM_TAU_CLI_SHEET_H

#include "basics.h"

/* The file's lines in UTF-8, to be freed with g_strfreev(). Or NULL, with a `problem` to be freed with g_free(). */
char **sheet_lines(const char *path, char **problem);

/* A line's cells, without quotes, space around them, a comment, or empty ones at the end. Free with g_strfreev(). */
char **sheet_cells(const char *line);

#endif
