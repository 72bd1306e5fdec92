/* Finds the files to read, and tells files apart.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "cli/input/inputs.h"

#include <errno.h>
#include <string.h>

#include <glib/gstdio.h>

bool
is_named_like_capture(const char *path)
{
    /* tcpdump -C numbers its files after the suffix. */
    return g_regex_match_simple("\\.(pcap|pcapng|cap|ntar|erf|snoop|pkt|rf5)[0-9]*(\\.(gz|zst|lz4))?$", path,
                                G_REGEX_CASELESS | G_REGEX_RAW, 0);
}

char *
file_identity(const char *path)
{
    GStatBuf status;

    if (g_stat(g_str_equal(path, STANDARD_STREAM) ? "/dev/stdin" : path, &status) == 0 && status.st_ino)
        return g_strdup_printf("%" G_GUINT64_FORMAT ":%" G_GUINT64_FORMAT, (uint64_t)status.st_dev,
                               (uint64_t)status.st_ino);
    return g_canonicalize_filename(path, NULL);
}

static int
compare_paths(const void *a, const void *b)
{
    return strcmp(*(const char *const *)a, *(const char *const *)b);
}

/* Hidden files and links to folders are left out. A folder that can't be read is listed, so that it gets its error. */
static void
search_folder(GPtrArray *found, const char *path, bool wants_reports)
{
    GDir *folder = g_dir_open(path, 0, NULL);

    if (!folder) {
        g_ptr_array_add(found, g_strdup(path));
        return;
    }
    for (const char *name; (name = g_dir_read_name(folder));) {
        if (name[0] == '.')
            continue;

        char *child = g_build_filename(path, name, NULL);

        if (!g_file_test(child, G_FILE_TEST_IS_DIR)) {
            if (wants_reports ? g_str_has_suffix(name, ".json") : is_named_like_capture(name))
                g_ptr_array_add(found, g_strdup(child));
        } else if (!g_file_test(child, G_FILE_TEST_IS_SYMLINK)) {
            search_folder(found, child, wants_reports);
        }
        g_free(child);
    }
    g_dir_close(folder);
}

void
inputs_list(GPtrArray *inputs, char **names, bool wants_reports)
{
    GHashTable *seen = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);

    for (; *names; names++) {
        GPtrArray *found = g_ptr_array_new_with_free_func(g_free);

        if (g_file_test(*names, G_FILE_TEST_IS_DIR))
            search_folder(found, *names, wants_reports);
        if (found->len == 0)
            g_ptr_array_add(found, g_strdup(*names));
        g_ptr_array_sort(found, compare_paths);
        for (unsigned i = 0; i < found->len; i++) {
            if (g_hash_table_add(seen, file_identity(found->pdata[i])))
                g_ptr_array_add(inputs, g_strdup(found->pdata[i]));
        }
        g_ptr_array_unref(found);
    }
    g_hash_table_unref(seen);
}

bool
input_is_pipe(const char *path)
{
    return g_str_equal(path, STANDARD_STREAM) ||
           (g_file_test(path, G_FILE_TEST_EXISTS) && !g_file_test(path, G_FILE_TEST_IS_REGULAR | G_FILE_TEST_IS_DIR));
}

char *
input_problem(const char *path)
{
    enum {
        MAY_READ = 4
    }; /* R_OK, which Windows doesn't name */

    if (g_str_equal(path, STANDARD_STREAM))
        return NULL;
    if (g_access(path, MAY_READ) != 0)
        return g_strdup_printf("%s. Check its name and its permissions.", g_strerror(errno));
    if (g_file_test(path, G_FILE_TEST_IS_DIR))
        return g_strdup("No file in this folder has the usual suffix (.pcap, .pcapng, .cap; .json for --sum). Name the "
                        "files themselves.");
    return NULL;
}
