/* A modem's record as a packet of Wireshark's link type "Exported PDU", which any Wireshark opens.
 *
 * The packet's tags name the dissector of the message, its direction, and two addresses: 127.0.0.N for SIM N, and
 * 127.128.0.1 for the network. The record's facts are the value of the tag that ends the list, since Wireshark passes
 * over that, and would warn of a tag that it doesn't know. They are the letters "emm-tau:" and then, for each fact, its
 * id, its length and its big-endian value.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_CODEC_MODEM_EXPORT_H
#define EMM_TAU_CODEC_MODEM_EXPORT_H

#include "codec/modem/record.h"

/* Enough for what comes before the message. */
#define MODEM_TAGS_MAX (128 + MODEM_FACTS_MAX * 10)

/* Writes the tags, and returns their length. The message is to follow them. */
size_t modem_export(const modem_record_t *record, uint8_t tags[MODEM_TAGS_MAX]);

/* Fills in the facts, the direction and the message. False if the packet is not one that we have exported. */
bool modem_import(octets_t packet, modem_record_t *record);

#endif
