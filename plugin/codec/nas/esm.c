/* Reads an ESM message, and tells it from ciphertext that happens to start like one (TS 24.301 8.3).
 *
 * Null ciphering has the same security header as a real cipher (4.4.5), so without the Security Mode Command only the
 * message's shape can show that it is plain.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "codec/nas/esm.h"

#include <string.h>

#include "codec/nas/timer_values.h"
#include "codec/nas/types.h"

enum {
    PROTOCOL_ESM = 2,
    HEADER_LEN = 3,
    IEI_APN = 0x28,
    IEI_LLC_SAPI = 0x32,
    IEI_BACKOFF = 0x37,
    IEI_ESM_CAUSE = 0x58,
    IEI_DEVICE_PROPERTIES = 0xc0,
    IEI_TRANSFER_FLAG = 0xd0
};

/* The identities in the header (7.3) */
typedef enum {
    NAMES_BEARER,
    NAMES_BEARER_ALONE,
    NAMES_TRANSACTION_ALONE
} addressing_t;

/* `mandatory` has a letter for each element. These are one octet: c, the cause; r, the request type and PDN type; b,
 * the linked bearer. These have a length of one octet: A, the APN; P, the PDN address; L, any other. E has one of two.
 */
static const struct {
    uint8_t type;
    addressing_t addressing;
    const char *mandatory;
} shapes[] = {
    {NAS_ACTIVATE_DEFAULT_BEARER, NAMES_BEARER, "LAP"},
    {NAS_DEFAULT_BEARER_ACCEPT, NAMES_BEARER_ALONE, ""},
    {NAS_DEFAULT_BEARER_REJECT, NAMES_BEARER_ALONE, "c"},
    {NAS_ACTIVATE_DEDICATED_BEARER, NAMES_BEARER, "bLL"},
    {NAS_DEDICATED_BEARER_ACCEPT, NAMES_BEARER_ALONE, ""},
    {NAS_DEDICATED_BEARER_REJECT, NAMES_BEARER_ALONE, "c"},
    {NAS_MODIFY_BEARER, NAMES_BEARER, ""},
    {NAS_MODIFY_BEARER_ACCEPT, NAMES_BEARER_ALONE, ""},
    {NAS_MODIFY_BEARER_REJECT, NAMES_BEARER_ALONE, "c"},
    {NAS_DEACTIVATE_BEARER, NAMES_BEARER, "c"},
    {NAS_DEACTIVATE_BEARER_ACCEPT, NAMES_BEARER_ALONE, ""},
    {NAS_PDN_CONNECTIVITY_REQUEST, NAMES_TRANSACTION_ALONE, "r"},
    {NAS_PDN_CONNECTIVITY_REJECT, NAMES_TRANSACTION_ALONE, "c"},
    {NAS_PDN_DISCONNECT_REQUEST, NAMES_TRANSACTION_ALONE, "b"},
    {NAS_PDN_DISCONNECT_REJECT, NAMES_TRANSACTION_ALONE, "c"},
    {NAS_BEARER_ALLOCATION_REQUEST, NAMES_TRANSACTION_ALONE, "bLL"},
    {NAS_BEARER_ALLOCATION_REJECT, NAMES_TRANSACTION_ALONE, "c"},
    {NAS_BEARER_MODIFICATION_REQUEST, NAMES_TRANSACTION_ALONE, "bL"},
    {NAS_BEARER_MODIFICATION_REJECT, NAMES_TRANSACTION_ALONE, "c"},
    {NAS_ESM_INFORMATION_REQUEST, NAMES_TRANSACTION_ALONE, ""},
    {NAS_ESM_INFORMATION_RESPONSE, NAMES_TRANSACTION_ALONE, ""},
    {NAS_ESM_NOTIFICATION, NAMES_BEARER, "L"},
    {NAS_ESM_STATUS, NAMES_BEARER, "c"},
    {NAS_ESM_DATA_TRANSPORT, NAMES_BEARER_ALONE, "E"},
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

void
apn_from_labels(char apn[APN_TEXT_MAX], octets_t labels)
{
    size_t length = MIN(labels.length, APN_TEXT_MAX);
    size_t next_label = length > 0 ? 1u + labels.data[0] : 0;

    for (size_t i = 1; i < length; i++) {
        if (i == next_label) {
            next_label += 1u + labels.data[i];
            *apn++ = '.';
        } else {
            *apn++ = g_ascii_isprint(labels.data[i]) ? (char)labels.data[i] : '?';
        }
    }
    *apn = '\0';
}

size_t
apn_network_length(const char *apn)
{
    size_t length = strlen(apn);
    size_t suffix = strlen(".mnc001.mcc001.gprs");
    const char *end = apn + length - MIN(suffix, length);
    bool names_operator = length > suffix && !g_ascii_strncasecmp(end, ".mnc", 4) &&
                          !g_ascii_strncasecmp(end + 7, ".mcc", 4) && !g_ascii_strcasecmp(end + 14, ".gprs");

    return names_operator ? length - suffix : length;
}

const char *
pdn_type_name(unsigned pdn_type)
{
    static const char *const names[] = {[PDN_IPV4] = "IPv4",
                                        [PDN_IPV6] = "IPv6",
                                        [PDN_IPV4V6] = "IPv4v6",
                                        [PDN_NON_IP] = "non-IP",
                                        [PDN_ETHERNET] = "Ethernet"};

    return pdn_type < G_N_ELEMENTS(names) ? names[pdn_type] : NULL;
}

/* Stores a value that is not empty. Beside the letters of `shapes`, T is the back-off timer. */
static void
store(esm_message_t *esm, char element, octets_t value)
{
    uint8_t octet = value.data[0];

    if (element == 'c' && !esm->cause) {
        esm->cause = octet;
    } else if (element == 'b') {
        esm->linked_bearer = octet & 0xf;
    } else if (element == 'r') {
        esm->pdn_type = octet >> 4 & 7;
        esm->request_type = octet & 7;
        esm->emergency =
            esm->request_type == PDN_REQUEST_EMERGENCY || esm->request_type == PDN_REQUEST_EMERGENCY_HANDOVER;
    } else if (element == 'P') {
        esm->pdn_type = octet & 7;
    } else if (element == 'A' && !esm->apn[0]) {
        apn_from_labels(esm->apn, value);
    } else if (element == 'T' && !esm->has_backoff) {
        esm->has_backoff = true;
        esm->backoff = element_backoff_timer(octet);
    }
}

/* These two return the offset after what is at `offset`. It is past the end if that doesn't fit. */
static size_t
read_value(octets_t plain, size_t offset, char element, esm_message_t *esm)
{
    size_t length_octets = g_ascii_islower(element) ? 0 : element == 'E' ? 2 : 1;
    size_t start = offset + length_octets;

    if (start > plain.length)
        return start;

    size_t length = length_octets ? big_endian(plain.data + offset, length_octets) : 1;

    if (length > 0 && start + length <= plain.length)
        store(esm, element, (octets_t){plain.data + start, length});
    return start + length;
}

static size_t
read_optional(octets_t plain, size_t offset, esm_message_t *esm)
{
    uint8_t iei = plain.data[offset];

    if (iei == IEI_LLC_SAPI || iei == IEI_ESM_CAUSE)
        return read_value(plain, offset + 1, iei == IEI_ESM_CAUSE ? 'c' : 'v', esm);
    if ((iei & 0xf0) == 0x70)
        return read_value(plain, offset + 1, 'E', esm);
    if (memchr(tlv_ieis, iei, sizeof tlv_ieis))
        return read_value(plain, offset + 1, iei == IEI_APN ? 'A' : iei == IEI_BACKOFF ? 'T' : 'L', esm);
    if (esm->type == NAS_PDN_CONNECTIVITY_REQUEST)
        esm->defers_apn |= (iei & 0xf1) == (IEI_TRANSFER_FLAG | 1);
    if (esm->type == NAS_PDN_CONNECTIVITY_REQUEST || esm->type == NAS_BEARER_ALLOCATION_REQUEST ||
        esm->type == NAS_BEARER_MODIFICATION_REQUEST)
        esm->low_priority |= (iei & 0xf1) == (IEI_DEVICE_PROPERTIES | 1);
    return iei & 0x80 ? offset + 1 : SIZE_MAX;
}

esm_fit_t
esm_read(octets_t plain, esm_message_t *esm)
{
    size_t offset = HEADER_LEN;
    size_t row = 0;

    if (plain.length < HEADER_LEN || (plain.data[0] & 0xf) != PROTOCOL_ESM)
        return ESM_NONE;
    esm->bearer = plain.data[0] >> 4;
    esm->transaction = plain.data[1];
    esm->type = plain.data[2];
    while (row < G_N_ELEMENTS(shapes) && shapes[row].type != esm->type)
        row++;
    if (row == G_N_ELEMENTS(shapes))
        return ESM_DOUBTED;
    for (const char *element = shapes[row].mandatory; *element; element++)
        offset = read_value(plain, offset, *element, esm);
    while (offset < plain.length)
        offset = read_optional(plain, offset, esm);
    return offset == plain.length && is_addressed(plain, shapes[row].addressing) ? ESM_WHOLE : ESM_DOUBTED;
}
