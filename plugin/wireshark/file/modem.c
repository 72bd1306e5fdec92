/* The protocol emm_tau.modem: shows what a modem's log says around and between its messages.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "wireshark/file/modem.h"

#include <epan/expert.h>
#include <epan/proto_data.h>
#include <wiretap/wtap.h>

#include "codec/modem/export.h"
#include "codec/modem/names.h"
#include "codec/nas/identity.h"
#include "wireshark/numbering.h"

static int proto_modem = -1;
static int ett_modem = -1;
static int hf_facts[FACT_COUNT];
static expert_field ei_skipped = EI_INIT;

static const value_string kinds[] = {
    {MODEM_MESSAGE, "Message"},
    {MODEM_SERVING_CELL, "Serving cell"},
    {MODEM_EMM_STATE, "EMM state"},
    {MODEM_5GMM_STATE, "5GMM state"},
    {MODEM_SIGNAL, "Signal"},
    {MODEM_USIM, "USIM"},
    {MODEM_EVENTS, "Events"},
    {MODEM_GAP, "Skipped here"},
    {MODEM_SKIPPED, "Skipped in this log"},
    {0, NULL},
};

static const value_string events[] = {
    {325, "Power-down"},
    {414, "Power-up"},
    {417, "Operating mode"},
    {1605, "RRC timer"},
    {1606, "RRC state"},
    {1607, "Out of service"},
    {1608, "Radio link failure"},
    {1613, "Handover failure"},
    {1631, "EMM timer started"},
    {1632, "EMM timer expired"},
    {1637, "ESM timer started"},
    {1638, "ESM timer expired"},
    {1966, "EMM message received"},
    {1967, "EMM message sent"},
    {1968, "ESM message received"},
    {1969, "ESM message sent"},
    {0, NULL},
};

static const value_string rrc_states[] = {
    {1, "Not camped"}, {2, "Camped"}, {3, "Connecting"}, {4, "Connected"}, {7, "Closing"}, {0, NULL},
};

/* clang-format off */
static const struct {
    const char *name;
    const char *title;
    enum ftenum type;
    int display;
    const value_string *names;
    const char *summary; /* its label in the Info column, if it is shown there */
} facts[FACT_COUNT] = {
#define NAME(name) "emm_tau.modem." name
    [FACT_KIND]            = {NAME("record"),          "Record",            FT_UINT32, BASE_DEC,  kinds,      NULL},
    [FACT_SIM]             = {NAME("sim"),             "SIM",               FT_UINT32, BASE_DEC,  NULL,       NULL},
    [FACT_LOG_CODE]        = {NAME("code"),            "Log code",          FT_UINT16, BASE_HEX,  NULL,       NULL},
    [FACT_ARFCN]           = {NAME("arfcn"),           "ARFCN",             FT_UINT32, BASE_DEC,  NULL,       "EARFCN "},
    [FACT_PCI]             = {NAME("pci"),             "PCI",               FT_UINT32, BASE_DEC,  NULL,       "PCI "},
    [FACT_PLMN]            = {NAME("plmn"),            "PLMN",              FT_STRING, BASE_NONE, NULL,       "PLMN "},
    [FACT_TAC]             = {NAME("tac"),             "TAC",               FT_UINT32, BASE_DEC,  NULL,       "TAC "},
    [FACT_CELL]            = {NAME("cell"),            "Cell identity",     FT_UINT32, BASE_DEC,  NULL,       "cell "},
    [FACT_BAND]            = {NAME("band"),            "Band",              FT_UINT32, BASE_DEC,  NULL,       "band "},
    [FACT_EMM_STATE]       = {NAME("state"),           "Modem's EMM state", FT_STRING, BASE_NONE, NULL,       ""},
    [FACT_EMM_SUBSTATE]    = {NAME("substate"),        "Substate's number", FT_UINT32, BASE_DEC,  NULL,       NULL},
    [FACT_5GMM_STATE]      = {NAME("state_5gmm"),      "Modem's 5GMM state", FT_STRING, BASE_NONE, NULL,      ""},
    [FACT_GUTI_PLMN]       = {NAME("guti_plmn"),       "GUTI's PLMN",       FT_STRING, BASE_NONE, NULL,       NULL},
    [FACT_MME_GROUP]       = {NAME("mme_group"),       "MME group",         FT_UINT16, BASE_HEX,  NULL,       NULL},
    [FACT_MME_CODE]        = {NAME("mme_code"),        "MME code",          FT_UINT8,  BASE_HEX,  NULL,       NULL},
    [FACT_M_TMSI]          = {NAME("m_tmsi"),          "M-TMSI",            FT_UINT32, BASE_HEX,  NULL,       NULL},
    [FACT_IMSI]            = {NAME("imsi"),            "IMSI",              FT_STRING, BASE_NONE, NULL,       "IMSI "},
    [FACT_RSRP]            = {NAME("rsrp"),            "RSRP in dBm",       FT_DOUBLE, BASE_NONE, NULL,       "RSRP "},
    [FACT_RSRQ]            = {NAME("rsrq"),            "RSRQ in dB",        FT_DOUBLE, BASE_NONE, NULL,       "RSRQ "},
    [FACT_EVENT]           = {NAME("event"),           "Event",             FT_UINT32, BASE_DEC,  events,     ""},
    [FACT_EVENT_TIMER]     = {NAME("timer"),           "Timer's number",    FT_UINT32, BASE_DEC,  NULL,       NULL},
    [FACT_EVENT_RRC_STATE] = {NAME("rrc_state"),       "RRC state",         FT_UINT32, BASE_DEC,  rrc_states, NULL},
    [FACT_DAMAGED]         = {NAME("damaged"),         "Damaged records",   FT_UINT32, BASE_DEC,  NULL,       "damaged "},
    [FACT_CUT]             = {NAME("cut"),             "Records cut by the file's start or end", FT_UINT32, BASE_DEC, NULL, "cut "},
    [FACT_UNKNOWN_VERSION] = {NAME("unknown_version"), "Records of an unknown version", FT_UINT32, BASE_DEC, NULL, "of an unknown version "},
    [FACT_ENCRYPTED]       = {NAME("encrypted"),       "Encrypted records", FT_UINT32, BASE_DEC,  NULL,       "encrypted "},
#undef NAME
};
/* clang-format on */

