/* Reads the two ids of a UE's connection from the octets of an S1AP or NGAP message.
 *
 * Nearly every message has them, and asking Wireshark for them would cost 4 % on each.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_WIRESHARK_INPUT_UE_IDS_H
#define EMM_TAU_WIRESHARK_INPUT_UE_IDS_H

#include "correlate/pdu.h"

/* Both fill in the ids that `pdu` lacks, as far as the octets hold them. Its system tells the protocol. */
void ue_ids_of_message(octets_t message, s1_pdu_t *pdu);
void ue_ids_of_reset_item(octets_t item, s1_pdu_t *pdu);

#endif
