/* Takes DIAG packets out of HDLC frames: escaped octets, a CRC-16/X-25 and a closing flag.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include <string.h>

#include "codec/modem/diag.h"

#define HDLC_ESCAPE 0x7d
#define HDLC_ESCAPE_MASK 0x20

#define CRC_LEN 2
#define CRC_POLYNOMIAL 0x8408
#define CRC_RESIDUE 0xf0b8 /* of any data with its own CRC */
#define CRC_STRIDE 8

#define PROLOGUE_LENGTH_LEN 4
#define PROLOGUE_MAX 4096

/* Row n has the effect of an octet that n more follow. The CRC is most of a reader's work, and with these rows it takes
 * eight octets a step, where libwsutil's takes one. */
static uint16_t crc_rows[CRC_STRIDE][256];

static void *
fill_crc_rows(void *unused G_GNUC_UNUSED)
{
    for (unsigned octet = 0; octet < 256; octet++) {
        unsigned crc = octet;

        for (size_t row = 0; row < CRC_STRIDE; row++) {
            for (int bit = 0; bit < 8; bit++)
                crc = crc >> 1 ^ (crc & 1 ? CRC_POLYNOMIAL : 0);
            crc_rows[row][octet] = (uint16_t)crc;
        }
    }
    return NULL;
}

static bool
crc_holds(octets_t octets)
{
    static GOnce once = G_ONCE_INIT;
    const uint8_t *next = octets.data;
    size_t left = octets.length;
    unsigned crc = 0xffff;

    g_once(&once, fill_crc_rows, NULL);
    for (; left >= CRC_STRIDE; next += CRC_STRIDE, left -= CRC_STRIDE) {
        crc = crc_rows[7][next[0] ^ (crc & 0xff)] ^ crc_rows[6][next[1] ^ crc >> 8] ^ crc_rows[5][next[2]] ^
              crc_rows[4][next[3]] ^ crc_rows[3][next[4]] ^ crc_rows[2][next[5]] ^ crc_rows[1][next[6]] ^
              crc_rows[0][next[7]];
    }
    while (left--)
        crc = crc >> 8 ^ crc_rows[0][(crc ^ *next++) & 0xff];
    return crc == CRC_RESIDUE;
}

static octets_t
unescape(octets_t frame, uint8_t *room)
{
    const uint8_t *escape = memchr(frame.data, HDLC_ESCAPE, frame.length);
    size_t length = 0;

    if (!escape)
        return frame;
    for (; escape; escape = memchr(frame.data, HDLC_ESCAPE, frame.length)) {
        size_t run = (size_t)(escape - frame.data);

        if (run + 1 == frame.length)
            return (octets_t){0};
        memcpy(room + length, frame.data, run);
        room[length + run] = escape[1] ^ HDLC_ESCAPE_MASK;
        length += run + 1;
        frame = (octets_t){escape + 2, frame.length - run - 2};
    }
    memcpy(room + length, frame.data, frame.length);
    return (octets_t){room, length + frame.length};
}

octets_t
hdlc_unframe(octets_t frame, uint8_t room[DIAG_PACKET_MAX])
{
    octets_t packet = frame.length <= DIAG_PACKET_MAX ? unescape(frame, room) : (octets_t){0};

    if (packet.length <= CRC_LEN || !crc_holds(packet))
        return (octets_t){0};
    return (octets_t){packet.data, packet.length - CRC_LEN};
}

static bool
starts_with_good_frame(octets_t octets, uint8_t *room)
{
    const uint8_t *flag = octets.length ? memchr(octets.data, HDLC_FLAG, octets.length) : NULL;

    return flag && hdlc_unframe((octets_t){octets.data, (size_t)(flag - octets.data)}, room).length;
}

size_t
hdlc_prologue(octets_t head, uint8_t room[DIAG_PACKET_MAX])
{
    size_t length = head.length >= PROLOGUE_LENGTH_LEN ? little_endian(head.data, PROLOGUE_LENGTH_LEN) : 0;

    if (length < PROLOGUE_LENGTH_LEN || length > PROLOGUE_MAX || starts_with_good_frame(head, room))
        return 0;
    return starts_with_good_frame(octets_from(head, length), room) ? length : 0;
}

/* Consumes a frame and its flag. Of one that is too long for a packet, only the end is kept. */
static frame_status_t
next_frame(window_t *window, octets_t *frame)
{
    bool is_too_long = false;

    for (size_t searched = 0;;) {
        octets_t ahead = window_peek(window, searched + 1);
        const uint8_t *flag = memchr(ahead.data + searched, HDLC_FLAG, ahead.length - searched);

        if (flag) {
            *frame = (octets_t){ahead.data, (size_t)(flag - ahead.data)};
            window_skip(window, frame->length + 1);
            return is_too_long ? FRAME_DAMAGED : FRAME_GOOD;
        }
        if (ahead.length == searched) {
            window_skip(window, searched);
            return is_too_long ? FRAME_DAMAGED : searched ? FRAME_CUT : FRAME_NONE;
        }
        searched = ahead.length;
        if (searched > DIAG_PACKET_MAX) {
            window_skip(window, searched);
            searched = 0;
            is_too_long = true;
        }
    }
}

frame_status_t
hdlc_next(window_t *window, uint8_t room[DIAG_PACKET_MAX], octets_t *packet)
{
    octets_t frame;
    frame_status_t status = next_frame(window, &frame);

    *packet = (octets_t){0};
    /* Some tools also open each frame with a flag, which gives an empty one. */
    if (status != FRAME_GOOD || !frame.length)
        return status;
    *packet = hdlc_unframe(frame, room);
    return packet->length ? FRAME_GOOD : FRAME_DAMAGED;
}
