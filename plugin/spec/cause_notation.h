/* The notation of the cause tables.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_SPEC_CAUSE_NOTATION_H
#define EMM_TAU_SPEC_CAUSE_NOTATION_H

/* clang-format off */
#define KEEP STATUS_UNKNOWN
#define EU1 STATUS_EU1_UPDATED
#define EU2 STATUS_EU2_NOT_UPDATED
#define EU3 STATUS_EU3_ROAMING_NOT_ALLOWED
#define DEREG(substate) STATE_DEREGISTERED_##substate
#define REG(substate) STATE_REGISTERED_##substate

#define IDS DO(DELETE_IDENTITIES)
#define EPLMNS DO(DELETE_EPLMNS)
#define RESET DO(RESET_ATTEMPT_COUNTER)

#define TAU(...)      [REFUSAL_TAU] = {__VA_ARGS__}
#define ATTACH(...)   [REFUSAL_ATTACH] = {__VA_ARGS__}
#define SERVICE(...)  [REFUSAL_SERVICE] = {__VA_ARGS__}
#define DETACH(...)   [REFUSAL_DETACH] = {__VA_ARGS__}
#define EPS_ONLY(...) [REFUSAL_EPS_ONLY] = {__VA_ARGS__}
#define AUTHENTICATION(...) [REFUSAL_AUTHENTICATION] = {__VA_ARGS__}
#define EVERYWHERE(...) TAU(__VA_ARGS__), ATTACH(__VA_ARGS__), SERVICE(__VA_ARGS__), DETACH(__VA_ARGS__)
/* clang-format on */

#endif
