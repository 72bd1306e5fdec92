/* Small types that every layer shares.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_BASICS_H
#define EMM_TAU_BASICS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include <glib.h>

/* Capture time, or a span of it, in microseconds. Nothing here reads the wall clock. */
typedef int64_t usec_t;

#define SECONDS(n) ((usec_t)(n)*G_USEC_PER_SEC)
#define MINUTES(n) (60 * SECONDS(n))
#define HOURS(n) (60 * MINUTES(n))

#define BIT(n) (UINT64_C(1) << (n))

/* A capture shows part of a story, so a fact may be unknown. Zeroed memory knows nothing. */
typedef enum {
    TRI_UNKNOWN,
    TRI_NO,
    TRI_YES
} tri_t;

typedef enum {
    DIRECTION_UNKNOWN,
    DIRECTION_UPLINK,
    DIRECTION_DOWNLINK
} direction_t;

typedef struct {
    const uint8_t *data;
    size_t length;
} octets_t;

/* A short text returned by value, for use within one expression or block. */
typedef struct {
    char text[32];
} label_t;

static inline tri_t
tri(bool value)
{
    return value ? TRI_YES : TRI_NO;
}

static inline double
in_seconds(usec_t span)
{
    return (double)span / G_USEC_PER_SEC;
}

/* 0 is no deadline. */
static inline usec_t
earlier_deadline(usec_t a, usec_t b)
{
    return a && (!b || a < b) ? a : b;
}

/* FNV-1a. Tells messages and addresses apart without keeping them. */
static inline uint64_t
fingerprint(octets_t octets)
{
    uint64_t hash = UINT64_C(0xcbf29ce484222325);

    for (size_t i = 0; i < octets.length; i++)
        hash = (hash ^ octets.data[i]) * UINT64_C(0x100000001b3);
    return hash;
}

/* The big-endian number in the first `length` octets, at most four. */
static inline uint32_t
big_endian(const uint8_t *data, size_t length)
{
    uint32_t value = 0;

    for (size_t i = 0; i < length; i++)
        value = value << 8 | data[i];
    return value;
}

#endif