static double
decibels(const modem_fact_t *fact)
{
    return fact->id == FACT_RSRP ? modem_rsrp((uint32_t)fact->value) : modem_rsrq((uint32_t)fact->value);
}

static const char *
fact_text(wmem_allocator_t *pool, const modem_record_t *record, const modem_fact_t *fact)
{
    uint32_t value = (uint32_t)fact->value;
    uint64_t imsi = GUINT64_TO_BE(fact->value);

    switch (fact->id) {
    case FACT_PLMN:
    case FACT_GUTI_PLMN:
        return wmem_strdup(pool, plmn_label(value).text);
    case FACT_IMSI:
        return wmem_strdup(pool, imsi_label(imsi_from_tbcd((octets_t){(uint8_t *)&imsi, sizeof imsi}, true)).text);
    case FACT_EMM_STATE:
        return modem_state_name(value, modem_fact(record, FACT_EMM_SUBSTATE));
    case FACT_5GMM_STATE:
        return modem_5gmm_state_name(value);
    case FACT_RSRP:
    case FACT_RSRQ:
        return wmem_strdup_printf(pool, "%.1f %s", decibels(fact), fact->id == FACT_RSRP ? "dBm" : "dB");
    default:
        if (facts[fact->id].names && try_val_to_str(value, facts[fact->id].names))
            return try_val_to_str(value, facts[fact->id].names);
        return wmem_strdup_printf(pool, "%u", value);
    }
}

static void
add_fact(proto_tree *tree, tvbuff_t *tvb, packet_info *pinfo, const modem_record_t *record, const modem_fact_t *fact)
{
    int hf = hf_facts[fact->id];

    if (facts[fact->id].type == FT_STRING)
        proto_tree_add_string(tree, hf, tvb, fact->start, fact->length, fact_text(pinfo->pool, record, fact));
    else if (facts[fact->id].type == FT_DOUBLE)
        proto_tree_add_double(tree, hf, tvb, fact->start, fact->length, decibels(fact));
    else
        proto_tree_add_uint(tree, hf, tvb, fact->start, fact->length, (uint32_t)fact->value);
}

static const char *
kind_name(const modem_record_t *record)
{
    return val_to_str_const(modem_fact(record, FACT_KIND), kinds, "Unknown record");
}

