/* Turns what the user named into a list of files to read, and a list of all that is left out.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_CLI_INPUTS_H
#define EMM_TAU_CLI_INPUTS_H

#include "cli/options.h"
#include "cli/results/report.h"

typedef struct {
    char *name; /* in reports. For an entry of an archive, the archive's name and then its own */
    char *path;
    char *problem; /* why it can't be checked, where that is known beforehand */
    unsigned interfaces;
} input_t;

typedef struct {
    GPtrArray *files; /* input_t, each once */
    report_t *rest;   /* holds only skipped files */
} inputs_t;

/* Searches folders and archives for captures, or with --sum for JSON reports. */
inputs_t inputs_find(const options_t *options);

void inputs_clear(inputs_t *inputs);

/* Puts the input's name where a message has its path. Takes the message, and returns a new one. */
char *input_reword(const input_t *input, char *message);

#endif
