/* The families of rules. Each has a file, which ends in its rows.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_RULES_FAMILIES_H
#define EMM_TAU_RULES_FAMILIES_H

#include "rules/rule.h"

extern const family_t connection_rules;
extern const family_t after_reject_rules;
extern const family_t backoff_rules;
extern const family_t retry_rules;
extern const family_t ue_message_rules;
extern const family_t reject_rules;
extern const family_t accept_rules;
extern const family_t protection_rules;
extern const family_t security_rules;
extern const family_t element_rules;
extern const family_t session_rules;
extern const family_t core_rules;

/* For the rows */
#define V LEVEL_VIOLATION
#define S LEVEL_SUSPECT
#define N LEVEL_NOTE
#define NAS(clause) "TS 24.301 " clause
#define N1(clause) "TS 24.501 " clause

#endif
