/* Writes the values that a NAS message holds, as far as the analysis reads them.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_CLI_EXPLAIN_VALUES_H
#define EMM_TAU_CLI_EXPLAIN_VALUES_H

#include "cli/terminal.h"
#include "codec/nas/message.h"

void values_write(page_t *page, const nas_message_t *message);

#endif
