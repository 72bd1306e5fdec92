/* The command line.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_CLI_OPTIONS_H
#define EMM_TAU_CLI_OPTIONS_H

#include "cli/input/files.h"

typedef enum {
    FORMAT_JSON,
    FORMAT_CSV,
    FORMAT_HTML,
    FORMAT_EXPORT,
    FORMAT_COUNT
} format_t;

/* The least that makes the exit status 1. Each takes in those before it. */
typedef enum {
    FAIL_ON_VIOLATION,
    FAIL_ON_SUSPECT,
    FAIL_ON_PROBLEM
} threshold_t;

typedef struct {
    char **names; /* of captures, folders and archives */
    char **interfaces;
    char **preferences;
    char **for_tshark; /* what follows "--" */
    char *outputs[FORMAT_COUNT];
    GArray *ues; /* the numbers to export, or NULL for the affected UEs */
    char *keys;
    char *tshark;
    char *profile;
    threshold_t threshold;
    int jobs;
    gboolean strict;
    gboolean merge;
    gboolean redact;
    gboolean sum;
    gboolean explain; /* then `names` are the words of the question */
    gboolean version;
} options_t;

/* Returns NULL, or what is wrong, to be freed with g_free(). Either way, options_clear() frees the options. */
char *options_parse(options_t *options, char **arguments);

void options_clear(options_t *options);

#endif
