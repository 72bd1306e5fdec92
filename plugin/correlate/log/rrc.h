/* Follows RRC connections (TS 36.331), in a device's log or a sniffer's capture: turns their messages into events.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_CORRELATE_LOG_RRC_H
#define EMM_TAU_CORRELATE_LOG_RRC_H

#include "correlate/correlator.h"

void correlate_radio(const correlator_t *correlator, const path_t *path, const radio_pdu_t *pdu);

#endif
