/* Shows a result in the packet details, the Info column and Expert Information.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_WIRESHARK_TREE_TREE_H
#define EMM_TAU_WIRESHARK_TREE_TREE_H

#include "wireshark/compat.h"

#include "engine/analysis.h"

/* Once all dissectors are registered. */
void tree_init(void);

void tree_draw(tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree, const result_t *result,
               const shown_problems_t *shown);

/* The filters, columns and taps that want our fields may have changed: a capture starts, or a frame is visited again.
 */
void tree_forget_wishes(void);

#endif
