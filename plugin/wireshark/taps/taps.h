/* What listens to the protocol's tap or adds to Wireshark's menus.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_WIRESHARK_TAPS_TAPS_H
#define EMM_TAU_WIRESHARK_TAPS_TAPS_H

#include "track/analysis.h"

#define TAP_NAME "emm_tau"

/* Called while the protocol registers, after its preferences and its tap. */
void taps_register(int protocol);

/* Conversation Filter, EMM UE */
void conversation_register(void);

/* Where that filter finds a frame's UE: the open capture's analysis, until the capture closes. */
void conversation_use(const analysis_t *analysis);

/* -z emm_tau,tree */
void statistics_register(void);

/* -z emm_tau,srt */
void response_times_register(int protocol);

/* -z emm_tau,records */
void feed_register(void);

/* --enable-heuristic emm_tau_skip_gtpu */
void user_plane_register(int protocol);

#endif
