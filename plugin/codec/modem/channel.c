/* The logical channels of RRC, and the dissector that Wireshark has for each.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "codec/modem/channel.h"

static const struct {
    direction_t direction;
    const char *dissectors[RRC_UMTS + 1];
} channels[CHANNEL_COUNT] = {
    [CHANNEL_BCH] = {DIRECTION_DOWNLINK,
                     {"lte_rrc.bcch_bch", "lte_rrc.bcch_bch.nb", "nr-rrc.bcch.bch", "rrc.bcch.bch"}},
    [CHANNEL_DL_SCH] = {DIRECTION_DOWNLINK,
                        {"lte_rrc.bcch_dl_sch", "lte_rrc.bcch_dl_sch.nb", "nr-rrc.bcch.dl.sch", "rrc.bcch.fach"}},
    [CHANNEL_MCCH] = {DIRECTION_DOWNLINK, {"lte_rrc.mcch", "lte_rrc.sc_mcch.nb", "nr-rrc.mcch", "rrc.mcch"}},
    [CHANNEL_PCCH] = {DIRECTION_DOWNLINK, {"lte_rrc.pcch", "lte_rrc.pcch.nb", "nr-rrc.pcch", "rrc.pcch"}},
    [CHANNEL_DL_CCCH] = {DIRECTION_DOWNLINK,
                         {"lte_rrc.dl_ccch", "lte_rrc.dl_ccch.nb", "nr-rrc.dl.ccch", "rrc.dl.ccch"}},
    [CHANNEL_DL_DCCH] = {DIRECTION_DOWNLINK,
                         {"lte_rrc.dl_dcch", "lte_rrc.dl_dcch.nb", "nr-rrc.dl.dcch", "rrc.dl.dcch"}},
    [CHANNEL_UL_CCCH] = {DIRECTION_UPLINK, {"lte_rrc.ul_ccch", "lte_rrc.ul_ccch.nb", "nr-rrc.ul.ccch", "rrc.ul.ccch"}},
    [CHANNEL_UL_DCCH] = {DIRECTION_UPLINK, {"lte_rrc.ul_dcch", "lte_rrc.ul_dcch.nb", "nr-rrc.ul.dcch", "rrc.ul.dcch"}},
    [CHANNEL_UL_CCCH1] = {DIRECTION_UPLINK, {[RRC_NR] = "nr-rrc.ul.ccch1"}},
    [CHANNEL_RECONFIGURATION] = {DIRECTION_DOWNLINK, {[RRC_NR] = "nr-rrc.rrc_reconf_msg"}},
    [CHANNEL_RECONFIGURATION_COMPLETE] = {DIRECTION_UPLINK, {[RRC_NR] = "nr-rrc.rrc_reconf_compl_msg"}},
    [CHANNEL_BEARER_CONFIG] = {DIRECTION_DOWNLINK, {[RRC_NR] = "nr-rrc.radiobearerconfig"}},
};

const char *
channel_dissector(const numbering_t *numbering, unsigned number, direction_t *direction)
{
    for (channel_t channel = 0; number && channel < CHANNEL_COUNT; channel++) {
        if (numbering->numbers[channel] == number) {
            *direction = channels[channel].direction;
            return channels[channel].dissectors[numbering->family];
        }
    }
    return NULL;
}
