/* All rules, by family. They drive the findings, the expert items and the table of rules in the docs.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_RULES_REGISTRY_H
#define EMM_TAU_RULES_REGISTRY_H

#include "rules/rule.h"

/* In the order in which they run. NULL ends the list. */
extern const family_t *const families[];

/* Runs each rule that names the judge's occasion. */
void rules_run(judge_t *judge);
void rules_cleanup(void);

size_t rule_count(void);
const rule_t *rule_at(size_t index);
size_t rule_index(const rule_t *rule);

/* NULL if there is no such rule. */
const rule_t *rule_find(const char *id);

const char *level_name(level_t level);
const char *side_name(side_t side);

#endif
