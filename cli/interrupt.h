/* Notes Ctrl-C and its like, so that the command can end in order: with a verdict, and with no file left behind.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_CLI_INTERRUPT_H
#define EMM_TAU_CLI_INTERRUPT_H

#include "basics.h"

/* From here on, they are only noted. */
void interrupts_catch(void);

bool interrupt_has_come(void);

#endif
