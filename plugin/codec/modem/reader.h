/* Reads a Qualcomm modem's log (QMDL, QMDL2, mi2log or DLF), record by record and in constant memory.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_CODEC_MODEM_READER_H
#define EMM_TAU_CODEC_MODEM_READER_H

#include "codec/modem/detect.h"
#include "codec/modem/record.h"
#include "codec/modem/window.h"

typedef struct modem_reader modem_reader_t;

/* Free it with g_free(). */
modem_reader_t *modem_reader_new(modem_read_t read, void *file);

/* The file's first octets, for modem_detect(). They are not read again, so the file may be a pipe. */
octets_t modem_reader_head(modem_reader_t *reader, size_t length);

/* Starts reading at offset 0, or again at a record's offset. */
void modem_reader_start(modem_reader_t *reader, modem_format_t format, int64_t offset);

/* The next record that we decode, valid until the next call, or NULL at the end. What had to be skipped is counted in
 * records of the kinds MODEM_GAP and MODEM_SKIPPED. */
const modem_record_t *modem_reader_next(modem_reader_t *reader);

/* The record that an earlier reading found at this offset, or NULL. That of the kind MODEM_SKIPPED sums up the whole
 * file, and can't be found again: keep it. */
const modem_record_t *modem_reader_find(modem_reader_t *reader, modem_format_t format, int64_t offset);

#endif
