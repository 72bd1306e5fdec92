/* The packets of Qualcomm's DIAG protocol, and the two ways in which files hold them. Numbers are little-endian.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_CODEC_MODEM_DIAG_H
#define EMM_TAU_CODEC_MODEM_DIAG_H

#include "codec/modem/window.h"

/* A packet's first octet. */
enum {
    DIAG_LOG = 0x10,
    DIAG_EVENTS = 0x60,
    DIAG_SUBSCRIPTION = 0x98, /* wraps another packet, and names its SIM */
    DIAG_ENCRYPTED_LOG = 0x9e
};

#define DIAG_PACKET_MAX 32768
#define DIAG_SUBSCRIPTION_LEN 8

/* A log packet is its type, a spare octet and the record's length, and then the record. That has the length again, a
 * code, a time stamp and the body. */
#define DIAG_LOG_PREFIX_LEN 4
#define LOG_CODE_OFFSET 2
#define LOG_TIME_OFFSET 4
#define LOG_HEADER_LEN 12

typedef enum {
    FRAME_GOOD,
    FRAME_DAMAGED,
    FRAME_CUT, /* by the end of the file */
    FRAME_NONE /* the file has ended */
} frame_status_t;

static inline uint64_t
little_endian(const uint8_t *data, size_t length)
{
    uint64_t value = 0;

    while (length--)
        value = value << 8 | data[length];
    return value;
}

static inline octets_t
octets_from(octets_t octets, size_t offset)
{
    return octets.data && offset <= octets.length ? (octets_t){octets.data + offset, octets.length - offset}
                                                  : (octets_t){0};
}

/* Whether these octets begin like a log packet. */
static inline bool
diag_starts_log(octets_t octets)
{
    return octets.length >= DIAG_LOG_PREFIX_LEN + LOG_HEADER_LEN && octets.data[0] == DIAG_LOG &&
           little_endian(octets.data + 2, 2) == little_endian(octets.data + DIAG_LOG_PREFIX_LEN, 2);
}

static inline bool
diag_is_log(octets_t packet)
{
    return diag_starts_log(packet) && little_endian(packet.data + 2, 2) == packet.length - DIAG_LOG_PREFIX_LEN;
}

/* QMDL, QMDL2 and mi2log: packets in HDLC frames. */

#define HDLC_FLAG 0x7e

/* The packet in a frame that lacks its closing flag, or nothing if the frame is damaged. It may be put in `room`. */
octets_t hdlc_unframe(octets_t frame, uint8_t room[DIAG_PACKET_MAX]);

/* The length of the prologue that a QMDL2 file may begin with, or 0. */
size_t hdlc_prologue(octets_t head, uint8_t room[DIAG_PACKET_MAX]);

frame_status_t hdlc_next(window_t *window, uint8_t room[DIAG_PACKET_MAX], octets_t *packet);

/* DLF: log records back to back. */

/* Whether these octets begin like a log record. */
bool dlf_is_header(octets_t octets);

/* How many records, up to `most`, follow one another from the start. `rest` gets what is left after them. */
size_t dlf_chain(octets_t octets, size_t most, octets_t *rest);

frame_status_t dlf_next(window_t *window, octets_t *record);

#endif
