/* Unpacks archives and compressed files with libarchive, within limits, into the private temporary folder.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "cli/input/archives.h"

#include <string.h>

#include <archive.h>
#include <archive_entry.h>
#include <gio/gio.h>
#include <glib/gstdio.h>

#include "cli/interrupt.h"
#include "cli/scratch.h"

#define BLOCK_SIZE 65536

/* Signalling packs to a tenth or a fiftieth. Far beyond that, an archive only fills the disk. */
#define GROWTH_MAX 200
#define OCTETS_ALWAYS_ALLOWED (UINT64_C(256) << 20)
#define OCTETS_MAX (UINT64_C(32) << 30)
#define ENTRIES_MAX 10000

static const char too_large[] =
    "It unpacks to more than the limit, which is 200 times its size, at least 256 MB and at most 32 GB. Unpack it "
    "yourself, and give the folder.";
static const char too_many[] = "It has more than 10,000 entries. Unpack it yourself, and give the folder.";

static int
open_file(struct archive *archive, const char *path)
{
#ifdef G_OS_WIN32
    wchar_t *wide = g_utf8_to_utf16(path, -1, NULL, NULL, NULL);
    int result = wide ? archive_read_open_filename_w(archive, wide, BLOCK_SIZE) : ARCHIVE_FATAL;

    g_free(wide);
    return result;
#else
    return archive_read_open_filename(archive, path, BLOCK_SIZE);
#endif
}

static struct archive *
new_reader(bool is_only_compressed)
{
    struct archive *archive = archive_read_new();

    archive_read_support_filter_gzip(archive);
    archive_read_support_filter_zstd(archive);
    archive_read_support_filter_lz4(archive);
    archive_read_support_filter_bzip2(archive);
    archive_read_support_filter_xz(archive);
    if (is_only_compressed) {
        archive_read_support_format_raw(archive);
    } else {
        archive_read_support_format_zip(archive);
        archive_read_support_format_7zip(archive);
        archive_read_support_format_tar(archive);
        archive_read_support_format_rar(archive);
        archive_read_support_format_rar5(archive);
    }
    return archive;
}

static compression_t
compression_of(struct archive *archive)
{
    int code = archive_filter_code(archive, 0);

    if (code == ARCHIVE_FILTER_NONE)
        return COMPRESSION_NONE;
    /* The last filter is the file itself, so there are more than two if it was compressed twice. */
    return code == ARCHIVE_FILTER_BZIP2 || code == ARCHIVE_FILTER_XZ || archive_filter_count(archive) > 2
               ? COMPRESSION_FOREIGN
               : COMPRESSION_NATIVE;
}

/* Replaces the octets with as much as can be decompressed of them, if that is anything. */
static bool
gunzip_in_place(GString *head, size_t length)
{
    GZlibDecompressor *gzip = g_zlib_decompressor_new(G_ZLIB_COMPRESSOR_FORMAT_GZIP);
    char *plain = g_malloc(length);
    gsize used = 0, count = 0;
    bool has_any = g_converter_convert(G_CONVERTER(gzip), head->str, head->len, plain, length, G_CONVERTER_NO_FLAGS,
                                       &used, &count, NULL) != G_CONVERTER_ERROR &&
                   count > 0;

    if (has_any)
        g_string_append_len(g_string_truncate(head, 0), plain, (gssize)count);
    g_free(plain);
    g_object_unref(gzip);
    return has_any;
}

/* libarchive gives nothing of a short gzip that is unfinished, as a logger that still runs leaves it. */
static GString *
peek_unfinished(const char *path, GString *head, size_t length, compression_t *compression)
{
    FILE *file = g_fopen(path, "rb");

    if (!file) {
        g_string_free(head, TRUE);
        return NULL;
    }
    g_string_truncate(head, fread(head->str, 1, length, file));
    fclose(file);
    if (g_str_has_prefix(head->str, "\x1f\x8b") && gunzip_in_place(head, length))
        *compression = COMPRESSION_NATIVE;
    return head;
}

GString *
archive_peek(const char *path, size_t length, compression_t *compression)
{
    struct archive *archive = new_reader(true);
    struct archive_entry *header = NULL;
    GString *head = g_string_set_size(g_string_new(NULL), length);
    bool is_open = open_file(archive, path) == ARCHIVE_OK && archive_read_next_header(archive, &header) == ARCHIVE_OK;
    la_ssize_t count = is_open ? archive_read_data(archive, head->str, length) : -1;

    *compression = count >= 0 ? compression_of(archive) : COMPRESSION_NONE;
    archive_read_free(archive);
    return count >= 0 ? g_string_truncate(head, (size_t)count) : peek_unfinished(path, head, length, compression);
}

