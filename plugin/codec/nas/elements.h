/* Decodes the value of one NAS information element.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_CODEC_NAS_ELEMENTS_H
#define EMM_TAU_CODEC_NAS_ELEMENTS_H

#include "codec/nas/message.h"

/* Stores the element in `message`. `value` is as long as the layout demands. False if it is malformed. */
bool element_decode(nas_message_t *message, nas_ie_t ie, octets_t value);

/* Reads the header of an ESM message into `message->esm`. False if it is none. */
bool element_decode_esm(nas_message_t *message, octets_t esm);

#endif
