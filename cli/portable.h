/* The few file functions that C11 and GLib both lack, under one name on every system.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_CLI_PORTABLE_H
#define EMM_TAU_CLI_PORTABLE_H

#include <fcntl.h>
#include <stdio.h>

#ifdef _WIN32
#include <io.h>

#define file_make_binary(file) _setmode(_fileno(file), _O_BINARY)
#define file_seek _fseeki64
#define file_from_descriptor _fdopen
#define file_descriptor _fileno
#define descriptor_read _read
#else
#include <unistd.h>

#define file_make_binary(file) ((void)(file))
#define file_seek fseeko
#define file_from_descriptor fdopen
#define file_descriptor fileno
#define descriptor_read read
#define O_BINARY 0
#endif

#endif
