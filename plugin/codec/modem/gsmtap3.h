/* Reads GSMTAP version 3, which SCAT writes for NR and for EARFCNs that version 2 has no room for.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_CODEC_MODEM_GSMTAP3_H
#define EMM_TAU_CODEC_MODEM_GSMTAP3_H

#include "codec/modem/record.h"

/* False for any other datagram. Of a type that we don't know, the record has no dissector. */
bool gsmtap3_read(octets_t datagram, modem_record_t *record);

#endif
