/* A list of records that takes little memory at any length, since all but its end is in a temporary file.
 *
 * A record is stored as its length and then its values. A text is a flag, and if that is set, a string with its NUL.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "cli/results/spool.h"

#include <string.h>

#include <glib/gstdio.h>

#include "cli/portable.h"
#include "cli/scratch.h"

#define TAIL_SIZE 65536
#define WINDOW_SIZE 8192

struct spool {
    const layout_t *layout;
    char *path;
    uint64_t stored; /* the octets in the file */
    GString *tail;   /* the records after those */
    bool has_no_room;
};

struct spool_reader {
    const spool_t *spool;
    FILE *file;
    GString *window; /* a part of the file */
    uint64_t window_start;
    uint64_t place;
    void *record;
};

static const size_t value_sizes[] = {[COLUMN_COUNT] = sizeof(uint32_t),
                                     [COLUMN_NUMBER] = sizeof(uint32_t),
                                     [COLUMN_TIME] = sizeof(usec_t),
                                     [COLUMN_FLAG] = sizeof(bool)};

static int has_lost_records; /* atomic */

spool_t *
spool_new(const layout_t *layout)
{
    spool_t *spool = g_new(spool_t, 1);

    *spool = (spool_t){.layout = layout, .tail = g_string_new(NULL)};
    return spool;
}

void
spool_free(spool_t *spool)
{
    if (spool->path)
        g_unlink(spool->path);
    g_free(spool->path);
    g_string_free(spool->tail, TRUE);
    g_free(spool);
}

/* The file is open only for the moment, since a campaign may have more spools than a process may have open files. */
static void
store_tail(spool_t *spool)
{
    if (!spool->path)
        spool->path = scratch_path();

    FILE *file = spool->path ? g_fopen(spool->path, "ab") : NULL;
    bool is_written = file && fwrite(spool->tail->str, 1, spool->tail->len, file) == spool->tail->len;

    if (file && fclose(file) == 0 && is_written) {
        spool->stored += spool->tail->len;
        g_string_truncate(spool->tail, 0);
    } else {
        spool->has_no_room = true;
    }
}

static void
pack_text(GString *out, const char *text)
{
    g_string_append_c(out, text != NULL);
    if (text) {
        char *mended = g_utf8_validate(text, -1, NULL) ? NULL : g_utf8_make_valid(text, -1);

        g_string_append_c(g_string_append(out, mended ? mended : text), '\0');
        g_free(mended);
    }
}

uint64_t
spool_add(spool_t *spool, const void *record)
{
    GString *tail = spool->tail;
    size_t start = tail->len, length;
    uint64_t place = spool->stored + start;

    g_string_set_size(tail, start + sizeof length);
    for (const column_t *column = spool->layout->columns; column->name; column++) {
        if (column_is_text(column))
            pack_text(tail, COLUMN_VALUE(const char *, record, column));
        else
            g_string_append_len(tail, (const char *)record + column->offset, (gssize)value_sizes[column->type]);
    }
    length = tail->len - start;
    memcpy(tail->str + start, &length, sizeof length);
    if (tail->len >= TAIL_SIZE && !spool->has_no_room)
        store_tail(spool);
    return place;
}

spool_reader_t *
spool_reader_new(const spool_t *spool)
{
    spool_reader_t *reader = g_new(spool_reader_t, 1);

    *reader = (spool_reader_t){.spool = spool,
                               .file = spool->stored ? g_fopen(spool->path, "rb") : NULL,
                               .window = g_string_new(NULL),
                               .record = g_malloc0(spool->layout->size)};
    return reader;
}

void
spool_reader_free(spool_reader_t *reader)
{
    if (reader->file)
        fclose(reader->file);
    g_string_free(reader->window, TRUE);
    g_free(reader->record);
    g_free(reader);
}

/* So many octets at the reader's place, or NULL if the file no longer has them. */
static const char *
peek(spool_reader_t *reader, size_t length)
{
    const spool_t *spool = reader->spool;
    GString *window = reader->window;

    if (reader->place >= spool->stored)
        return spool->tail->str + (reader->place - spool->stored);
    if (reader->place < reader->window_start || reader->place + length > reader->window_start + window->len) {
        if (!reader->file || length > spool->stored - reader->place ||
            file_seek(reader->file, (int64_t)reader->place, SEEK_SET) != 0)
            return NULL;
        reader->window_start = reader->place;
        g_string_set_size(window, MAX(length, WINDOW_SIZE));
        g_string_truncate(window, fread(window->str, 1, window->len, reader->file));
        if (window->len < length)
            return NULL;
    }
    return window->str + (reader->place - reader->window_start);
}

static void
unpack(const char *at, const layout_t *layout, void *record)
{
    for (const column_t *column = layout->columns; column->name; column++) {
        if (column_is_text(column)) {
            const char *text = *at++ ? at : NULL;

            COLUMN_VALUE(const char *, record, column) = text;
            at += text ? strlen(text) + 1 : 0;
        } else {
            memcpy((char *)record + column->offset, at, value_sizes[column->type]);
            at += value_sizes[column->type];
        }
    }
}

void *
spool_read(spool_reader_t *reader)
{
    size_t length = 0;

    if (reader->place >= reader->spool->stored + reader->spool->tail->len)
        return NULL;

    const char *packed = peek(reader, sizeof length);

    if (packed) {
        memcpy(&length, packed, sizeof length);
        packed = length > sizeof length ? peek(reader, length) : NULL;
    }
    if (!packed) {
        g_atomic_int_set(&has_lost_records, true);
        return NULL;
    }
    unpack(packed + sizeof length, reader->spool->layout, reader->record);
    reader->place += length;
    return reader->record;
}

uint64_t
spool_reader_place(const spool_reader_t *reader)
{
    return reader->place;
}

void *
spool_read_at(spool_reader_t *reader, uint64_t place)
{
    reader->place = place;
    return spool_read(reader);
}

bool
spools_are_whole(void)
{
    return !g_atomic_int_get(&has_lost_records);
}
