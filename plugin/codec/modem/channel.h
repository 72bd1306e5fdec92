/* The logical channels of RRC, and the dissector that Wireshark has for each.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_CODEC_MODEM_CHANNEL_H
#define EMM_TAU_CODEC_MODEM_CHANNEL_H

#include "basics.h"

typedef enum {
    CHANNEL_BCH,
    CHANNEL_DL_SCH,
    CHANNEL_MCCH,
    CHANNEL_PCCH,
    CHANNEL_DL_CCCH,
    CHANNEL_DL_DCCH,
    CHANNEL_UL_CCCH,
    CHANNEL_UL_DCCH,
    CHANNEL_UL_CCCH1,
    CHANNEL_RECONFIGURATION, /* this and the next two are parts of NR's messages that LTE carries */
    CHANNEL_RECONFIGURATION_COMPLETE,
    CHANNEL_BEARER_CONFIG,
    CHANNEL_COUNT
} channel_t;

typedef enum {
    RRC_LTE,
    RRC_NB_IOT,
    RRC_NR,
    RRC_UMTS
} rrc_family_t;

/* What a format calls each channel of one family; 0 where it lacks the channel. */
typedef struct {
    rrc_family_t family;
    uint16_t numbers[CHANNEL_COUNT];
} numbering_t;

/* The dissector and the direction of the channel with this number, or NULL if there is none. */
const char *channel_dissector(const numbering_t *numbering, unsigned number, direction_t *direction);

#endif
