/* Feeds the analysis from Wireshark's decode of one packet.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_WIRESHARK_INPUT_INPUT_H
#define EMM_TAU_WIRESHARK_INPUT_INPUT_H

#include "wireshark/compat.h"

#include "engine/analysis.h"

/* Once all dissectors are registered. */
void input_init(void);

/* On the first pass only, when the wanted fields are in the tree. Returns the frame's results, or NULL. */
result_t *input_read(analysis_t *analysis, tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree);

#endif
