/* Finds the log records of a DLF file. It has no flags and no checksums, so only plausible headers mark them.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "codec/modem/diag.h"

/* A code's top four bits name a subsystem: 1x, WCDMA, GSM, UMTS, broadcast, LTE and NR, TD-SCDMA. */
#define SUBSYSTEMS (BIT(0x1) | BIT(0x4) | BIT(0x5) | BIT(0x7) | BIT(0xa) | BIT(0xb) | BIT(0xd))
#define TIME_STAMP_MAX BIT(57) /* in the year 2067 */

#define HEADERS_TO_RESUME 3 /* after damage, this many in a row show where the records go on */

/* From anywhere in a record, that many headers lie within the window. */
G_STATIC_ASSERT((HEADERS_TO_RESUME * DIAG_PACKET_MAX) + LOG_HEADER_LEN <= WINDOW_LEN);

static size_t
record_length(octets_t octets)
{
    return little_endian(octets.data, 2);
}

bool
dlf_is_header(octets_t octets)
{
    return octets.length >= LOG_HEADER_LEN && record_length(octets) >= LOG_HEADER_LEN &&
           record_length(octets) <= DIAG_PACKET_MAX && SUBSYSTEMS & BIT(octets.data[LOG_CODE_OFFSET + 1] >> 4) &&
           little_endian(octets.data + LOG_TIME_OFFSET, 8) < TIME_STAMP_MAX;
}

size_t
dlf_chain(octets_t octets, size_t most, octets_t *rest)
{
    size_t count = 0;

    for (; count < most && dlf_is_header(octets) && record_length(octets) <= octets.length; count++)
        octets = octets_from(octets, record_length(octets));
    *rest = octets;
    return count;
}

static octets_t
peek_header(window_t *window, size_t offset)
{
    return octets_from(window_peek(window, offset + LOG_HEADER_LEN), offset);
}

/* Whether enough headers follow one another from this offset, or all that the file still holds. */
static bool
resumes_at(window_t *window, size_t offset)
{
    for (int count = 0; count < HEADERS_TO_RESUME; count++) {
        octets_t header = peek_header(window, offset);

        if (!dlf_is_header(header))
            return count && header.data && !header.length;
        offset += record_length(header);
    }
    return true;
}

/* A record that lost its end runs into those after it. */
static bool
overruns_others(window_t *window, size_t length)
{
    octets_t next = peek_header(window, length);

    if (dlf_is_header(next) || (next.data && !next.length))
        return false;
    for (size_t offset = LOG_HEADER_LEN; offset < length; offset++) {
        if (resumes_at(window, offset))
            return true;
    }
    return false;
}

frame_status_t
dlf_next(window_t *window, octets_t *record)
{
    octets_t ahead = peek_header(window, 0);

    if (ahead.length < LOG_HEADER_LEN) {
        window_skip(window, ahead.length);
        return ahead.length ? FRAME_CUT : FRAME_NONE;
    }

    size_t length = record_length(ahead);

    if (dlf_is_header(ahead) && !overruns_others(window, length)) {
        ahead = window_peek(window, length);
        *record = (octets_t){ahead.data, MIN(length, ahead.length)};
        window_skip(window, record->length);
        return record->length == length ? FRAME_GOOD : FRAME_CUT;
    }
    do {
        window_skip(window, 1);
    } while (window_peek(window, 1).length && !resumes_at(window, 0));
    return FRAME_DAMAGED;
}
