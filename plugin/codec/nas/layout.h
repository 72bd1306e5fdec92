/* Which information elements each NAS message holds, and in what format (TS 24.301 8.2, 8.3).
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_CODEC_NAS_LAYOUT_H
#define EMM_TAU_CODEC_NAS_LAYOUT_H

#include "codec/nas/message.h"

/* TS 24.007 11.2.1.1. Those up to FORMAT_LVE are mandatory and come in order. */
typedef enum {
    FORMAT_END,
    FORMAT_V,
    FORMAT_LV,
    FORMAT_LVE,
    FORMAT_HALF, /* type and value share one octet */
    FORMAT_TV,
    FORMAT_TLV,
    FORMAT_TLVE
} ie_format_t;

typedef struct {
    uint8_t format;
    uint8_t iei;
    uint8_t length; /* of the value: exact for V and TV, else the least */
    uint8_t ie;
} ie_layout_t;

typedef struct {
    const char *name;
    direction_t direction;       /* unknown: either way */
    const ie_layout_t *elements; /* NULL for ESM, which has a reader of its own */
} message_layout_t;

/* Stores one element in `message`. `value` is as long as the layout demands. False if it is malformed. */
typedef bool element_decoder_t(nas_message_t *message, unsigned ie, octets_t value, void *context);

/* NULL for an undefined type. The direction matters only to DETACH REQUEST, which has two layouts. */
const message_layout_t *message_layout(nas_type_t type, direction_t direction);

/* NULL for a type that TS 24.301 doesn't define. */
const char *nas_type_name(nas_type_t type);

#endif
