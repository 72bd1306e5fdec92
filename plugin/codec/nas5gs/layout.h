/* Which information elements each 5GS NAS message holds, and which EPS message does the same job.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_CODEC_NAS5GS_LAYOUT_H
#define EMM_TAU_CODEC_NAS5GS_LAYOUT_H

#include "codec/nas/layout.h"

typedef struct {
    nas_type_t counterpart; /* 0 if it has none */
    message_layout_t layout;
} n1_layout_t;

/* NULL for a message type that TS 24.501 9.7 doesn't define. */
const n1_layout_t *n1_layout(uint8_t code);

#endif
