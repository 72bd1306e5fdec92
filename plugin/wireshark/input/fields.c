/* The fields of Wireshark's own decode that we read, and a way through its tree that meets only them.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "wireshark/input/fields.h"

#include <wsutil/report_message.h>

/* Several names may stand for one field: NB-IoT has its own, and one name can have several ids. */
static const struct {
    field_t field;
    const char *name;
} names[] = {
    {FIELD_S1AP, "s1ap"},
    {FIELD_RRC, "lte_rrc"},
    {FIELD_NAS, "nas-eps"},
    {FIELD_NGAP, "ngap"},
    {FIELD_NR_RRC, "nr-rrc"},
    {FIELD_NAS_5GS, "nas-5gs"},
    {FIELD_GTPV2, "gtpv2"},
    {FIELD_GTPV1_SEQUENCE, "gtp.seq_number"},
    {FIELD_DIAMETER, "diameter"},
    {FIELD_SGSAP, "sgsap"},
    {FIELD_DTAP, "gsm_a.dtap"},
    {FIELD_IMSI, "e212.imsi"},
    {FIELD_IMSI, "diameter.User-Name"},
    {FIELD_GSMTAP_ARFCN, "gsmtap.arfcn"},
    {FIELD_SCTP_TAG, "sctp.verification_tag"},
    {FIELD_SCTP_RETRANSMISSION, "sctp.retransmission_time"},
    {FIELD_SCTP_ABORT, "sctp.abort_t_bit"},
    {FIELD_RNTI, "mac-lte.rnti"},
    {FIELD_RNTI, "mac-nr.rnti"},
    {FIELD_UE_ID, "rlc-lte.ueid"},
    {FIELD_UE_ID, "pdcp-lte.ueid"},
    {FIELD_UE_ID, "pdcp-nr.ueid"},
    {FIELD_PDCP_CIPHERED, "pdcp-lte.signalling-data"},

    {FIELD_S1_PLMN, "s1ap.pLMNidentity"},
    {FIELD_S1_TAC, "s1ap.tAC"},
    {FIELD_S1_CELL, "s1ap.CellIdentity"},
    {FIELD_S1_MME_CODE, "s1ap.mMEC"},
    {FIELD_S1_M_TMSI, "s1ap.m_TMSI"},
    {FIELD_S1_IMSI, "s1ap.iMSI"},
    {FIELD_S1_DOMAIN, "s1ap.CNDomain"},
    {FIELD_S1_ACCESS, "s1ap.RRC_Establishment_Cause"},
    {FIELD_S1_RADIO_CAUSE, "s1ap.radioNetwork"},
    {FIELD_S1_TRANSPORT_CAUSE, "s1ap.transport"},
    {FIELD_S1_NAS_CAUSE, "s1ap.nas"},
    {FIELD_S1_KEY, "s1ap.SecurityKey"},
    {FIELD_S1_CSG, "s1ap.CSG_Id"},
    {FIELD_S1_ACCESS_MODE, "s1ap.CellAccessMode"},
    {FIELD_S1_RAT_TYPE, "s1ap.RAT_Type"},
    {FIELD_S1_CE_MODE_B, "s1ap.CE_mode_B_SupportIndicator"},
    {FIELD_S1_SATELLITE, "s1ap.LTE_NTN_TAI_Information_element"},
    {FIELD_S1_CONTAINER, "s1ap.Source_ToTarget_TransparentContainer"},
    {FIELD_S1_RESET_ITEM, "s1ap.UE_associatedLogicalS1_ConnectionItem_element"},
    {FIELD_S1_BEARER_ADDRESS, "s1ap.transportLayerAddress"},
    {FIELD_S1_BEARER_TEID, "s1ap.gTP_TEID"},

    {FIELD_RRC_UPLINK, "lte-rrc.UL_DCCH_Message_element"},
    {FIELD_RRC_UPLINK, "lte-rrc.UL_DCCH_Message_NB_element"},
    {FIELD_RRC_DOWNLINK, "lte-rrc.DL_DCCH_Message_element"},
    {FIELD_RRC_DOWNLINK, "lte-rrc.DL_DCCH_Message_NB_element"},
    {FIELD_RRC_PAGING, "lte-rrc.PCCH_Message_element"},
    {FIELD_RRC_PAGING, "lte-rrc.PCCH_Message_NB_element"},
    {FIELD_RRC_ACCESS, "lte-rrc.establishmentCause"},
    {FIELD_RRC_NB_ACCESS, "lte-rrc.establishmentCause_r13"},
    {FIELD_RRC_RESUME, "lte-rrc.resumeCause_r13"},
    {FIELD_RRC_SELECTED_PLMN, "lte-rrc.selectedPLMN_Identity"},
    {FIELD_RRC_NB_SELECTED_PLMN, "lte-rrc.selectedPLMN_Identity_r13"},
    {FIELD_RRC_REJECT, "lte-rrc.rrcConnectionReject_element"},
    {FIELD_RRC_REJECT, "lte-rrc.rrcConnectionReject_r13_element"},
    {FIELD_RRC_RELEASE_CAUSE, "lte-rrc.releaseCause"},
    {FIELD_RRC_RELEASE_CAUSE, "lte-rrc.releaseCause_r13"},
    {FIELD_RRC_WAIT, "lte-rrc.extendedWaitTime_r10"},
    {FIELD_RRC_WAIT, "lte-rrc.extendedWaitTime_r13"},
    {FIELD_RRC_CP_DATA_WAIT, "lte-rrc.extendedWaitTime_CPdata_r14"},
    {FIELD_RRC_BEARERS, "lte-rrc.drb_ToAddModList"},
    {FIELD_RRC_BEARERS, "lte-rrc.drb_ToAddModList_r13"},
    {FIELD_RRC_HANDOVER, "lte-rrc.mobilityControlInfo_element"},
    {FIELD_RRC_REDIRECTION, "lte-rrc.redirectedCarrierInfo"},
    {FIELD_RRC_TO_OTHER_RAT, "lte-rrc.mobilityFromEUTRACommand_element"},
    {FIELD_RRC_REESTABLISHMENT, "lte-rrc.rrcConnectionReestablishmentRequest_element"},
    {FIELD_RRC_TAC, "lte-rrc.trackingAreaCode"},
    {FIELD_RRC_TAC, "lte-rrc.trackingAreaCode_r13"},
    {FIELD_RRC_CELL, "lte-rrc.cellIdentity"},
    {FIELD_RRC_CELL, "lte-rrc.cellIdentity_r13"},
    {FIELD_RRC_CSG, "lte-rrc.csg_Indication"},
    {FIELD_RRC_MCC, "lte-rrc.mcc"},
    {FIELD_RRC_MNC, "lte-rrc.mnc"},
    {FIELD_RRC_PLMN_DIGIT, "lte-rrc.MCC_MNC_Digit"},
    {FIELD_RRC_MME_CODE, "lte-rrc.mmec"},
    {FIELD_RRC_M_TMSI, "lte-rrc.m_TMSI"},
    {FIELD_RRC_IMSI, "lte-rrc.imsi"},
    {FIELD_RRC_IMSI_DIGIT, "lte-rrc.IMSI_Digit"},
    {FIELD_RRC_DOMAIN, "lte-rrc.cn_Domain"},

    {FIELD_NG_LOCATION, "ngap.UserLocationInformation"},
    {FIELD_NG_PLMN, "ngap.pLMNIdentity"},
    {FIELD_NG_TAC, "ngap.tAC"},
    {FIELD_NG_SATELLITE, "ngap.NRNTNTAIInformation_element"},
    {FIELD_NG_AMF_SET, "ngap.aMFSetID"},
    {FIELD_NG_AMF_POINTER, "ngap.aMFPointer"},
    {FIELD_NG_TMSI, "ngap.fiveG_TMSI"},
    {FIELD_NG_ACCESS, "ngap.RRCEstablishmentCause"},
    {FIELD_NG_RADIO_CAUSE, "ngap.radioNetwork"},
    {FIELD_NG_TRANSPORT_CAUSE, "ngap.transport"},
    {FIELD_NG_NAS_CAUSE, "ngap.nas"},
    {FIELD_NG_CONTAINER, "ngap.SourceToTarget_TransparentContainer"},
    {FIELD_NG_RESET_ITEM, "ngap.UE_associatedLogicalNG_connectionItem_element"},

    {FIELD_NR_UPLINK, "nr-rrc.UL_DCCH_Message_element"},
    {FIELD_NR_DOWNLINK, "nr-rrc.DL_DCCH_Message_element"},
    {FIELD_NR_ACCESS, "nr-rrc.establishmentCause"},
    {FIELD_NR_SELECTED_PLMN, "nr-rrc.selectedPLMN_Identity"},
    {FIELD_NR_RESUME, "nr-rrc.resumeCause"},
    {FIELD_NR_REESTABLISHMENT, "nr-rrc.rrcReestablishmentRequest_element"},
    {FIELD_NR_REJECT, "nr-rrc.rrcReject_element"},
    {FIELD_NR_RELEASE, "nr-rrc.rrcRelease_element"},
    {FIELD_NR_SUSPEND, "nr-rrc.suspendConfig_element"},
    {FIELD_NR_TO_EUTRA, "nr-rrc.eutraFrequency"},
    {FIELD_NR_VOICE_FALLBACK, "nr-rrc.voiceFallbackIndication_r16"},
    {FIELD_NR_TO_OTHER_RAT, "nr-rrc.mobilityFromNRCommand_element"},
    {FIELD_NR_HANDOVER, "nr-rrc.reconfigurationWithSync_element"},
    {FIELD_NR_S_TMSI, "nr-rrc.ng_5G_S_TMSI"},
    {FIELD_NR_MCC, "nr-rrc.mcc"},
    {FIELD_NR_MNC, "nr-rrc.mnc"},
    {FIELD_NR_PLMN_DIGIT, "nr-rrc.MCC_MNC_Digit"},
    {FIELD_NR_TAC, "nr-rrc.trackingAreaCode"},

    {FIELD_CORE_RESULT, "gtpv2.cause"},
    {FIELD_CORE_RESULT, "gtp.cause"},
    {FIELD_CORE_RESULT, "diameter.Result-Code"},
    {FIELD_CORE_EXPERIMENTAL_RESULT, "diameter.Experimental-Result-Code"},
    {FIELD_CORE_SESSION, "diameter.Session-Id"},
    {FIELD_CORE_ULR_FLAGS, "diameter.ULR-Flags"},
    {FIELD_CORE_RAND, "diameter.RAND"},
    {FIELD_CORE_RAND, "gtpv2.mm_context_rand"},
    {FIELD_CORE_KASME, "diameter.KASME"},
    {FIELD_CORE_KASME, "gtpv2.mm_context_kasme"},
    {FIELD_CORE_NAS_COUNT, "gtpv2.mm_context_nas_dl_cnt"},
    {FIELD_CORE_OPERATION_INDICATION, "gtpv2.oi"},
    {FIELD_CORE_SGW_CHANGE, "gtpv2.sgwci"},
    {FIELD_CORE_TUNNEL_TYPE, "gtpv2.f_teid_interface_type"},
    {FIELD_CORE_TEID, "gtpv2.f_teid_gre_key"},
    {FIELD_CORE_TEID, "gtp.teid_cp"},
    {FIELD_CORE_TUNNEL_ADDRESS, "gtpv2.f_teid_ipv4"},
    {FIELD_CORE_TUNNEL_ADDRESS, "gtpv2.f_teid_ipv6"},
    {FIELD_CORE_MME_GROUP, "gtpv2.mme_grp_id"},
    {FIELD_CORE_LAC, "gtpv2.rai_lac"},
    {FIELD_CORE_LAC, "gtp.lac"},
    {FIELD_CORE_P_TMSI, "gtpv2.p_tmsi"},
    {FIELD_CORE_P_TMSI, "gtp.ptmsi"},
    {FIELD_CORE_TLLI, "gtp.tlli"},
    {FIELD_CORE_SIGNATURE, "gtpv2.p_tmsi_sig"},
    {FIELD_CORE_SIGNATURE, "gtp.ptmsi_sig"},

    {FIELD_GPRS_SCCP_TYPE, "sccp.message_type"},
    {FIELD_GPRS_SOURCE_REFERENCE, "sccp.slr"},
    {FIELD_GPRS_DESTINATION_REFERENCE, "sccp.dlr"},
    {FIELD_GPRS_TLLI, "gsm_a.rr.tlli"},
    {FIELD_GPRS_LAC, "gsm_a.lac"},
    {FIELD_GPRS_RANAP_PLMN, "ranap.pLMNidentity"},
};

