/* Tells apart the logs of different phones in a trace that the emm-tau command has merged.
 *
 * Every phone's log has the same addresses, or none. So the command says which interface came from which device.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_WIRESHARK_INPUT_DEVICES_H
#define EMM_TAU_WIRESHARK_INPUT_DEVICES_H

#include "wireshark/compat.h"

#include "basics.h"

void devices_init(void);

/* A value to add to the addresses of a log's packet. It is 0 outside a merged trace. */
uint64_t devices_salt(const packet_info *pinfo);

#endif
