/* Asks Wireshark to keep the fields that we read, at the least cost to each packet.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_WIRESHARK_INPUT_WANTED_H
#define EMM_TAU_WIRESHARK_INPUT_WANTED_H

#include "wireshark/compat.h"

/* Asks for all of them, or for none. */
void wanted_ask(dissector_handle_t postdissector, bool is_needed);

/* To be called when nothing more is added to a packet's tree. */
void wanted_end_packet(const packet_info *pinfo, proto_tree *tree);

void wanted_free(void);

#endif
