/* Reads a 5GS NAS message (TS 24.501) into the same structure as one of EPS.
 *
 * A message takes the type of the EPS message that does the same job: an initial Registration Request is a
 * NAS_ATTACH_REQUEST, and a mobility or periodic one a NAS_TAU_REQUEST. Its name is its own. One that has no
 * counterpart has the type NAS_5GS_BASE plus its code.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_CODEC_NAS5GS_MESSAGE_H
#define EMM_TAU_CODEC_NAS5GS_MESSAGE_H

#include "codec/nas/envelope.h"
#include "codec/nas5gs/elements.h"
#include "codec/nas/reader.h"

/* As envelope_open(). */
envelope_t n1_envelope_open(octets_t pdu);

/* As nas_read(). A NAS TRANSPORT message reads as the 5GSM message in it, and an initial message as the whole one in
 * its NAS message container. If that container is ciphered, `sealed` is its value, and otherwise it is empty. */
nas_fit_t n1_read(octets_t plain, direction_t direction, nas_message_t *message, octets_t *sealed);

/* Completes an initial message with the deciphered value of its container. False if that is not the same message. */
bool n1_unseal(nas_message_t *message, octets_t container);

/* How many octets every form of this initial message starts with: its header, its type and its identity. */
size_t n1_cleartext_length(octets_t plain);

/* Registration Accept, Complete and Reject read as those of an update. This makes one that of an initial registration.
 */
void n1_answers_initial_registration(nas_message_t *message);

/* NULL for a message type that TS 24.501 doesn't define. */
const char *n1_message_name(uint8_t code);

const char *n1_registration_type_name(unsigned registration_type);

#endif
