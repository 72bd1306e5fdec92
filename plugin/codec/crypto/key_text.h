/* Reads a key as people paste it.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_CODEC_CRYPTO_KEY_TEXT_H
#define EMM_TAU_CODEC_CRYPTO_KEY_TEXT_H

#include <stddef.h>
#include <stdint.h>

/* Reads exactly len bytes from hex digits of either case. The UTF-8 text may hold spaces and dashes of any kind, colons
 * and commas, and "0x" before any byte.
 *
 * Returns NULL on success. Otherwise out is untouched, and the result is a message to g_free() that calls the key by
 * name and repeats no part of it. */
char *key_text_parse(const char *text, const char *name, uint8_t *out, size_t len);

#endif
