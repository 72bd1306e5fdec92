/* What the listeners listen to: the tap, and the analysis of the open capture.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_WIRESHARK_TAPS_SOURCE_H
#define EMM_TAU_WIRESHARK_TAPS_SOURCE_H

#include "engine/analysis.h"

#define TAP_NAME "emm_tau"

/* The open capture's analysis. It is NULL once the capture closes, and while the protocol is disabled. */
void taps_use(const analysis_t *analysis);
const analysis_t *taps_analysis(void);

/* The result's caveat, or NULL. That of a one-way link may yet be withdrawn, so a listener asks for it at the end. */
const char *taps_lasting_caveat(const result_t *result);

#endif
