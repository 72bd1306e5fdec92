/* Counts how often each text occurs, in bounded memory.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "cli/results/tally.h"

tally_t
tally_new(uint32_t rows_max)
{
    return (tally_t){.rows = g_array_new(FALSE, FALSE, sizeof(tally_row_t)),
                     .index = g_hash_table_new(g_str_hash, g_str_equal),
                     .rows_max = rows_max};
}

void
tally_clear(tally_t *tally)
{
    FOR_EACH (tally_row_t, row, tally->rows)
        g_free(row->example);
    g_array_unref(tally->rows);
    g_clear_pointer(&tally->index, g_hash_table_unref);
}

tally_row_t *
tally_add(tally_t *tally, GStringChunk *pool, const char *text)
{
    unsigned position = text ? GPOINTER_TO_UINT(g_hash_table_lookup(tally->index, text)) : 0;

    tally->total++;
    if (text && !position && tally->rows->len < tally->rows_max) {
        text = text_keep(pool, text);
        position = g_array_append_vals(tally->rows, &(tally_row_t){.text = text}, 1)->len;
        g_hash_table_insert(tally->index, (void *)text, GUINT_TO_POINTER(position));
    }
    tally->has_overflowed |= text && !position;
    if (!position)
        return NULL;

    tally_row_t *row = &g_array_index(tally->rows, tally_row_t, position - 1);

    row->count++;
    return row;
}

static int
commonest_first(const void *a, const void *b)
{
    return most_first(((const tally_row_t *)a)->count, ((const tally_row_t *)b)->count);
}

void
tally_finish(tally_t *tally)
{
    g_clear_pointer(&tally->index, g_hash_table_unref);
    g_array_sort(tally->rows, commonest_first);
}
