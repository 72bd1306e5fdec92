/* Reads a plain NAS message from its octets.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_CODEC_NAS_READER_H
#define EMM_TAU_CODEC_NAS_READER_H

#include "codec/nas/layout.h"

/* Reads a message without its security header. On NAS_MALFORMED, `message` holds what came before the fault. */
nas_fit_t nas_read(octets_t plain, direction_t direction, nas_message_t *message);

/* Reads a GMM attach or routeing area update message. False for any other, and if it is malformed. */
bool nas_read_gprs(octets_t octets, nas_message_t *message);

/* Walks the octets that follow a message's header along its layout. `context` is passed on to `decode`. */
nas_fit_t nas_read_elements(octets_t rest, const ie_layout_t *element, nas_message_t *message,
                            element_decoder_t *decode, void *context);

#endif
