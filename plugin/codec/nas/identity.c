/* The identities of networks, areas and subscribers.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "codec/nas/identity.h"

#include <string.h>

#define FILLER 0xfu
#define IMSI_DIGITS_MIN 6
#define IMSI_DIGITS_MAX 15

plmn_t
plmn_from_digits(const uint8_t mcc[3], const uint8_t *mnc, size_t mnc_length)
{
    const uint8_t octets[] = {
        (uint8_t)(mcc[1] << 4 | mcc[0]),
        (uint8_t)((mnc_length == 3 ? mnc[2] : FILLER) << 4 | mcc[2]),
        (uint8_t)(mnc[1] << 4 | mnc[0]),
    };

    return big_endian(octets, sizeof octets);
}

plmn_t
plmn_from_s1ap(uint32_t octets)
{
    const uint8_t mcc[] = {octets >> 16 & 0xf, octets >> 20 & 0xf, octets >> 8 & 0xf};
    const uint8_t mnc[] = {octets >> 12 & 0xf, octets & 0xf, octets >> 4 & 0xf};

    return mnc[0] == FILLER ? octets : plmn_from_digits(mcc, mnc, sizeof mnc);
}

label_t
plmn_label(plmn_t plmn)
{
    label_t label;

    g_snprintf(label.text, sizeof label.text, "%x%x%x-%x%x%x", plmn >> 16 & 0xf, plmn >> 20 & 0xf, plmn >> 8 & 0xf,
               plmn & 0xf, plmn >> 4 & 0xf, plmn >> 12 & 0xf);
    if ((plmn >> 12 & 0xf) == FILLER)
        label.text[6] = '\0';
    return label;
}

imsi_t
imsi_from_text(const char *digits)
{
    size_t length = strlen(digits);
    imsi_t imsi = 1;

    if (length < IMSI_DIGITS_MIN || length > IMSI_DIGITS_MAX)
        return 0;
    for (size_t i = 0; i < length; i++) {
        if (!g_ascii_isdigit(digits[i]))
            return 0;
        imsi = imsi * 10 + (imsi_t)(digits[i] - '0');
    }
    return imsi;
}

imsi_t
imsi_from_tbcd(octets_t octets, bool skip_first_nibble)
{
    char digits[IMSI_DIGITS_MAX + 2] = "";
    size_t length = 0;

    for (size_t i = skip_first_nibble ? 1 : 0; i < 2 * octets.length && length <= IMSI_DIGITS_MAX; i++) {
        unsigned digit = (i % 2 ? octets.data[i / 2] >> 4 : octets.data[i / 2]) & 0xfu;

        if (digit == FILLER)
            break;
        digits[length++] = (char)('0' + digit);
    }
    return imsi_from_text(digits);
}

imsi_t
imsi_from_msin(plmn_t home, octets_t msin)
{
    label_t label = plmn_label(home);
    size_t length = strlen(label.text) - 1;

    memmove(label.text + 3, label.text + 4, length - 2); /* closes the gap between the MCC and the MNC */
    for (size_t i = 0; i < 2 * msin.length && length <= IMSI_DIGITS_MAX; i++) {
        unsigned digit = (i % 2 ? msin.data[i / 2] >> 4 : msin.data[i / 2]) & 0xfu;

        if (digit != FILLER)
            label.text[length++] = (char)('0' + digit);
    }
    label.text[length] = '\0';
    return imsi_from_text(label.text);
}

label_t
imsi_label(imsi_t imsi)
{
    label_t label;

    g_snprintf(label.text, sizeof label.text, "%" G_GUINT64_FORMAT, imsi);
    memmove(label.text, label.text + 1, strlen(label.text));
    return label;
}

plmn_t
imsi_home(imsi_t imsi, size_t mnc_length)
{
    label_t label = imsi_label(imsi);
    uint8_t digits[IMSI_DIGITS_MIN];

    if (!imsi)
        return 0;
    for (size_t i = 0; i < sizeof digits; i++)
        digits[i] = (uint8_t)(label.text[i] - '0');
    return plmn_from_digits(digits, digits + 3, mnc_length);
}

tri_t
imsi_is_at_home(imsi_t imsi, plmn_t plmn)
{
    return imsi && plmn ? tri(plmn == imsi_home(imsi, 2) || plmn == imsi_home(imsi, 3)) : TRI_UNKNOWN;
}

bool
tai_equal(tai_t a, tai_t b)
{
    return a.plmn == b.plmn && a.tac == b.tac && a.system == b.system;
}

tri_t
tai_same(tai_t a, tai_t b)
{
    return a.plmn && b.plmn ? tri(tai_equal(a, b)) : TRI_UNKNOWN;
}

label_t
tai_label(tai_t tai)
{
    label_t label;

    g_snprintf(label.text, sizeof label.text, "%s-%u", plmn_label(tai.plmn).text, tai.tac);
    return label;
}

guti_t
guti_from_octets(const uint8_t octets[10])
{
    return (guti_t){
        .plmn = big_endian(octets, 3),
        .mme_group = (uint16_t)big_endian(octets + 3, 2),
        .mme_code = octets[5],
        .m_tmsi = big_endian(octets + 6, 4),
    };
}

/* TS 23.003 2.10.2: the AMF Set ID and the AMF Pointer lie across the MME group's low octet and the MME code. */
guti_t
guti_from_5g_s_tmsi(const uint8_t octets[6])
{
    return (guti_t){
        .mme_group = octets[0], .mme_code = octets[1], .m_tmsi = big_endian(octets + 2, 4), .system = SYSTEM_5GS};
}

bool
guti_is_set(guti_t guti)
{
    return guti.plmn || guti.mme_code || guti.m_tmsi;
}

bool
guti_matches(guti_t a, guti_t b)
{
    if (!guti_is_set(a) || !guti_is_set(b) || a.m_tmsi != b.m_tmsi || a.mme_code != b.mme_code)
        return false;
    if (!a.plmn || !b.plmn)
        return (a.system == SYSTEM_5GS) == (b.system == SYSTEM_5GS);
    return a.plmn == b.plmn && a.mme_group == b.mme_group;
}

label_t
guti_label(guti_t guti)
{
    label_t label;

    if (guti.system == SYSTEM_5GS) /* AMF Region ID, Set ID and Pointer */
        g_snprintf(label.text, sizeof label.text, "%s-%02x-%03x-%02x-%08x", plmn_label(guti.plmn).text,
                   guti.mme_group >> 8, (guti.mme_group & 0xff) << 2 | guti.mme_code >> 6, guti.mme_code & 0x3f,
                   guti.m_tmsi);
    else
        g_snprintf(label.text, sizeof label.text, "%s-%04x-%02x-%08x", plmn_label(guti.plmn).text, guti.mme_group,
                   guti.mme_code, guti.m_tmsi);
    return label;
}

label_t
cell_label(uint32_t cell)
{
    label_t label;

    g_snprintf(label.text, sizeof label.text, "%u", cell);
    return label;
}
