/* Copies some frames of a pcapng stream into a new pcapng file, and adds comments to them.
 *
 * The new file has one section. Names, statistics and decryption secrets are left behind.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "cli/output/excerpt.h"

#include <string.h>

#include <glib/gstdio.h>

#define APPLICATION "emm-tau " EMM_TAU_VERSION
#define BYTE_ORDER_MAGIC 0x1a2b3c4du

enum {
    BLOCK_INTERFACE = 1,
    BLOCK_NAMES = 4,
    BLOCK_STATISTICS = 5,
    BLOCK_PACKET = 6,
    BLOCK_SECRETS = 10,
    BLOCK_SECTION = 0x0a0d0d0a
};

enum {
    OPTION_END,
    OPTION_COMMENT,
    OPTION_APPLICATION = 4
};

/* Offsets in a block, and lengths. */
enum {
    AT_LENGTH = 4,
    AT_BODY = 8,
    AT_CAPTURED_LENGTH = 20,
    AT_SECTION_OPTIONS = 24,
    AT_PACKET = 28,
    WORD = 4,
    EMPTY_BLOCK = 12
};

#define PADDED(length) (((size_t)(length) + WORD - 1) / WORD * WORD)

typedef struct {
    GOutputStream parent;
    excerpt_t *excerpt;
    GByteArray *unread;
    GHashTable *interfaces; /* each distinct block's number in the new file */
    GArray *section;        /* those numbers, for the interfaces of the current section */
    uint32_t frame;
} ExcerptStream;

typedef GOutputStreamClass ExcerptStreamClass;

static GType excerpt_stream_get_type(void);

G_DEFINE_TYPE(ExcerptStream, excerpt_stream, G_TYPE_OUTPUT_STREAM)

static uint32_t
word_at(const uint8_t *at)
{
    uint32_t word;

    memcpy(&word, at, sizeof word);
    return word;
}

static void
add_word(GString *out, uint32_t word)
{
    g_string_append_len(out, (const char *)&word, sizeof word);
}

static void
add_pair(GString *out, uint16_t first, uint16_t second)
{
    const uint16_t pair[] = {first, second};

    g_string_append_len(out, (const char *)pair, WORD);
}

static void
add_text_option(GString *out, uint16_t code, const char *text)
{
    uint16_t length = (uint16_t)MIN(strlen(text), UINT16_MAX);

    add_pair(out, code, length);
    g_string_append_len(out, text, length);
    g_string_append_len(out, "\0\0\0", (gssize)(PADDED(length) - length));
}

static size_t
begin_block(GString *out, uint32_t type)
{
    add_word(out, type);
    add_word(out, 0);
    return out->len - AT_BODY;
}

static void
end_block(GString *out, size_t start)
{
    add_pair(out, OPTION_END, 0);

    uint32_t length = (uint32_t)(out->len + WORD - start);

    add_word(out, length);
    memcpy(out->str + start + AT_LENGTH, &length, sizeof length);
}

static void
add_section(GString *out, const char *remark)
{
    size_t start = begin_block(out, BLOCK_SECTION);

    add_word(out, BYTE_ORDER_MAGIC);
    add_pair(out, 1, 0);       /* the format's version */
    add_word(out, UINT32_MAX); /* its length is not given */
    add_word(out, UINT32_MAX);
    add_text_option(out, OPTION_APPLICATION, APPLICATION);
    if (remark)
        add_text_option(out, OPTION_COMMENT, remark);
    end_block(out, start);
}

/* Each file of a ring buffer declares the same interfaces again. */
static void
take_interface(ExcerptStream *stream, octets_t block)
{
    GBytes *key = g_bytes_new(block.data, block.length);
    void *number = GUINT_TO_POINTER(g_hash_table_size(stream->interfaces));

    if (!g_hash_table_lookup_extended(stream->interfaces, key, NULL, &number)) {
        g_hash_table_insert(stream->interfaces, g_bytes_ref(key), number);
        g_string_append_len(stream->excerpt->sink->text, (const char *)block.data, (gssize)block.length);
    }
    g_array_append_vals(stream->section, &(uint32_t){GPOINTER_TO_UINT(number)}, 1);
    g_bytes_unref(key);
}

static void
copy_options(GString *out, const uint8_t *at, const uint8_t *end)
{
    while (end - at >= WORD) {
        uint16_t header[2];

        memcpy(header, at, sizeof header);

        size_t size = WORD + PADDED(header[1]);

        if (header[0] == OPTION_END || size > (size_t)(end - at))
            return;
        if (header[0] != OPTION_COMMENT || header[1] < strlen(COMMENT_PREFIX) ||
            memcmp(at + WORD, COMMENT_PREFIX, strlen(COMMENT_PREFIX)) != 0)
            g_string_append_len(out, (const char *)at, (gssize)size);
        at += size;
    }
}

