/* Follows what a modem's own log says of one SIM beside its messages: its cell, its state and the signal.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_CORRELATE_LOG_MODEM_H
#define EMM_TAU_CORRELATE_LOG_MODEM_H

#include "correlate/correlator.h"

/* Every record comes here, and one with a message does before that message. */
void correlate_modem(const correlator_t *correlator, const path_t *path, const modem_record_t *record);

#endif
