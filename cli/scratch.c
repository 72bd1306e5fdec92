/* A private temporary folder for all that the command keeps on disk while it runs.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "cli/scratch.h"

#include <glib/gstdio.h>

static GMutex lock;
static char *folder;
static unsigned file_count;

char *
scratch_path(void)
{
    g_mutex_lock(&lock);
    if (!folder)
        folder = g_dir_make_tmp("emm-tau-XXXXXX", NULL);

    char *path = folder ? g_strdup_printf("%s" G_DIR_SEPARATOR_S "%u", folder, ++file_count) : NULL;

    g_mutex_unlock(&lock);
    return path;
}

void
scratch_remove(void)
{
    GDir *files = folder ? g_dir_open(folder, 0, NULL) : NULL;

    if (files) {
        for (const char *name; (name = g_dir_read_name(files));) {
            char *path = g_build_filename(folder, name, NULL);

            g_unlink(path);
            g_free(path);
        }
        g_dir_close(files);
        g_rmdir(folder);
    }
    g_clear_pointer(&folder, g_free);
}