/* A field_t for each of Wireshark's field ids, up to the highest that we use. */
static GByteArray *field_of_id;

static void
note_id(int id, field_t field)
{
    static const uint8_t none[256];

    while (field_of_id->len <= (guint)id)
        g_byte_array_append(field_of_id, none, sizeof none);
    field_of_id->data[id] = (uint8_t)field;
}

static void
resolve(void)
{
    G_STATIC_ASSERT(FIELD_COUNT <= UINT8_MAX);

    field_of_id = g_byte_array_new();
    for (size_t i = 0; i < G_N_ELEMENTS(names); i++) {
        const header_field_info *field = proto_registrar_get_byname(names[i].name);

        if (!field)
            report_failure("emm_tau: this Wireshark has no field \"%s\", so some checks will miss what it holds.",
                           names[i].name);
        for (; field;
             field = field->same_name_prev_id < 0 ? NULL : proto_registrar_get_nth((guint)field->same_name_prev_id))
            note_id(field->id, names[i].field);
    }
}

void
fields_free(void)
{
    g_clear_pointer(&field_of_id, g_byte_array_unref);
}

GArray *
fields_wanted(void)
{
    GArray *ids = g_array_new(FALSE, FALSE, sizeof(int));

    if (!field_of_id)
        resolve();
    for (int id = 0; (guint)id < field_of_id->len; id++) {
        if (field_of_id->data[id])
            g_array_append_val(ids, id);
    }
    return ids;
}

