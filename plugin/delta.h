/* Stores a record as its difference from a similar one.
 *
 * A record is cut into words of eight octets. For each eight words there is one octet that tells which have changed,
 * and for each changed word one that tells which of its octets have. Only those octets follow.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_DELTA_H
#define EMM_TAU_DELTA_H

#include "basics.h"

#define DELTA_WORDS(octets) (((octets) + sizeof(uint64_t) - 1) / sizeof(uint64_t))
#define DELTA_MAX(octets) (2 * (octets))
#define DELTA_WORDS_PER_MASK 8

static inline uint8_t *
delta_write_word(uint8_t *out, uint64_t change)
{
    uint8_t *mask = out++;
    unsigned bits = 0;

    for (unsigned bit = 1; change; bit <<= 1, change >>= 8) {
        if ((uint8_t)change) {
            *out++ = (uint8_t)change;
            bits |= bit;
        }
    }
    *mask = (uint8_t)bits;
    return out;
}

/* Both take the words from `start` to `end`, turn those of `old` into the new ones, and return the delta's end. */
static inline uint8_t *
delta_write(uint8_t *out, uint64_t *old, const uint64_t *words, size_t start, size_t end)
{
    for (; start < end; start += DELTA_WORDS_PER_MASK) {
        uint8_t *mask = out++;
        unsigned bits = 0;

        for (size_t i = start; i < MIN(start + DELTA_WORDS_PER_MASK, end); i++) {
            if (words[i] != old[i]) {
                out = delta_write_word(out, words[i] ^ old[i]);
                old[i] = words[i];
                bits |= 1u << (i - start);
            }
        }
        *mask = (uint8_t)bits;
    }
    return out;
}

static inline const uint8_t *
delta_read(const uint8_t *in, uint64_t *old, size_t start, size_t end)
{
    for (; start < end; start += DELTA_WORDS_PER_MASK) {
        uint64_t *word = &old[start];

        for (unsigned words = *in++; words; words >>= 1, word++) {
            for (unsigned octets = words & 1 ? *in++ : 0, shift = 0; octets; octets >>= 1, shift += 8)
                *word ^= octets & 1 ? (uint64_t)*in++ << shift : 0;
        }
    }
    return in;
}

#endif
