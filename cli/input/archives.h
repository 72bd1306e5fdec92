/* Unpacks archives and compressed files with libarchive, within limits, into the private temporary folder.
 *
 * An entry's name is only ever shown. Its file is named by a number, and no link or device is made.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_CLI_ARCHIVES_H
#define EMM_TAU_CLI_ARCHIVES_H

#include "basics.h"

#define ARCHIVE_DEPTH_MAX 3

typedef enum {
    COMPRESSION_NONE,
    COMPRESSION_NATIVE, /* Wireshark reads it */
    COMPRESSION_FOREIGN
} compression_t;

/* What an archive, with all those inside it, may still unpack to. */
typedef struct {
    uint64_t octets;
    unsigned entries;
} allowance_t;

typedef struct {
    char *name;
    char *path;    /* NULL for a link or a device, and with a problem */
    char *problem; /* the cause and the cure */
} entry_t;

allowance_t archive_allowance(const char *path);

/* The entries but for folders, in the order of their names. `problem` is set if the archive could not be read to its
 * end, and is to be freed with g_free(). A file that is only compressed has one entry. */
GPtrArray *archive_unpack(const char *path, bool is_only_compressed, allowance_t *allowance, char **problem);

/* Up to so many of a file's first octets, after decompression. NULL if it can't be read. */
GString *archive_peek(const char *path, size_t length, compression_t *compression);

#endif
