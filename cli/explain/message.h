/* Writes what one NAS message is, what it holds, and what it obliges a UE to do.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_CLI_EXPLAIN_MESSAGE_H
#define EMM_TAU_CLI_EXPLAIN_MESSAGE_H

#include "cli/terminal.h"

/* Returns NULL, or why it can't be read, to be freed with g_free(). */
char *message_explain(page_t *page, octets_t pdu);

#endif
