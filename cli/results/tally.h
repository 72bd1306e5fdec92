/* Counts how often each text occurs, in bounded memory.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_CLI_RESULTS_TALLY_H
#define EMM_TAU_CLI_RESULTS_TALLY_H

#include "cli/results/report.h"

typedef struct {
    const char *text;
    void *example; /* the caller's, and freed with the tally */
    uint32_t count;
} tally_row_t;

typedef struct {
    GArray *rows; /* tally_row_t */
    GHashTable *index;
    uint32_t rows_max;
    uint32_t total;      /* with what has no row */
    bool has_overflowed; /* there were more texts than rows */
} tally_t;

tally_t tally_new(uint32_t rows_max);
void tally_clear(tally_t *tally);

/* Returns the text's row, which holds until the next call; or NULL if the text is NULL or finds no room. */
tally_row_t *tally_add(tally_t *tally, GStringChunk *pool, const char *text);

/* Puts the commonest first. Nothing can be added afterwards. */
void tally_finish(tally_t *tally);

#endif
