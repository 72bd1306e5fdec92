/* Gathers the keys of a file into the form of Wireshark's own key table.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_CLI_TABLE_H
#define EMM_TAU_CLI_TABLE_H

#include "basics.h"

/* Matches a key of 16 octets or more, as people write it. */
#define KEY_PATTERN "((0x)?[0-9a-fA-F]{2}[ :-]?){16}"

typedef enum {
    PART_IMSI,
    PART_KASME,
    PART_K,
    PART_OPC,
    PART_OP,
    PART_OP_OR_OPC, /* the file doesn't say which */
    PART_COUNT
} part_t;

/* One subscriber, as the file spells it. Any part may be NULL or empty. */
typedef struct {
    const char *parts[PART_COUNT];
} subscriber_t;

typedef struct {
    GString *rows;
    GString *guesses;  /* rows for the less likely reading, which go last */
    unsigned xor_sims; /* left out, since they don't use Milenage */
} key_table_t;

/* Returns NULL, or what is wrong, to be freed with g_free(). The message never repeats a key. */
char *key_table_add(key_table_t *table, const subscriber_t *subscriber);

/* The octets of the key that the text is: EPS_KEY_LEN, KASME_LEN, or 0 for any other text. */
size_t key_length(const char *text);

/* Whether the text is an IMSI of the usual length. */
bool is_whole_imsi(const char *text);

#endif
