/* What listens to the protocol's tap or adds to Wireshark's menus.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_WIRESHARK_TAPS_TAPS_H
#define EMM_TAU_WIRESHARK_TAPS_TAPS_H

#include "wireshark/taps/source.h"

/* Called while the protocol registers, after its preferences and its tap. */
void taps_register(int protocol);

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

/* --enable-heuristic emm_tau_skip_transport */
void transport_register(int protocol);

/* These change what Wireshark decodes, so only the command's feed starts them. */
void user_plane_start(void);
void transport_start(void);
void hidden_links_start(int protocol);

#endif
