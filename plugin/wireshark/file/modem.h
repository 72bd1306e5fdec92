/* The protocol emm_tau.modem: shows what a modem's log says around and between its messages.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_WIRESHARK_FILE_MODEM_H
#define EMM_TAU_WIRESHARK_FILE_MODEM_H

#include "wireshark/compat.h"

#include "codec/modem/record.h"

void modem_register(void);

/* These take over GSMTAP's port, to decode version 3. Wireshark's dissector still gets every other version. */
void gsmtap_register(void);
void gsmtap_handoff(void);

/* Shows a frame that the wiretap plugin has made, and does nothing with any other. */
void modem_dissect(tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree);

/* Shows a record whose facts lie in `tvb`, and keeps it for modem_record(). */
void modem_show(tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree, modem_record_t *record, const char *title);

/* The modem's state is also shown with each message, in the subtree of emm_tau. */
bool modem_wants_state(proto_tree *tree);
proto_item *modem_add_state(proto_tree *tree, tvbuff_t *tvb, unsigned state, unsigned substate);

/* The record in this frame, or NULL. */
const modem_record_t *modem_record(packet_info *pinfo);

#endif
