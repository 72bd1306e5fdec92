/* Tells a plain ESM message from ciphertext that happens to start like one (TS 24.301 8.3).
 *
 * Null ciphering has the same security header as a real cipher (4.4.5), so without the Security Mode Command only the
 * message's shape can show that it is plain.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "codec/nas/esm_shape.h"

#include <string.h>

enum {
    PROTOCOL_ESM = 2,
    HEADER_LEN = 3,
    IEI_LLC_SAPI = 0x32,
    IEI_ESM_CAUSE = 0x58
};

/* The identities in the header (7.3) */
typedef enum {
    NAMES_BEARER,
    NAMES_BEARER_ALONE,
    NAMES_TRANSACTION_ALONE
} addressing_t;

/* `mandatory` has a letter for each element: v is one octet, l has a length of one octet, and e of two. */
static const struct {
    uint8_t type;
    addressing_t addressing;
    const char *mandatory;
} shapes[] = {
    {0xc1, NAMES_BEARER, "lll"}, /* default bearer */
    {0xc2, NAMES_BEARER_ALONE, ""},
    {0xc3, NAMES_BEARER_ALONE, "v"},
    {0xc5, NAMES_BEARER, "vll"}, /* dedicated bearer */
    {0xc6, NAMES_BEARER_ALONE, ""},
    {0xc7, NAMES_BEARER_ALONE, "v"},
    {0xc9, NAMES_BEARER, ""}, /* modification */
    {0xca, NAMES_BEARER_ALONE, ""},
    {0xcb, NAMES_BEARER_ALONE, "v"},
    {0xcd, NAMES_BEARER, "v"}, /* deactivation */
    {0xce, NAMES_BEARER_ALONE, ""},
    {0xd0, NAMES_TRANSACTION_ALONE, "v"}, /* PDN connectivity */
    {0xd1, NAMES_TRANSACTION_ALONE, "v"},
    {0xd2, NAMES_TRANSACTION_ALONE, "v"}, /* PDN disconnect */
    {0xd3, NAMES_TRANSACTION_ALONE, "v"},
    {0xd4, NAMES_TRANSACTION_ALONE, "vll"}, /* bearer resources */
    {0xd5, NAMES_TRANSACTION_ALONE, "v"},
    {0xd6, NAMES_TRANSACTION_ALONE, "vl"},
    {0xd7, NAMES_TRANSACTION_ALONE, "v"},
    {0xd9, NAMES_TRANSACTION_ALONE, ""}, /* ESM information */
    {0xda, NAMES_TRANSACTION_ALONE, ""},
    {0xdb, NAMES_BEARER, "l"},       /* notification */
    {0xe8, NAMES_BEARER, "v"},       /* status */
    {0xeb, NAMES_BEARER_ALONE, "e"}, /* data transport */
};

/* The optional elements of all ESM messages that have a length of one octet */
static const uint8_t tlv_ieis[] = {0x27, 0x28, 0x30, 0x33, 0x34, 0x36, 0x37, 0x5b,
                                   0x5c, 0x5d, 0x5e, 0x5f, 0x66, 0x6b, 0x6e};

static bool
is_addressed(octets_t plain, addressing_t addressing)
{
    bool names_bearer = plain.data[0] >> 4 != 0;
    bool names_transaction = plain.data[1] != 0;

    if (addressing == NAMES_TRANSACTION_ALONE)
        return names_transaction && !names_bearer;
    return names_bearer && (addressing == NAMES_BEARER || !names_transaction);
}

/* The offset after the value at `offset`. It is past the end if the value doesn't fit. */
static size_t
skip_value(octets_t plain, size_t offset, char format)
{
    size_t first = format == 'e' ? 2 : 1;

    if (format == 'v' || offset + first > plain.length)
        return offset + first;
    return offset + first + big_endian(plain.data + offset, first);
}

static size_t
skip_optional(octets_t plain, size_t offset)
{
    uint8_t iei = plain.data[offset];

    if (iei == IEI_LLC_SAPI || iei == IEI_ESM_CAUSE)
        return skip_value(plain, offset + 1, 'v');
    if ((iei & 0xf0) == 0x70)
        return skip_value(plain, offset + 1, 'e');
    if (memchr(tlv_ieis, iei, sizeof tlv_ieis))
        return skip_value(plain, offset + 1, 'l');
    return iei & 0x80 ? offset + 1 : SIZE_MAX;
}

bool
esm_is_whole(octets_t plain)
{
    size_t offset = HEADER_LEN;
    size_t row = 0;

    if (plain.length < HEADER_LEN || (plain.data[0] & 0xf) != PROTOCOL_ESM)
        return false;
    while (row < G_N_ELEMENTS(shapes) && shapes[row].type != plain.data[2])
        row++;
    if (row == G_N_ELEMENTS(shapes) || !is_addressed(plain, shapes[row].addressing))
        return false;
    for (const char *format = shapes[row].mandatory; *format; format++)
        offset = skip_value(plain, offset, *format);
    while (offset < plain.length)
        offset = skip_optional(plain, offset);
    return offset == plain.length;
}
