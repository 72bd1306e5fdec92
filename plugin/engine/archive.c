/* Keeps the results of every frame for later passes.
 *
 * A result differs from the one before it in a few octets, and only those are stored. A record is cut into words of
 * eight octets. For each eight words there is one octet that tells which have changed, and for each changed word one
 * that tells which of its octets have. Every block starts from a record of zeros, so that it can be read alone.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "engine/archive.h"

#include <string.h>

#define BLOCK_RECORDS 128 /* a frame is found by reading at most this many */
#define WORDS(octets) (((octets) + sizeof(uint64_t) - 1) / sizeof(uint64_t))
#define WORDS_PER_MASK 8

/* In place of lasting results stands one record whose `next` points to them. */
typedef union {
    result_copy_t copy;
    uint64_t words[WORDS(sizeof(result_copy_t))];
} record_t;

#define HEAD_WORDS WORDS(offsetof(result_copy_t, timers))
#define PACKED_MAX (2 * sizeof(record_t))

typedef struct {
    uint32_t first_frame;
    size_t start;
} block_t;

struct archive {
    GString *octets;
    GArray *blocks;
    size_t block_records; /* in the last block */
    record_t last;
    record_t newest;
    /* Frames are mostly asked for in order, so reading goes on from where it stopped. */
    struct {
        size_t block;
        size_t offset;
        uint32_t frame; /* the last that was asked for */
        record_t record;
    } cursor;
};

archive_t *
archive_new(void)
{
    archive_t *archive = g_new0(archive_t, 1);

    archive->octets = g_string_new(NULL);
    archive->blocks = g_array_new(FALSE, FALSE, sizeof(block_t));
    archive->cursor.block = SIZE_MAX;
    return archive;
}

void
archive_free(archive_t *archive)
{
    g_string_free(archive->octets, TRUE);
    g_array_unref(archive->blocks);
    g_free(archive);
}

/* The timers that don't run are left out. */
static size_t
words_in_use(const record_t *record)
{
    return WORDS(offsetof(result_copy_t, timers) + record->copy.view.timer_count * sizeof(running_timer_t));
}

static uint8_t *
pack_word(uint8_t *out, uint64_t change)
{
    uint8_t *mask = out++;
    unsigned bits = 0;

    for (unsigned bit = 1; change; bit <<= 1, change >>= 8) {
        if ((uint8_t)change) {
            *out++ = (uint8_t)change;
            bits |= bit;
        }
    }
    *mask = (uint8_t)bits;
    return out;
}

/* Both take the words from `start` to `end`, and leave `last` equal to the new record in them. */
static uint8_t *
pack(uint8_t *out, record_t *last, const record_t *record, size_t start, size_t end)
{
    for (; start < end; start += WORDS_PER_MASK) {
        uint8_t *mask = out++;
        unsigned bits = 0;

        for (size_t i = start; i < MIN(start + WORDS_PER_MASK, end); i++) {
            if (record->words[i] != last->words[i]) {
                out = pack_word(out, record->words[i] ^ last->words[i]);
                last->words[i] = record->words[i];
                bits |= 1u << (i - start);
            }
        }
        *mask = (uint8_t)bits;
    }
    return out;
}

static const uint8_t *
unpack(const uint8_t *in, record_t *last, size_t start, size_t end)
{
    for (; start < end; start += WORDS_PER_MASK) {
        uint64_t *word = &last->words[start];

        for (unsigned words = *in++; words; words >>= 1, word++) {
            for (unsigned octets = words & 1 ? *in++ : 0, shift = 0; octets; octets >>= 1, shift += 8)
                *word ^= octets & 1 ? (uint64_t)*in++ << shift : 0;
        }
    }
    return in;
}

static void
add_record(archive_t *archive, const record_t *record)
{
    uint8_t packed[PACKED_MAX];
    uint8_t *end = pack(packed, &archive->last, record, 0, HEAD_WORDS);

    end = pack(end, &archive->last, record, HEAD_WORDS, words_in_use(record));
    g_string_append_len(archive->octets, (const char *)packed, end - packed);
    archive->block_records++;
}

void
archive_add(archive_t *archive, const result_t *first)
{
    record_t *record = &archive->newest;

    if (!archive->blocks->len || archive->block_records >= BLOCK_RECORDS) {
        block_t block = {first->frame, archive->octets->len};

        g_array_append_val(archive->blocks, block);
        archive->block_records = 0;
        memset(&archive->last, 0, sizeof archive->last);
    }
    if (first->is_lasting) {
        *record = archive->last;
        record->copy.result.frame = first->frame;
        record->copy.result.next = (result_t *)first;
        add_record(archive, record);
        return;
    }
    for (const result_t *result = first; result; result = result->next) {
        result_copy(&record->copy, result);
        record->copy.result.view = NULL;
        record->copy.view.timers = NULL;
        add_record(archive, record);
    }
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
        archive->cursor.offset = g_array_index(archive->blocks, block_t, block).start;
        memset(&archive->cursor.record, 0, sizeof archive->cursor.record);
    }
    archive->cursor.frame = frame;
}

/* False at the end of the cursor's block. */
static bool
read_record(archive_t *archive)
{
    const GArray *blocks = archive->blocks;
    const uint8_t *octets = (const uint8_t *)archive->octets->str;
    size_t next = archive->cursor.block + 1;
    record_t *record = &archive->cursor.record;

    if (archive->cursor.offset ==
        (next < blocks->len ? g_array_index(blocks, block_t, next).start : archive->octets->len))
        return false;

    const uint8_t *in = unpack(octets + archive->cursor.offset, record, 0, HEAD_WORDS);

    archive->cursor.offset = (size_t)(unpack(in, record, HEAD_WORDS, words_in_use(record)) - octets);
    return true;
}

const result_t *
archive_find(archive_t *archive, uint32_t frame, wmem_allocator_t *scope)
{
    const result_copy_t *found = &archive->cursor.record.copy;
    result_t *first = NULL;
    result_t **last = &first;

    if (!archive->blocks->len || !frame)
        return NULL;
    seek(archive, frame);
    do {
        if (found->result.frame != frame)
            continue;
        if (found->result.next)
            return found->result.next;

        result_copy_t *copy = wmem_memdup(scope, found, sizeof *found);

        copy->result.view = &copy->view;
        copy->view.timers = copy->timers;
        *last = &copy->result;
        last = &copy->result.next;
    } while (found->result.frame <= frame && read_record(archive));
    return first;
}
