/* The reference pages, in Markdown.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_REFERENCE_PAGES_H
#define EMM_TAU_REFERENCE_PAGES_H

#include "spec/reaction.h"

void write_causes(GString *page);
void write_causes_5gs(GString *page);
void write_esm_causes(GString *page);
void write_rules(GString *page);
void write_states(GString *page);

/* The rest of a row: state, status and actions. */
void write_reaction(GString *page, system_t system, const cause_t *cause, reaction_t reaction);

#endif
