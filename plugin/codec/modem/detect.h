/* Tells from a file's first octets whether it is a modem log that we read, or one that needs converting.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_CODEC_MODEM_DETECT_H
#define EMM_TAU_CODEC_MODEM_DETECT_H

#include "basics.h"

/* So much of a file's start, after decompression, is enough. */
#define MODEM_HEAD_LEN 65536

typedef enum {
    MODEM_FORMAT_NONE,
    MODEM_FORMAT_QMDL, /* also QMDL2 and mi2log */
    MODEM_FORMAT_DLF
} modem_format_t;

modem_format_t modem_detect(octets_t head);

/* Whether so short a head gives any reason to read more of it. */
bool modem_shows_a_sign(octets_t head);

/* For a log that we can't read, what it is and how to convert it, in words that follow the file's name ("is a ...").
 * NULL for any other file. Ask only about a file that is no capture and that modem_detect() has refused: where a format
 * has no open description, the name decides. The name may be NULL. */
const char *modem_conversion_advice(octets_t head, const char *name);

#endif
