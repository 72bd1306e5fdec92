/* Reads a table of text, as people type it or as spreadsheets export it.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_CLI_SHEET_H
#define EMM_TAU_CLI_SHEET_H

#include "basics.h"

/* The file in UTF-8, to be freed with g_free(). Or NULL, with a `problem` to be freed with g_free(). */
char *sheet_read(const char *path, char **problem);

/* The lines of a text, whatever ends them. */
GPtrArray *sheet_lines(const char *text);

/* Whether the line ends inside a quoted cell, which then goes on in the next. */
bool sheet_line_is_open(const char *line);

/* A line's cells, without quotes, space around them, or a comment after them. Free with g_strfreev(). */
char **sheet_cells(const char *line, char delimiter);

#endif
