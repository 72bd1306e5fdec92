/* Translates between the frame numbers of the file and those that Wireshark shows.
 *
 * They differ under a read filter, which gives a dropped frame's number to the next frame. The analysis sees the
 * dropped frames too and orders events by their frames, so it counts as the file does.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_WIRESHARK_NUMBERING_H
#define EMM_TAU_WIRESHARK_NUMBERING_H

#include "wireshark/compat.h"

#include "basics.h"

/* Call this for each frame of the first pass. */
void numbering_count(uint32_t shown);

/* Call this when the capture closes. */
void numbering_reset(void);

uint32_t numbering_in_file(uint32_t shown);

/* 0 for a frame that the read filter dropped. */
uint32_t numbering_shown(uint32_t in_file);

/* The frame's time. The bounds leave room to add any timer to the time stamp of a damaged file. */
static inline usec_t
frame_time(const packet_info *pinfo)
{
    return SECONDS(CLAMP((int64_t)pinfo->abs_ts.secs, 0, INT64_C(1) << 40)) + MAX(pinfo->abs_ts.nsecs, 0) / 1000;
}

#endif
