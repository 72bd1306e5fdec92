/* Reads the UE's two S1AP ids from the octets of a message (TS 36.413 9.2.3.3, 9.2.3.4).
 *
 * Nearly every message has them, and asking Wireshark for them would cost 3 % on each.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_WIRESHARK_INPUT_S1AP_IDS_H
#define EMM_TAU_WIRESHARK_INPUT_S1AP_IDS_H

#include "correlate/pdu.h"

/* Both fill in the ids that `pdu` lacks, as far as the octets hold them. */
void s1ap_ids_of_message(octets_t message, s1_pdu_t *pdu);
void s1ap_ids_of_reset_item(octets_t item, s1_pdu_t *pdu);

#endif
