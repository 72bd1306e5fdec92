/* Tells which cell of a row is which part of a subscriber's keys: by a header's names, or else by the cells' shapes.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_CLI_COLUMNS_H
#define EMM_TAU_CLI_COLUMNS_H

#include "cli/keys/table.h"

typedef struct {
    unsigned positions[PART_COUNT]; /* count from 1; 0 is absent */
} columns_t;

/* Whether the cell is one of the words that head a column of keys. */
bool is_column_name(const char *cell);

/* False if the cells are no header. */
bool columns_from_header(char **cells, columns_t *columns);

/* For a row with no header. One that is faulty is read by position, so that its fault can be named. */
columns_t columns_from_shapes(char **cells);

subscriber_t columns_pick(const columns_t *columns, char **cells);

#endif
