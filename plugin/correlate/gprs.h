/* Finds the UE of a routeing area update or a GPRS attach: on Gb, on Iu, and in its own log.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_CORRELATE_GPRS_H
#define EMM_TAU_CORRELATE_GPRS_H

#include "correlate/correlator.h"

void correlate_gprs(const correlator_t *correlator, const path_t *path, const gprs_pdu_t *pdu);

#endif
