/* A list of records that takes little memory at any length, since all but its end is in a temporary file.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_CLI_SPOOL_H
#define EMM_TAU_CLI_SPOOL_H

#include "cli/results/lists.h"

typedef struct spool spool_t;
typedef struct spool_reader spool_reader_t;

spool_t *spool_new(const layout_t *layout);
void spool_free(spool_t *spool);

/* Appends a copy of the record, and returns its place. Where no file can be written, the records stay in memory. */
uint64_t spool_add(spool_t *spool, const void *record);

/* The spool must not grow while it has a reader. */
spool_reader_t *spool_reader_new(const spool_t *spool);
void spool_reader_free(spool_reader_t *reader);

/* The next record, or NULL at the end. The caller may alter it, and it holds until the next read. */
void *spool_read(spool_reader_t *reader);

/* The place of the record that the next read gives. */
uint64_t spool_reader_place(const spool_reader_t *reader);

/* As spool_read(), for the record at a place that spool_add() returned. */
void *spool_read_at(spool_reader_t *reader, uint64_t place);

/* False once any spool has lost records, because its file could not be read back. */
bool spools_are_whole(void);

#endif
