/* Tells the emm-tau command which packets could hold signalling and were not read. Outside the command it does nothing.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_WIRESHARK_TAPS_SKIPPED_H
#define EMM_TAU_WIRESHARK_TAPS_SKIPPED_H

#include "wireshark/compat.h"

#include "basics.h"

void skipped_start(void);
void skipped_finish(void);

/* The post-dissector calls this for each packet, on the first pass. */
void skipped_look_at(const packet_info *pinfo);

/* The arguments are those of a skip_record_t. Counts with the same words add up. */
void skipped_count(const char *kind, const char *what, const char *reason, uint32_t frame, uint32_t count);

/* Tells, once, how to make Wireshark show a link that only the command reads by itself. */
void skipped_by_wireshark(const char *advice);

#endif