/* A node that nobody asked for may have no field. */
static field_t
field_of(const proto_node *node)
{
    const field_info *info = PNODE_FINFO(node);

    return info && (guint)info->hfinfo->id < field_of_id->len ? field_of_id->data[info->hfinfo->id] : FIELD_NONE;
}

walk_t
walk_at(proto_node *node)
{
    return (walk_t){node, node, field_of(node)};
}

static proto_node *
next_node(const walk_t *walk)
{
    proto_node *node = walk->node ? walk->node : walk->root;
    bool is_our_protocol = walk->field && PNODE_FINFO(node)->hfinfo->type == FT_PROTOCOL;

    if (node->first_child && !is_our_protocol)
        return node->first_child;
    while (node != walk->root && !node->next)
        node = node->parent;
    return node == walk->root ? NULL : node->next;
}

bool
walk_next(walk_t *walk)
{
    do {
        walk->node = next_node(walk);
        walk->field = walk->node ? field_of(walk->node) : FIELD_NONE;
    } while (walk->node && !walk->field);
    return walk->node != NULL;
}

octets_t
walk_rest(const walk_t *walk)
{
    const field_info *info = PNODE_FINFO(walk->node);
    int captured = info->ds_tvb ? tvb_captured_length_remaining(info->ds_tvb, info->start) : 0;

    return captured > 0 ? walk_wire(walk, 0, captured) : (octets_t){0};
}

