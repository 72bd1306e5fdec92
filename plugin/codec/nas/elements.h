/* Decodes the value of one NAS information element.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_CODEC_NAS_ELEMENTS_H
#define EMM_TAU_CODEC_NAS_ELEMENTS_H

#include "codec/nas/message.h"

/* An element_decoder_t that needs no context. */
bool element_decode(nas_message_t *message, unsigned ie, octets_t value, void *context);

#endif
