/* Finds the UE of a GTP-C, Diameter or SGsAP message, and its place in its exchange.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_CORRELATE_CORE_MESSAGES_H
#define EMM_TAU_CORRELATE_CORE_MESSAGES_H

#include "correlate/correlator.h"

void correlate_core(const correlator_t *correlator, const path_t *path, const core_pdu_t *pdu);

#endif
