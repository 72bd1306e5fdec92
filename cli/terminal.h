/* Text for a terminal: colour and progress only on a real one, and no control character from outside.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_CLI_TERMINAL_H
#define EMM_TAU_CLI_TERMINAL_H

#include <stdio.h>

#include "basics.h"

#define INDENT "    "

typedef enum {
    STYLE_PLAIN,
    STYLE_STRONG,
    STYLE_FAINT,
    STYLE_GOOD,
    STYLE_DOUBTFUL,
    STYLE_BAD
} style_t;

typedef struct {
    GString *text;
    bool has_colour;
} page_t;

/* For the stream, or with NULL for plain text. */
page_t page_new(FILE *stream);

/* Any control character shows as an escape, even a newline. */
void page_add(page_t *page, style_t style, const char *format, ...) G_GNUC_PRINTF(3, 4);

void page_end_line(page_t *page);

/* Prints and frees the page. Any thread may. */
void page_print(page_t *page, FILE *stream);

/* "emm-tau: ..." on standard error. */
void terminal_complain(const char *format, ...) G_GNUC_PRINTF(1, 2);

/* Replaces the line of progress. An empty text removes it. */
void terminal_progress(const char *text);

#endif
