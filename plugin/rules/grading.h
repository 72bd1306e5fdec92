/* Grades what a rule reports, and keeps one fault from setting off a cascade.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_RULES_GRADING_H
#define EMM_TAU_RULES_GRADING_H

#include "rules/rule.h"

/* Adds a finding of the rule that is running, unless the message has a better one for the same fault. */
void report(judge_t *judge, charge_t charge, const char *format, ...) G_GNUC_PRINTF(3, 4);

#endif
