/* What can be told of a file from its path alone.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "cli/input/files.h"

#include <errno.h>

#include <glib/gstdio.h>

bool
is_named_like_capture(const char *path)
{
    /* tcpdump -C numbers its files after the suffix. */
    return g_regex_match_simple(CAPTURE_SUFFIX "[0-9]*" COMPRESSION_SUFFIX "$", path, G_REGEX_CASELESS | G_REGEX_RAW,
                                0);
}

char *
file_identity(const char *path)
{
#ifdef G_OS_WIN32 /* whose stat() has no usable inode */
    char *whole = g_canonicalize_filename(path, NULL);
    char *identity = g_utf8_casefold(whole, -1);

    g_free(whole);
    return identity;
#else
    GStatBuf status;

    if (g_stat(g_str_equal(path, STANDARD_STREAM) ? "/dev/stdin" : path, &status) == 0 && status.st_ino)
        return g_strdup_printf("%" G_GUINT64_FORMAT ":%" G_GUINT64_FORMAT, (uint64_t)status.st_dev,
                               (uint64_t)status.st_ino);
    return g_canonicalize_filename(path, NULL);
#endif
}

bool
file_is_pipe(const char *path)
{
    return g_str_equal(path, STANDARD_STREAM) ||
           (g_file_test(path, G_FILE_TEST_EXISTS) && !g_file_test(path, G_FILE_TEST_IS_REGULAR | G_FILE_TEST_IS_DIR));
}

char *
file_problem(const char *path)
{
    enum {
        MAY_READ = 4
    }; /* R_OK, which Windows doesn't name */

    if (g_str_equal(path, STANDARD_STREAM))
        return NULL;
    if (g_access(path, MAY_READ) != 0)
        return g_strdup_printf("%s. Check its name and its permissions.", g_strerror(errno));
    return NULL;
}
