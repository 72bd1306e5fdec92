/* Tells a plain ESM message from ciphertext that happens to start like one.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_CODEC_NAS_ESM_SHAPE_H
#define EMM_TAU_CODEC_NAS_ESM_SHAPE_H

#include "basics.h"

/* Whether the octets are an ESM message with the identities that its type calls for, and every octet accounted for. */
bool esm_is_whole(octets_t plain);

#endif
