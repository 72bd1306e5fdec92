/* Writes what a cause means, and what it obliges a UE to do.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_CLI_EXPLAIN_CAUSE_H
#define EMM_TAU_CLI_EXPLAIN_CAUSE_H

#include "cli/terminal.h"
#include "spec/esm_reaction.h"

/* In each of the protocols that defines it, and in each message that may carry it. */
void cause_explain(page_t *page, unsigned protocols, unsigned number);

/* The parts of that, for a message whose cause is at hand. */
void cause_write_meaning(page_t *page, system_t system, unsigned number);
void cause_write_esm_meaning(page_t *page, unsigned number);
void cause_write_5gsm(page_t *page, unsigned number);
void cause_write_handling(page_t *page, system_t system, unsigned number, unsigned refusals /* BIT(refusal_t) */);

/* "the UE must enter ..., set ... (clause):", after `opening`. */
void cause_write_duty(page_t *page, system_t system, const char *opening, const reaction_t *reaction);

/* The same and its actions, if it has any. `apn` may be NULL. */
void cause_write_esm_duty(page_t *page, const char *opening, esm_reaction_t reaction, const char *apn);

/* Writes nothing if `text` is NULL. */
void cause_write_remark(page_t *page, const char *heading, const char *text);
void cause_write_action(page_t *page, const char *sentence, const char *condition);

#endif