octets_t
walk_octets(const walk_t *walk)
{
    field_info *info = PNODE_FINFO(walk->node);
    octets_t octets = {0};

    if (info->hfinfo->type == FT_BYTES) {
        octets.data = field_bytes(info, &octets.length);
    } else if (info->hfinfo->type == FT_PROTOCOL) {
        /* Its length may come from a damaged header. */
        int captured = info->ds_tvb ? tvb_captured_length_remaining(info->ds_tvb, info->start) : 0;

        if (captured > 0)
            octets = walk_wire(walk, 0, MIN(info->length, captured));
    }
    return octets;
}

const char *
walk_text(const walk_t *walk)
{
    field_info *info = PNODE_FINFO(walk->node);
    const char *text = info->hfinfo->type == FT_STRING ? fvalue_get_string(field_value(info)) : NULL;

    return text ? text : "";
}

octets_t
walk_wire(const walk_t *walk, int before, int length)
{
    const field_info *info = PNODE_FINFO(walk->node);
    int start = info->start - before;

    length = length ? length : info->length;
    if (!info->ds_tvb || start < 0 || length <= 0 || !tvb_bytes_exist(info->ds_tvb, start, length))
        return (octets_t){0};
    return (octets_t){tvb_get_ptr(info->ds_tvb, start, length), (size_t)length};
}

usec_t
walk_duration(const walk_t *walk)
{
    field_info *info = PNODE_FINFO(walk->node);
    const nstime_t *span = info->hfinfo->type == FT_RELATIVE_TIME ? fvalue_get_time(field_value(info)) : NULL;

    return span ? SECONDS(CLAMP((int64_t)span->secs, -INT32_MAX, INT32_MAX)) + span->nsecs / 1000 : 0;
}

/* Types change between versions, and asking for the wrong one aborts. */
uint32_t
walk_number(const walk_t *walk)
{
    field_info *info = PNODE_FINFO(walk->node);
    octets_t octets = walk_octets(walk);

    switch (info->hfinfo->type) {
    case FT_UINT8:
    case FT_UINT16:
    case FT_UINT24:
    case FT_UINT32:
        return fvalue_get_uinteger(field_value(info));
    case FT_INT32:
        return (uint32_t)fvalue_get_sinteger(field_value(info));
    case FT_BOOLEAN:
        return fvalue_get_uinteger64(field_value(info)) != 0;
    default:
        return big_endian(octets.data, MIN(octets.length, 4));
    }
}

const char *
walk_name(const walk_t *walk)
{
    const header_field_info *field = PNODE_FINFO(walk->node)->hfinfo;

    if (!field->strings || field->type != FT_UINT32 || field->display & (BASE_RANGE_STRING | BASE_UNIT_STRING))
        return NULL;
    if (field->display & BASE_EXT_STRING)
        return try_val_to_str_ext(walk_number(walk), (value_string_ext *)field->strings);
    return try_val_to_str(walk_number(walk), field->strings);
}
