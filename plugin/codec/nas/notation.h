/* The notation of the layout tables, which is that of the message tables in TS 24.301 and TS 24.501.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_CODEC_NAS_NOTATION_H
#define EMM_TAU_CODEC_NAS_NOTATION_H

/* clang-format off */
#define V(length, ie)        {FORMAT_V, 0, length, ie}
#define LV(length, ie)       {FORMAT_LV, 0, length, ie}
#define LVE(length, ie)      {FORMAT_LVE, 0, length, ie}
#define HALF(iei, ie)        {FORMAT_HALF, iei, 1, ie}
#define TV(iei, length, ie)  {FORMAT_TV, iei, length, ie}
#define TLV(iei, length, ie) {FORMAT_TLV, iei, length, ie}
#define TLVE(iei, ie)        {FORMAT_TLVE, iei, 0, ie}
#define SKIP(iei)            TLV(iei, 0, IE_OTHER)
#define ELEMENTS(...)        (const ie_layout_t[]){__VA_ARGS__, {FORMAT_END, 0, 0, 0}}
#define NO_ELEMENTS          (const ie_layout_t[]){{FORMAT_END, 0, 0, 0}}

#define UP     DIRECTION_UPLINK
#define DOWN   DIRECTION_DOWNLINK
#define EITHER DIRECTION_UNKNOWN
/* clang-format on */

#endif
