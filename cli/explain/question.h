/* Reads what was given to --explain: a cause, or the octets of a message, as people copy them from a log.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_CLI_EXPLAIN_QUESTION_H
#define EMM_TAU_CLI_EXPLAIN_QUESTION_H

#include "basics.h"

/* The protocols that have causes. */
enum {
    PROTOCOL_EMM = 1,
    PROTOCOL_ESM = 2,
    PROTOCOL_5GMM = 4,
    PROTOCOL_5GSM = 8,
    PROTOCOLS_ALL = 15
};

typedef struct {
    GByteArray *message; /* NULL for a cause */
    unsigned cause;
    unsigned protocols; /* the one that was named with it, or all */
} question_t;

/* Returns NULL, or what is wrong, to be freed with g_free(). Either way the caller frees `message`. */
char *question_parse(question_t *question, const char *text);

#endif
