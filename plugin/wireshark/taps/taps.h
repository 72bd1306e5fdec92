/* What listens to the protocol's tap or adds to Wireshark's menus.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_WIRESHARK_TAPS_TAPS_H
#define EMM_TAU_WIRESHARK_TAPS_TAPS_H

#include "engine/analysis.h"

#define TAP_NAME "emm_tau"

/* Called while the protocol registers, after its preferences and its tap. */
void taps_register(int protocol);

/* The open capture's analysis. It is NULL once the capture closes, and while the protocol is disabled. */
void taps_use(const analysis_t *analysis);
const analysis_t *taps_analysis(void);

/* The result's caveat, or NULL. That of a one-way link may yet be withdrawn, so a listener asks for it at the end. */
const char *taps_lasting_caveat(const result_t *result);

/* Conversation Filter, EMM UE */
void conversation_register(void);

/* -z emm_tau,tree */
void statistics_register(void);

/* -z emm_tau,srt */
void response_times_register(int protocol);

/* -z emm_tau,records */
void feed_register(void);

/* -z emm_tau,records,frames */
void frames_start(void);

/* --enable-heuristic emm_tau_skip_gtpu */
void user_plane_register(int protocol);

/* These change what Wireshark decodes, so only the command's feed starts them. */
void user_plane_start(void);
void hidden_links_start(int protocol);

#endif