allowance_t
archive_allowance(const char *path)
{
    GStatBuf status;
    uint64_t size = g_stat(path, &status) == 0 ? (uint64_t)status.st_size : 0;

    return (allowance_t){CLAMP(size * GROWTH_MAX, OCTETS_ALWAYS_ALLOWED, OCTETS_MAX), ENTRIES_MAX};
}

static char *
damage(struct archive *archive)
{
    const char *error = archive_error_string(archive);

    if (archive_read_has_encrypted_entries(archive) > 0)
        return g_strdup("It needs a password. Unpack it yourself, and give the folder.");
    return g_strdup_printf("It can't be unpacked: %s.", error && *error ? error : "it is damaged");
}

/* Returns what stops the whole archive. What spoils only this entry goes into the entry. */
static char *
copy_data(struct archive *archive, FILE *file, allowance_t *allowance, entry_t *entry)
{
    char block[BLOCK_SIZE];
    la_ssize_t count;

    while ((count = archive_read_data(archive, block, sizeof block)) > 0) {
        if ((uint64_t)count > allowance->octets)
            return g_strdup(too_large);
        if (interrupt_has_come())
            return g_strdup("Interrupted while it was unpacked.");
        if (fwrite(block, 1, (size_t)count, file) != (size_t)count)
            return g_strdup("It can't be unpacked: " SCRATCH_PROBLEM);
        allowance->octets -= (uint64_t)count;
    }
    if (count == ARCHIVE_FATAL)
        return damage(archive);
    entry->problem = count < 0 ? damage(archive) : NULL;
    return NULL;
}

static char *
extract(struct archive *archive, allowance_t *allowance, entry_t *entry)
{
    char *path = scratch_path();
    FILE *file = path ? g_fopen(path, "wb") : NULL;
    char *problem = file ? copy_data(archive, file, allowance, entry) : NULL;

    if ((!file || fclose(file) != 0) && !problem)
        problem = g_strdup("It can't be unpacked: " SCRATCH_PROBLEM);
    if (!problem && !entry->problem)
        entry->path = g_steal_pointer(&path);
    else if (path)
        g_unlink(path);
    g_free(path);
    return problem;
}

static void
entry_free(void *data)
{
    entry_t *entry = data;

    g_free(entry->name);
    g_free(entry->path);
    g_free(entry->problem);
    g_free(entry);
}

static char *
name_of(struct archive_entry *header, unsigned number)
{
    const char *name = archive_entry_pathname_utf8(header);

    name = name ? name : archive_entry_pathname(header);
    return name ? g_strdup(name + (g_str_has_prefix(name, "./") ? 2 : 0)) : g_strdup_printf("entry %u", number);
}

static char *
add_entry(GPtrArray *entries, struct archive *archive, struct archive_entry *header, allowance_t *allowance)
{
    if (allowance->entries == 0)
        return g_strdup(too_many);
    allowance->entries--;
    if (archive_entry_size(header) > (int64_t)allowance->octets)
        return g_strdup(too_large);
    if (archive_entry_filetype(header) == AE_IFDIR)
        return NULL;

    entry_t *entry = g_new0(entry_t, 1);
    bool is_file = archive_entry_filetype(header) == AE_IFREG && !archive_entry_hardlink(header);
    char *problem = is_file ? extract(archive, allowance, entry) : NULL;

    entry->name = name_of(header, entries->len + 1);
    if (problem)
        entry_free(entry);
    else
        g_ptr_array_add(entries, entry);
    return problem;
}

static int
compare_names(const void *a, const void *b)
{
    return strcmp((*(const entry_t *const *)a)->name, (*(const entry_t *const *)b)->name);
}

GPtrArray *
archive_unpack(const char *path, bool is_only_compressed, allowance_t *allowance, char **problem)
{
    struct archive *archive = new_reader(is_only_compressed);
    GPtrArray *entries = g_ptr_array_new_with_free_func(entry_free);

    *problem = open_file(archive, path) == ARCHIVE_OK ? NULL : damage(archive);
    while (!*problem) {
        struct archive_entry *header = NULL;
        int result = archive_read_next_header(archive, &header);

        if (result == ARCHIVE_EOF)
            break;
        /* A warning is mostly about the character set of a name. */
        *problem = result == ARCHIVE_OK || result == ARCHIVE_WARN ? add_entry(entries, archive, header, allowance)
                                                                  : damage(archive);
    }
    archive_read_free(archive);
    g_ptr_array_sort(entries, compare_names);
    return entries;
}
