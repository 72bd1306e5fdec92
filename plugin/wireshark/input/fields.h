/* The fields of Wireshark's own decode that we read, and a way through its tree that meets only them.
 *
 * Each costs a little on every packet of every capture, so the list is kept short.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_WIRESHARK_INPUT_FIELDS_H
#define EMM_TAU_WIRESHARK_INPUT_FIELDS_H

#include "wireshark/compat.h"

#include "basics.h"

typedef enum {
    FIELD_NONE,

    FIELD_S1AP,
    FIELD_RRC,
    FIELD_NAS,
    FIELD_NGAP,
    FIELD_NR_RRC,
    FIELD_NAS_5GS,
    FIELD_GTPV2,
    FIELD_GTPV1_SEQUENCE,
    FIELD_DIAMETER,
    FIELD_SGSAP,
    FIELD_DTAP,
    FIELD_IMSI,
    FIELD_GSMTAP_ARFCN,
    FIELD_SCTP_TAG,
    FIELD_SCTP_ABORT,
    FIELD_SCTP_RETRANSMISSION,
    FIELD_RNTI,
    FIELD_UE_ID,
    FIELD_PDCP_CIPHERED,

    FIELD_S1_PLMN,
    FIELD_S1_TAC,
    FIELD_S1_CELL,
    FIELD_S1_MME_CODE,
    FIELD_S1_M_TMSI,
    FIELD_S1_IMSI,
    FIELD_S1_DOMAIN,
    FIELD_S1_ACCESS,
    FIELD_S1_RADIO_CAUSE,
    FIELD_S1_TRANSPORT_CAUSE,
    FIELD_S1_NAS_CAUSE,
    FIELD_S1_KEY,
    FIELD_S1_CSG,
    FIELD_S1_ACCESS_MODE,
    FIELD_S1_RAT_TYPE,
    FIELD_S1_CE_MODE_B,
    FIELD_S1_SATELLITE,
    FIELD_S1_CONTAINER,
    FIELD_S1_RESET_ITEM,
    FIELD_S1_BEARER_ADDRESS,
    FIELD_S1_BEARER_TEID,

    FIELD_RRC_UPLINK,
    FIELD_RRC_DOWNLINK,
    FIELD_RRC_PAGING,
    FIELD_RRC_ACCESS,
    FIELD_RRC_NB_ACCESS,
    FIELD_RRC_RESUME,
    FIELD_RRC_SELECTED_PLMN,
    FIELD_RRC_NB_SELECTED_PLMN,
    FIELD_RRC_REJECT,
    FIELD_RRC_RELEASE_CAUSE,
    FIELD_RRC_WAIT,
    FIELD_RRC_CP_DATA_WAIT,
    FIELD_RRC_BEARERS,
    FIELD_RRC_HANDOVER,
    FIELD_RRC_REDIRECTION,
    FIELD_RRC_TO_OTHER_RAT,
    FIELD_RRC_REESTABLISHMENT,
    FIELD_RRC_TAC,
    FIELD_RRC_CELL,
    FIELD_RRC_CSG,
    FIELD_RRC_MCC,
    FIELD_RRC_MNC,
    FIELD_RRC_PLMN_DIGIT,
    FIELD_RRC_MME_CODE,
    FIELD_RRC_M_TMSI,
    FIELD_RRC_IMSI,
    FIELD_RRC_IMSI_DIGIT,
    FIELD_RRC_DOMAIN,

    FIELD_NG_LOCATION,
    FIELD_NG_PLMN,
    FIELD_NG_TAC,
    FIELD_NG_SATELLITE,
    FIELD_NG_AMF_SET,
    FIELD_NG_AMF_POINTER,
    FIELD_NG_TMSI,
    FIELD_NG_ACCESS,
    FIELD_NG_RADIO_CAUSE,
    FIELD_NG_TRANSPORT_CAUSE,
    FIELD_NG_NAS_CAUSE,
    FIELD_NG_CONTAINER,
    FIELD_NG_RESET_ITEM,

    FIELD_NR_UPLINK,
    FIELD_NR_DOWNLINK,
    FIELD_NR_ACCESS,
    FIELD_NR_SELECTED_PLMN,
    FIELD_NR_RESUME,
    FIELD_NR_REESTABLISHMENT,
    FIELD_NR_REJECT,
    FIELD_NR_RELEASE,
    FIELD_NR_SUSPEND,
    FIELD_NR_TO_EUTRA,
    FIELD_NR_VOICE_FALLBACK,
    FIELD_NR_TO_OTHER_RAT,
    FIELD_NR_HANDOVER,
    FIELD_NR_S_TMSI,
    FIELD_NR_MCC,
    FIELD_NR_MNC,
    FIELD_NR_PLMN_DIGIT,
    FIELD_NR_TAC,

    FIELD_CORE_RESULT,
    FIELD_CORE_EXPERIMENTAL_RESULT,
    FIELD_CORE_SESSION,
    FIELD_CORE_ULR_FLAGS,
    FIELD_CORE_RAND,
    FIELD_CORE_KASME,
    FIELD_CORE_NAS_COUNT,
    FIELD_CORE_OPERATION_INDICATION,
    FIELD_CORE_SGW_CHANGE,
    FIELD_CORE_TUNNEL_TYPE,
    FIELD_CORE_TEID,
    FIELD_CORE_TUNNEL_ADDRESS,
    FIELD_CORE_MME_GROUP,
    FIELD_CORE_LAC,
    FIELD_CORE_P_TMSI,
    FIELD_CORE_TLLI,
    FIELD_CORE_SIGNATURE,

    FIELD_GPRS_SCCP_TYPE,
    FIELD_GPRS_SOURCE_REFERENCE,
    FIELD_GPRS_DESTINATION_REFERENCE,
    FIELD_GPRS_TLLI,
    FIELD_GPRS_LAC,
    FIELD_GPRS_RANAP_PLMN,

    FIELD_COUNT
} field_t;

/* A new array for set_postdissector_wanted_hfids(). The first call looks the fields up, and complains about each that
 * this Wireshark lacks. That makes it load its Diameter dictionary, so call it only for a capture that needs it. */
GArray *fields_wanted(void);

void fields_free(void);

/* Visits the nodes below `root` in order. Start it as {root}. */
typedef struct {
    proto_node *root;
    proto_node *node;
    field_t field;
} walk_t;

/* Stands at this node, whether it is one of our fields or not. */
walk_t walk_at(proto_node *node);

/* Moves to the next of our fields; false at the end. It doesn't enter a protocol of ours: walk that on its own. */
bool walk_next(walk_t *walk);

/* The value at the walk's node: an integer or boolean, or up to four octets as a big-endian number. */
uint32_t walk_number(const walk_t *walk);

/* Wireshark's own name for the value of an enumerated field, or NULL. It lasts as long as the program. */
const char *walk_name(const walk_t *walk);
usec_t walk_duration(const walk_t *walk);

/* Empty unless the field holds octets, or is a protocol. */
octets_t walk_octets(const walk_t *walk);

/* Empty unless the field holds a string. */
const char *walk_text(const walk_t *walk);

/* `length` octets of the packet (0: as many as the field covers), from `before` octets before the field. Empty if the
 * packet has no such octets. */
octets_t walk_wire(const walk_t *walk, int before, int length);

/* All that was captured from the start of the field on. Only a visible tree gives an ASN.1 sequence its length. */
octets_t walk_rest(const walk_t *walk);

#endif