static bool
copy_packet(const ExcerptStream *stream, octets_t block)
{
    const excerpt_t *excerpt = stream->excerpt;
    GString *out = excerpt->sink->text;

    if (block.length < AT_PACKET + WORD || word_at(block.data + AT_BODY) >= stream->section->len ||
        word_at(block.data + AT_CAPTURED_LENGTH) > block.length - AT_PACKET - WORD)
        return false;

    size_t options = AT_PACKET + PADDED(word_at(block.data + AT_CAPTURED_LENGTH));
    size_t start = begin_block(out, BLOCK_PACKET);
    GPtrArray *comments =
        excerpt->comments ? g_hash_table_lookup(excerpt->comments, GUINT_TO_POINTER(stream->frame)) : NULL;

    add_word(out, g_array_index(stream->section, uint32_t, word_at(block.data + AT_BODY)));
    g_string_append_len(out, (const char *)block.data + AT_BODY + WORD, (gssize)(options - AT_BODY - WORD));
    copy_options(out, block.data + options, block.data + block.length - WORD);
    for (unsigned i = 0; comments && i < comments->len; i++)
        add_text_option(out, OPTION_COMMENT, comments->pdata[i]);
    end_block(out, start);
    sink_drain(excerpt->sink);
    return true;
}

/* False if the stream is faulty, or no more of it is needed. */
static bool
take_block(ExcerptStream *stream, octets_t block)
{
    excerpt_t *excerpt = stream->excerpt;
    const GArray *frames = excerpt->frames;
    uint32_t type = word_at(block.data);

    if (frames && excerpt->copied == frames->len)
        return false;
    switch (type) {
    case BLOCK_SECTION:
        g_array_set_size(stream->section, 0);
        return word_at(block.data + AT_BODY) == BYTE_ORDER_MAGIC;
    case BLOCK_INTERFACE:
        take_interface(stream, block);
        return true;
    case BLOCK_NAMES:
    case BLOCK_STATISTICS:
    case BLOCK_SECRETS:
        return true;
    default: /* Wireshark numbers the other blocks as frames, whether or not they are packets. */
        stream->frame++;
        if (frames && stream->frame != g_array_index(frames, uint32_t, excerpt->copied))
            return true;
        if (type != BLOCK_PACKET || !copy_packet(stream, block))
            return false;
        excerpt->copied++;
        return true;
    }
}

static gssize
take_octets(GOutputStream *output, const void *octets, gsize count, GCancellable *cancellable G_GNUC_UNUSED,
            GError **error)
{
    ExcerptStream *stream = (ExcerptStream *)output;
    GByteArray *unread = g_byte_array_append(stream->unread, octets, (unsigned)count);
    unsigned at = 0;

    while (unread->len - at >= EMPTY_BLOCK && word_at(unread->data + at + AT_LENGTH) <= unread->len - at) {
        octets_t block = {unread->data + at, word_at(unread->data + at + AT_LENGTH)};

        if (block.length < EMPTY_BLOCK || block.length % WORD || !take_block(stream, block)) {
            g_set_error_literal(error, G_IO_ERROR, G_IO_ERROR_BROKEN_PIPE, "The excerpt has ended");
            return -1;
        }
        at += (unsigned)block.length;
    }
    g_byte_array_remove_range(unread, 0, at);
    return (gssize)count;
}

static void
excerpt_stream_init(ExcerptStream *stream)
{
    stream->unread = g_byte_array_new();
    stream->interfaces = g_hash_table_new_full(g_bytes_hash, g_bytes_equal, (GDestroyNotify)g_bytes_unref, NULL);
    stream->section = g_array_new(FALSE, FALSE, sizeof(uint32_t));
}

static void
excerpt_stream_finalize(GObject *object)
{
    ExcerptStream *stream = (ExcerptStream *)object;

    g_byte_array_unref(stream->unread);
    g_hash_table_unref(stream->interfaces);
    g_array_unref(stream->section);
    G_OBJECT_CLASS(excerpt_stream_parent_class)->finalize(object);
}

static void
excerpt_stream_class_init(ExcerptStreamClass *class)
{
    class->write_fn = take_octets;
    G_OBJECT_CLASS(class)->finalize = excerpt_stream_finalize;
}

GOutputStream *
excerpt_stream_new(excerpt_t *excerpt)
{
    ExcerptStream *stream = g_object_new(excerpt_stream_get_type(), NULL);

    stream->excerpt = excerpt;
    add_section(excerpt->sink->text, excerpt->remark);
    return &stream->parent;
}

bool
is_excerpt(const char *path)
{
    static const char name[] = "emm-tau ";
    uint8_t head[AT_SECTION_OPTIONS + WORD + sizeof name - 1];
    FILE *file = g_fopen(path, "rb");
    bool is_read = file && fread(head, 1, sizeof head, file) == sizeof head;

    if (file)
        fclose(file);
    return is_read && word_at(head) == BLOCK_SECTION &&
           memcmp(head + AT_SECTION_OPTIONS + WORD, name, sizeof name - 1) == 0;
}
