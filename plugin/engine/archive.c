/* Keeps the results of every frame for later passes.
 *
 * A result differs from the last one of the same message and state in a few octets, and only those are stored. A record
 * starts with the number of that reference. Every block starts from references of zeros, so that it can be read alone.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "engine/archive.h"

#include <string.h>

#include "delta.h"

#define BLOCK_OCTETS 40000 /* a frame is found by reading about this many at most */
#define REFERENCES_MAX 32

/* In place of lasting results stands one record whose `next` points to them. */
typedef union {
    result_copy_t copy;
    uint64_t words[DELTA_WORDS(sizeof(result_copy_t))];
} record_t;

#define HEAD_WORDS DELTA_WORDS(offsetof(result_copy_t, timers))

typedef struct {
    uint32_t first_frame;
    uint32_t length;
    const uint8_t *octets;
} block_t;

struct archive {
    wmem_allocator_t *memory;
    GArray *blocks;
    GString *open; /* the octets of the last block */
    record_t newest;
    record_t references[REFERENCES_MAX];
    unsigned kinds; /* of result that the last block has had */
    /* Frames are mostly asked for in order, so reading goes on from where it stopped. */
    struct {
        size_t block;
        size_t offset;
        uint32_t frame; /* the last that was asked for */
        record_t references[REFERENCES_MAX];
        record_t *record; /* the one that was read last */
    } cursor;
};

archive_t *
archive_new(wmem_allocator_t *memory)
{
    archive_t *archive = wmem_new0(memory, archive_t);

    archive->memory = memory;
    archive->open = g_string_new(NULL);
    archive->blocks = g_array_new(FALSE, FALSE, sizeof(block_t));
    archive->cursor.block = SIZE_MAX;
    return archive;
}

void
archive_free(archive_t *archive)
{
    g_string_free(archive->open, TRUE);
    g_array_unref(archive->blocks);
}

/* The timers that don't run are left out. */
static size_t
words_in_use(const record_t *record)
{
    return DELTA_WORDS(offsetof(result_copy_t, timers) + record->copy.view.timer_count * sizeof(running_timer_t));
}

static size_t
reference_for(archive_t *archive, const result_copy_t *copy)
{
    for (size_t i = 0; i < MIN(archive->kinds, REFERENCES_MAX); i++) {
        const result_copy_t *reference = &archive->references[i].copy;

        if (reference->result.name == copy->result.name && reference->view.state == copy->view.state &&
            reference->view.status == copy->view.status)
            return i;
    }
    return archive->kinds++ % REFERENCES_MAX;
}

static void
add_record(archive_t *archive, const record_t *record)
{
    size_t reference = reference_for(archive, &record->copy);
    uint8_t packed[DELTA_MAX(sizeof(record_t))];
    uint8_t *end = delta_write(packed + 1, archive->references[reference].words, record->words, 0, HEAD_WORDS);

    end = delta_write(end, archive->references[reference].words, record->words, HEAD_WORDS, words_in_use(record));
    packed[0] = (uint8_t)reference;
    g_string_append_len(archive->open, (const char *)packed, end - packed);
}

static block_t *
last_block(const archive_t *archive)
{
    return &g_array_index(archive->blocks, block_t, archive->blocks->len - 1);
}

static void
start_block(archive_t *archive, uint32_t frame)
{
    block_t block = {.first_frame = frame};

    if (archive->blocks->len)
        last_block(archive)->octets = wmem_memdup(archive->memory, archive->open->str, archive->open->len);
    g_array_append_val(archive->blocks, block);
    g_string_truncate(archive->open, 0);
    memset(archive->references, 0, sizeof archive->references);
    archive->kinds = 0;
}

void
archive_add(archive_t *archive, const result_t *first)
{
    result_copy_t *copy = &archive->newest.copy;

    if (!archive->blocks->len || archive->open->len >= BLOCK_OCTETS)
        start_block(archive, first->frame);
    if (first->is_lasting) {
        memset(copy, 0, sizeof *copy);
        copy->result.frame = first->frame;
        copy->result.next = (result_t *)first;
        add_record(archive, &archive->newest);
    }
    for (const result_t *result = first; result && !result->is_lasting; result = result->next) {
        result_copy(copy, result);
        add_record(archive, &archive->newest);
    }
    last_block(archive)->octets = (const uint8_t *)archive->open->str;
    last_block(archive)->length = (uint32_t)archive->open->len;
}

/* The last block that starts at or before this frame, or else the first. */
static size_t
block_of(const GArray *blocks, uint32_t frame)
{
    size_t low = 0;

    for (size_t high = blocks->len; high - low > 1;) {
        size_t middle = low + (high - low) / 2;

        if (g_array_index(blocks, block_t, middle).first_frame <= frame)
            low = middle;
        else
            high = middle;
    }
    return low;
}

static void
seek(archive_t *archive, uint32_t frame)
{
    size_t block = block_of(archive->blocks, frame);

    if (block != archive->cursor.block || frame <= archive->cursor.frame) {
        archive->cursor.block = block;
        archive->cursor.offset = 0;
        archive->cursor.record = archive->cursor.references;
        memset(archive->cursor.references, 0, sizeof archive->cursor.references);
    }
    archive->cursor.frame = frame;
}

/* False at the end of the cursor's block. */
static bool
read_record(archive_t *archive)
{
    const block_t *block = &g_array_index(archive->blocks, block_t, archive->cursor.block);
    const uint8_t *in = block->octets + archive->cursor.offset;

    if (archive->cursor.offset == block->length)
        return false;

    record_t *record = archive->cursor.record = &archive->cursor.references[*in++];

    in = delta_read(in, record->words, 0, HEAD_WORDS);
    archive->cursor.offset = (size_t)(delta_read(in, record->words, HEAD_WORDS, words_in_use(record)) - block->octets);
    return true;
}

const result_t *
archive_find(archive_t *archive, uint32_t frame, wmem_allocator_t *scope)
{
    result_t *first = NULL;
    result_t **last = &first;

    if (!archive->blocks->len || !frame)
        return NULL;
    seek(archive, frame);
    do {
        const result_copy_t *found = &archive->cursor.record->copy;

        if (found->result.frame != frame)
            continue;
        if (found->result.next)
            return found->result.next;

        result_copy_t *copy = wmem_memdup(scope, found, sizeof *found);

        copy->result.view = &copy->view;
        copy->view.timers = copy->timers;
        *last = &copy->result;
        last = &copy->result.next;
    } while (archive->cursor.record->copy.result.frame <= frame && read_record(archive));
    return first;
}