static void
summarise(packet_info *pinfo, const modem_record_t *record)
{
    const char *separator = ": ";

    col_set_str(pinfo->cinfo, COL_PROTOCOL, "Modem");
    col_set_str(pinfo->cinfo, COL_INFO, kind_name(record));
    for (const modem_fact_t *fact = record->facts; pinfo->cinfo && fact < record->facts + record->fact_count; fact++) {
        if (facts[fact->id].summary) {
            col_append_fstr(pinfo->cinfo, COL_INFO, "%s%s%s", separator, facts[fact->id].summary,
                            fact_text(pinfo->pool, record, fact));
            separator = ", ";
        }
    }
}

void
modem_show(tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree, modem_record_t *record, const char *title)
{
    int length = (int)(tvb_captured_length(tvb) - record->message.length);
    proto_item *item = proto_tree_add_protocol_format(tree, proto_modem, tvb, 0, length, "%s", title);
    modem_kind_t kind = modem_fact(record, FACT_KIND);

    p_add_proto_data(pinfo->pool, pinfo, proto_modem, 0, record);
    if (kind == MODEM_GAP || kind == MODEM_SKIPPED)
        expert_add_info(pinfo, item, &ei_skipped);
    if (!proto_field_is_referenced(tree, proto_modem))
        return;
    tree = proto_item_add_subtree(item, ett_modem);
    for (size_t i = 0; i < record->fact_count; i++)
        add_fact(tree, tvb, pinfo, record, &record->facts[i]);
}

/* The packet's IP addresses only stand in for these names. */
static void
name_ends(packet_info *pinfo, const modem_record_t *record)
{
    static const char network[] = "Network";
    const char *sim = wmem_strdup_printf(pinfo->pool, "SIM %u", MAX(modem_fact(record, FACT_SIM), 1));
    bool is_received = record->direction == DIRECTION_DOWNLINK;

    set_address(is_received ? &pinfo->dst : &pinfo->src, AT_STRINGZ, (int)strlen(sim) + 1, sim);
    set_address(is_received ? &pinfo->src : &pinfo->dst, AT_STRINGZ, sizeof network, network);
}

void
modem_dissect(tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree)
{
    if (pinfo->rec->rec_header.packet_header.pkt_encap != WTAP_ENCAP_WIRESHARK_UPPER_PDU ||
        pinfo->rec->rec_type != REC_TYPE_PACKET)
        return;

    modem_record_t *record = wmem_new(pinfo->pool, modem_record_t);
    unsigned length = tvb_captured_length(tvb);

    if (!length || !modem_import((octets_t){tvb_get_ptr(tvb, 0, (int)length), length}, record))
        return;
    record->time = frame_time(pinfo);
    name_ends(pinfo, record);
    if (modem_fact(record, FACT_KIND) != MODEM_MESSAGE)
        summarise(pinfo, record);
    modem_show(tvb, pinfo, tree, record, "Modem log");
}

bool
modem_wants_state(proto_tree *tree)
{
    return proto_field_is_referenced(tree, hf_facts[FACT_EMM_STATE]);
}

proto_item *
modem_add_state(proto_tree *tree, tvbuff_t *tvb, unsigned state, unsigned substate)
{
    return proto_tree_add_string(tree, hf_facts[FACT_EMM_STATE], tvb, 0, 0, modem_state_name(state, substate));
}

const modem_record_t *
modem_record(packet_info *pinfo)
{
    return p_get_proto_data(pinfo->pool, pinfo, proto_modem, 0);
}

void
modem_register(void)
{
    static hf_register_info fields[FACT_COUNT];
    static int *subtrees[] = {&ett_modem};
    static ei_register_info experts[] = {
        {&ei_skipped,
         {"emm_tau.expert.skipped_records", PI_UNDECODED, PI_NOTE, "Records of the log were skipped", EXPFILL}},
    };

    for (modem_fact_id_t id = FACT_KIND; id < FACT_COUNT; id++) {
        hf_facts[id] = -1;
        fields[id] = (hf_register_info){
            &hf_facts[id],
            {facts[id].title, facts[id].name, facts[id].type, facts[id].display, facts[id].names, 0, NULL, HFILL}};
    }
    proto_modem = proto_register_protocol("Modem Log (EMM TAU)", "Modem log", "emm_tau.modem");
    proto_register_field_array(proto_modem, &fields[FACT_KIND], FACT_COUNT - FACT_KIND);
    proto_register_subtree_array(subtrees, G_N_ELEMENTS(subtrees));
    expert_register_field_array(expert_register_protocol(proto_modem), experts, G_N_ELEMENTS(experts));
}
