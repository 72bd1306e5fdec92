/* The identity of a UE on 2G and 3G, and how it maps to and from a GUTI (TS 23.003 2.8.2).
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_CODEC_NAS_GPRS_H
#define EMM_TAU_CODEC_NAS_GPRS_H

#include "codec/nas/identity.h"

/* A P-TMSI with the routeing area that assigned it. Unknown while its PLMN is. */
typedef struct {
    plmn_t plmn;
    uint32_t p_tmsi;
    uint16_t lac;
    uint8_t rac;
    uint8_t signature; /* the top octet of the P-TMSI signature */
    bool has_p_tmsi;
    bool has_signature;
} gprs_id_t;

/* Sets the routeing area from the six octets of TS 24.008 10.5.5.15. */
static inline void
gprs_set_rai(gprs_id_t *id, const uint8_t rai[6])
{
    id->plmn = big_endian(rai, 3);
    id->lac = (uint16_t)big_endian(rai + 3, 2);
    id->rac = rai[5];
}

static inline void
gprs_set_p_tmsi(gprs_id_t *id, uint32_t p_tmsi)
{
    id->p_tmsi = p_tmsi;
    id->has_p_tmsi = true;
}

/* TS 23.003 2.6: a local or foreign TLLI holds the P-TMSI. */
static inline void
gprs_set_tlli(gprs_id_t *id, uint32_t tlli)
{
    if (tlli & 0x80000000u && !id->has_p_tmsi)
        gprs_set_p_tmsi(id, tlli | 0xc0000000u);
}

/* 2.8.2.2: the mapped GUTI under which a UE with this P-TMSI arrives in LTE. */
static inline guti_t
gprs_to_mapped_guti(gprs_id_t id)
{
    if (!id.plmn || !id.has_p_tmsi)
        return (guti_t){0};
    return (guti_t){id.plmn, (id.p_tmsi & 0xff00ffffu) | (uint32_t)id.rac << 16, id.lac, (uint8_t)(id.p_tmsi >> 16),
                    SYSTEM_EPS};
}

/* 2.8.2.1 backwards: the GUTI that this was mapped from. The mapping loses the M-TMSI's two top bits. */
static inline guti_t
gprs_to_native_guti(gprs_id_t id, unsigned top_bits)
{
    if (!id.plmn || !id.has_p_tmsi || !id.has_signature)
        return (guti_t){0};
    return (guti_t){id.plmn, top_bits << 30 | (id.p_tmsi & 0x3f00ffffu) | (uint32_t)id.signature << 16, id.lac, id.rac,
                    SYSTEM_EPS};
}

#endif
