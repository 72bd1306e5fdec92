/* Hands the records of a modem's own log to the analysis, and counts those that were skipped.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "wireshark/input/carriers.h"
#include "wireshark/input/devices.h"
#include "wireshark/numbering.h"
#include "wireshark/taps/skipped.h"

#define SIMS_IN_A_PHONE 4

static const struct {
    modem_fact_id_t fact;
    const char *what;
    const char *reason;
} skips[] = {
    {FACT_DAMAGED, "damaged modem records", "Their checksum or length is wrong: the logger has lost data."},
    {FACT_CUT, "incomplete modem records", "The log starts or ends in the middle of them."},
    {FACT_UNKNOWN_VERSION, "modem records of an unknown version",
     "This release doesn't know their layout. In Wireshark, look for emm_tau.modem.unknown_version."},
    {FACT_ENCRYPTED, "encrypted modem records", "Only Qualcomm's tools can read them."},
};

/* Each SIM is a log of its own. The records that name none are the first's. */
static path_t
modem_path(const packet_info *pinfo, uint32_t sim)
{
    uint64_t network = fingerprint((octets_t){(const uint8_t *)"modem", 5}) + devices_salt(pinfo);

    return (path_t){
        .source = {.address = network + MAX(sim, 1)}, .destination = {.address = network}, .is_one_sim = sim != 0};
}

static void
count_skipped(const packet_info *pinfo, const modem_record_t *record)
{
    for (size_t i = 0; i < G_N_ELEMENTS(skips); i++) {
        if (modem_fact(record, skips[i].fact))
            skipped_count("layer", skips[i].what, skips[i].reason, numbering_in_file(pinfo->num),
                          modem_fact(record, skips[i].fact));
    }
}

/* Measurements and events are logged in batches, so their time stamps must not move the capture's clock. */
bool
modem_read_aside(analysis_t *analysis, const packet_info *pinfo, const modem_record_t *record)
{
    modem_kind_t kind = modem_fact(record, FACT_KIND);

    if (kind == MODEM_GAP || kind == MODEM_SKIPPED)
        count_skipped(pinfo, record);
    if (kind == MODEM_SIGNAL) {
        path_t path = modem_path(pinfo, modem_fact(record, FACT_SIM));

        analysis_modem(analysis, &path, record);
    }
    return kind != MODEM_SIGNAL && kind != MODEM_EVENTS && kind != MODEM_SKIPPED;
}

void
read_modem(packet_t *packet, const packet_info *pinfo, const modem_record_t *record)
{
    packet->path = modem_path(pinfo, modem_fact(record, FACT_SIM));
    analysis_modem(packet->analysis, &packet->path, record);
    if (modem_fact(record, FACT_KIND) != MODEM_GAP)
        return;
    /* Nothing tells whose a damaged record was. */
    for (uint32_t sim = 2; sim <= SIMS_IN_A_PHONE; sim++) {
        path_t path = modem_path(pinfo, sim);

        if (analysis_link_alive(packet->analysis, LINK_LOG, &path))
            analysis_modem(packet->analysis, &path, record);
    }
}
