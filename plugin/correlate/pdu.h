/* What the readers of Wireshark's tree hand to correlation. Octets are borrowed for the call only.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_CORRELATE_PDU_H
#define EMM_TAU_CORRELATE_PDU_H

#include "ue/event.h"
#include "spec/core.h"

typedef struct {
    uint64_t address; /* a fingerprint; 0 if the carrier has no addresses */
    uint16_t port;
} endpoint_t;

/* How a packet travelled. */
typedef struct {
    endpoint_t source;
    endpoint_t destination;
    uint32_t tag;    /* SCTP's verification tag, or 0 */
    bool is_one_sim; /* a log that keeps the SIMs of a phone apart */
} path_t;

typedef enum {
    LINK_ASSOCIATION, /* SCTP: told apart by addresses and ports */
    LINK_NODES,       /* two nodes of the core network, or of Gb or Iu: by addresses */
    LINK_LOG          /* a device's log, or a sniffer's: by addresses */
} link_kind_t;

typedef struct {
    octets_t octets;
    bool truncated;
    system_t system;
} nas_pdu_t;

/* An F-TEID; on Gn the sender's TEID for the control plane; on S1 the end of a bearer. */
typedef struct {
    uint64_t address; /* as in endpoint_t; 0 is the sender's */
    uint32_t teid;
    uint8_t type;
} tunnel_t;

#define BEARERS_MAX 16
#define NAS_PDUS_MAX BEARERS_MAX
#define NB_IOT_TACS_MAX 32
#define CELL_PLMNS_MAX 6

typedef enum {
    S1_OTHER,
    S1_SETUP,
    S1_RESET,
    S1_PAGING,
    S1_INITIAL_UE_MESSAGE,
    S1_NAS_TRANSPORT,
    S1_BEARER_SETUP,
    S1_NOT_DELIVERED,
    S1_RELEASE,
    S1_RELEASE_COMPLETE,
    S1_SUSPEND,
    S1_RESUME,
    S1_PATH_SWITCH,
    S1_HANDOVER_REQUIRED,
    S1_HANDOVER_REQUEST,
    S1_HANDOVER_NOTIFY,
    S1_REROUTE
} s1_kind_t;

/* A message of S1AP, or of NGAP: there the eNodeB is a gNB, and the MME an AMF. */
typedef struct {
    system_t system;
    s1_kind_t kind;
    const char *name;
    direction_t direction;
    bool has_enb_id;
    bool has_mme_id;
    uint32_t enb_id;
    uint32_t mme_id;
    uint32_t enodeb; /* from the cell identity, or 0 */
    uint32_t cell;
    uint32_t key_print; /* of the KeNB, or 0 */
    const char *radio_cause;
    bool is_failure;     /* an unsuccessful outcome */
    bool confirms_setup; /* the response to a set-up, in which a cause is that of a bearer that failed */
    uint32_t tai_plmn;   /* as on the wire */
    uint32_t tac;
    access_t access;
    guti_t s_tmsi;
    imsi_t imsi;
    bool has_s_tmsi; /* even one that is 0 */
    bool cs_domain;
    bool csg_cell;
    bool ce_mode_b;
    bool satellite;
    bool in_nr_cell;
    bool non_3gpp;
    bool falls_back; /* to EPS, for a voice call */
    release_t release;
    uint64_t container; /* fingerprint of a handover's transparent container */
    size_t nb_iot_tac_count;
    uint16_t nb_iot_tacs[NB_IOT_TACS_MAX];
    size_t bearer_count;
    tunnel_t bearers[BEARERS_MAX]; /* the eNodeB's ends, in an uplink */
    size_t nas_count;
    nas_pdu_t nas[NAS_PDUS_MAX];
} s1_pdu_t;

typedef enum {
    RADIO_OTHER,
    RADIO_NAS,      /* a NAS record of a UE's log, outside RRC */
    RADIO_CIPHERED, /* PDCP that Wireshark couldn't open */
    RADIO_SIB1,
    RADIO_PAGING,
    RADIO_REQUEST,
    RADIO_REJECT,
    RADIO_SETUP_COMPLETE,
    RADIO_BEARER_SETUP,
    RADIO_HANDOVER,
    RADIO_REESTABLISHMENT,
    RADIO_RELEASE
} radio_kind_t;

typedef struct {
    system_t system;
    radio_kind_t kind;
    const char *name;
    direction_t direction;
    bool has_rnti; /* the capture holds many UEs, told apart by it */
    uint32_t rnti;
    uint32_t arfcn; /* 0 is unknown */
    bool has_pci;
    uint16_t pci;
    uint32_t cell;  /* a SIB1's; 0 is unknown */
    bool from_pdcp; /* a PDCP record with no RLC or MAC around it */
    bool narrowband;
    access_t access;
    guti_t s_tmsi;
    imsi_t imsi;
    bool cs_domain;
    bool csg_cell;
    bool falls_back; /* to EPS, for a voice call */
    uint32_t tac;
    size_t selected_plmn; /* counts from 1 */
    size_t plmn_count;
    plmn_t plmns[CELL_PLMNS_MAX]; /* a SIB1's; in a Setup Complete, the registered one */
    release_t release;
    uint16_t extended_wait;
    bool wait_for_cp_data;
    size_t nas_count;
    nas_pdu_t nas[NAS_PDUS_MAX];
} radio_pdu_t;

#define CORE_TUNNELS_MAX 32
#define CORE_KEYS_MAX 6 /* a current context and five vectors */

typedef struct {
    bool has_rand;
    uint8_t rand[RAND_LEN];
    uint8_t kasme[KASME_LEN];
} core_key_t;

typedef struct {
    core_protocol_t protocol;
    core_procedure_t procedure;
    core_role_t role;
    const char *name;
    uint32_t teid;
    uint64_t sequence; /* or Diameter's two identifiers */
    uint64_t session;  /* a fingerprint */
    uint32_t result;   /* 0 if it has none */
    imsi_t imsi;
    guti_t guti;
    gprs_id_t gprs;
    nas_pdu_t quoted;
    tri_t from_mme; /* or from an SGSN */
    bool operation_indication;
    bool sgw_change;
    uint32_t nas_count;
    size_t tunnel_count;
    tunnel_t tunnels[CORE_TUNNELS_MAX];
    size_t key_count;
    core_key_t keys[CORE_KEYS_MAX];
} core_pdu_t;

#define SCCP_REFERENCE_SET 0x1000000u /* added to a reference, which may itself be 0 */

/* A message of 2G or 3G. Without a GMM message it may still open a connection, or tell the cell. */
typedef struct {
    interface_t interface; /* Gb or Iu; unknown in a device's log */
    octets_t message;
    plmn_t plmn; /* of the cell */
    imsi_t imsi;
    uint32_t tlli;
    uint32_t source_reference;
    uint32_t destination_reference;
} gprs_pdu_t;

#endif
