/* The identities of networks, areas and subscribers.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_CODEC_NAS_IDENTITY_H
#define EMM_TAU_CODEC_NAS_IDENTITY_H

#include "basics.h"

/* The three octets of a PLMN identity as NAS codes them (TS 24.008 10.5.1.3). 0 is unknown. */
typedef uint32_t plmn_t;

/* The digits of an IMSI behind a leading 1, which keeps its zeros. 0 is unknown. */
typedef uint64_t imsi_t;

/* The kind of network that an area or a temporary identity belongs to. */
typedef enum {
    SYSTEM_EPS,
    SYSTEM_5GS,
    SYSTEM_GPRS /* 2G and 3G */
} system_t;

/* Unknown while its PLMN is. */
typedef struct {
    plmn_t plmn;
    uint32_t tac : 24;
    uint32_t system : 8;
} tai_t;

/* With an unknown PLMN this is only an S-TMSI: the MME code and the M-TMSI. All zero is no identity. */
typedef struct {
    plmn_t plmn;
    uint32_t m_tmsi;
    uint16_t mme_group;
    uint8_t mme_code;
    uint8_t system;
} guti_t;

#define TAI_LIST_MAX 16  /* 9.9.3.33 */
#define PLMN_LIST_MAX 15 /* TS 24.008 10.5.1.13 */

/* From three MCC digits and two or three MNC digits. */
plmn_t plmn_from_digits(const uint8_t mcc[3], const uint8_t *mnc, size_t mnc_length);

/* S1AP orders the digits of a three-digit MNC differently from NAS (TS 36.413 9.2.3.8). */
plmn_t plmn_from_s1ap(uint32_t octets);

label_t plmn_label(plmn_t plmn);

/* These return 0 for anything but 6 to 15 decimal digits. */
imsi_t imsi_from_text(const char *digits);
imsi_t imsi_from_tbcd(octets_t octets, bool skip_first_nibble);
imsi_t imsi_from_msin(plmn_t home, octets_t msin);

label_t imsi_label(imsi_t imsi);

/* The PLMN that the IMSI starts with, if its MNC has this many digits. */
plmn_t imsi_home(imsi_t imsi, size_t mnc_length);

/* Whether the IMSI starts with this PLMN's MCC and MNC. */
tri_t imsi_is_at_home(imsi_t imsi, plmn_t plmn);

bool tai_equal(tai_t a, tai_t b);
tri_t tai_same(tai_t a, tai_t b);
label_t tai_label(tai_t tai);
label_t cell_label(uint32_t cell);

/* From the ten octets that follow the type of identity (9.9.3.12). */
guti_t guti_from_octets(const uint8_t octets[10]);

/* From the six octets of a 5G-S-TMSI. */
guti_t guti_from_5g_s_tmsi(const uint8_t octets[6]);

bool guti_is_set(guti_t guti);

/* TS 23.003 2.10.2: the mapping between a GUTI and a 5G-GUTI keeps every bit in its place. */
static inline guti_t
guti_in_other_system(guti_t guti)
{
    guti.system = guti.system == SYSTEM_5GS ? SYSTEM_EPS : SYSTEM_5GS;
    return guti;
}

/* Compares as much as both know: an S-TMSI matches each GUTI of its system that contains it, and a GUTI matches
 * the one that it maps to in the other (TS 23.003 2.10.2). */
bool guti_matches(guti_t a, guti_t b);

label_t guti_label(guti_t guti);

#endif
