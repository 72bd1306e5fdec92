/* The EMM causes, and what each obliges a UE to do, as of TS 24.301 V19.6.0.
 *
 * The rows are for an integrity protected message. spec/reaction.c applies the circumstances.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "spec/causes.h"

#include "spec/cause_notation.h"

/* clang-format off */
#define GU3_DELETED "GU3; P-TMSI, its signature, RAI and GPRS key number deleted"
#define GU3_DELETED_RESET GU3_DELETED "; RAU attempt counter reset"
#define GU3_RESET "GU3; RAU attempt counter reset"
#define U3_DELETED "U3; TMSI, LAI and key number deleted"
#define U3_DELETED_RESET U3_DELETED "; LU attempt counter reset"
#define U3_RESET "U3; LU attempt counter reset"
#define U2_ATTACHED "U2; still attached for non-EPS services"
#define REL8_ABNORMAL "an abnormal case"

#define USIM_REFUSED DEREG(NO_IMSI), EU3, IDS | EPLMNS | DO(USIM_INVALID) | DO(USIM_INVALID_CS)
#define AS_ILLEGAL_UE .gmm = GU3_DELETED, .mm_normal = U3_DELETED, .mm_combined = U3_DELETED
#define ILLEGAL .handling = {EVERYWHERE(USIM_REFUSED)}, AS_ILLEGAL_UE
#define PLMN_FORBIDDEN DEREG(PLMN_SEARCH), EU3, IDS | EPLMNS | RESET | DO(FORBID_PLMN) | DO(SELECT_PLMN)
#define AS_PLMN_NOT_ALLOWED .gmm = GU3_DELETED_RESET, .mm_normal = U3_DELETED_RESET, .mm_combined = U3_DELETED_RESET
#define GPRS_FORBIDDEN DEREG(PLMN_SEARCH), EU3, IDS | EPLMNS | RESET | DO(FORBID_PLMN_GPRS) | DO(SELECT_PLMN)
#define SEVERE DEREG(PLMN_SEARCH), EU2, IDS | EPLMNS | DO(SELECT_PLMN)
#define PROTOCOL_FAULT "The receiver could not decode the message"
#define CHECK_OCTETS "The octets of the refused message, against TS 24.301 8.2"
#define CHECK_ORDER "The messages before this one, for one that was lost, late or repeated"

const cause_t causes[] = {
    {2, "IMSI unknown in HSS", "The subscription has no CS service, or the VLR doesn't know it",
     "The subscription's network access mode in the HSS, and the VLR's answer on SGs",
     .handling = {DETACH(STATE_UNKNOWN, KEEP, DO(USIM_INVALID_CS)),
                  EPS_ONLY(REG(NORMAL_SERVICE), EU1, RESET | DO(USIM_INVALID_CS))}},
    {3, "Illegal UE", "Authentication failed, or the network refuses this identity",
     "The USIM's key against the HSS's, and whether the HSS knows this IMSI",
     .handling = {EVERYWHERE(USIM_REFUSED), AUTHENTICATION(USIM_REFUSED | RESET)}, AS_ILLEGAL_UE,
     .rel8 = "EMM-DEREGISTERED with no substate, and no T3245"},
    {5, "IMEI not accepted", "An emergency attach with an IMEI, where the network wants a USIM",
     "Whether the MME is set to allow emergency attach without a USIM", .rel8 = NULL},
    {6, "Illegal ME", "The equipment register has this IMEI blocked",
     "This IMEI's entry in the equipment register, and its answer on S13", ILLEGAL,
     .rel8 = "EMM-DEREGISTERED with no substate, and no T3245"},
    {7, "EPS services not allowed", "The subscription has no packet service",
     "Whether the subscription in the HSS includes EPS, and the HSS's answer on S6a",
     .handling = {EVERYWHERE(STATE_DEREGISTERED, EU3, IDS | DO(USIM_INVALID))},
     .if_cs_ps = DO(LEAVE_EUTRAN),
     .gmm = GU3_DELETED, .mm_normal = "after a periodic TAU: " U2_ATTACHED, .mm_combined = U2_ATTACHED,
     .rel8 = "also deletes the equivalent PLMNs"},
    {8, "EPS services and non-EPS services not allowed", "The HSS doesn't know this IMSI, or it is barred",
     "Whether this IMSI is provisioned in the HSS and not barred, and the HSS's answer on S6a", ILLEGAL,
     .rel8 = "an abnormal case unless the TAU is combined"},
    {9, "UE identity cannot be derived by the network",
     "The MME has no context for this identity and can't get it: a restart, another pool or PLMN, or no "
     "link to the old node",
     "Which node gave out the GUTI, whether it has restarted, and the link and DNS entry that lead to it",
     .handling = {TAU(DEREG(NORMAL_SERVICE), EU2, IDS | DO(ATTACH)),
                  SERVICE(DEREG(NORMAL_SERVICE), EU2, IDS | DO(ATTACH))},
     .gmm = "GU2; P-TMSI, its signature, RAI and GPRS key number deleted", .mm_combined = U2_ATTACHED,
     .rel8 = "also deletes the equivalent PLMNs; EMM-DEREGISTERED with no substate"},
    {10, "Implicitly detached", "The MME dropped the context: the UE was silent too long, or the MME restarted",
     "How long the UE was silent, against T3412 and the MME's implicit detach timer, and whether the MME restarted",
     .handling = {TAU(DEREG(NORMAL_SERVICE), KEEP, DO(DELETE_SECURITY_CONTEXT) | DO(ATTACH)),
                  SERVICE(DEREG(NORMAL_SERVICE), KEEP, DO(DELETE_SECURITY_CONTEXT) | DO(ATTACH))},
     .gmm = "deregistered", .mm_normal = "after a periodic TAU: detached for non-EPS services too",
     .mm_combined = "U2; detached for non-EPS services too",
     .rel8 = "also deletes the equivalent PLMNs, and stays attached for non-EPS services"},
    {11, "PLMN not allowed", "No roaming agreement, or the subscription bars roaming",
     "The roaming agreement with the UE's home network, and the subscription's roaming restrictions",
     .handling = {EVERYWHERE(PLMN_FORBIDDEN)}, AS_PLMN_NOT_ALLOWED},
    {12, "Tracking area not allowed", "A regional subscription that leaves out this TA",
     "The subscription's regional zone codes, and whether the MME is set to serve this TAC",
     .handling = {EVERYWHERE(DEREG(LIMITED_SERVICE), EU3, IDS | RESET | DO(FORBID_TA_REGIONAL))},
     .gmm = GU3_DELETED_RESET, .mm_combined = U3_DELETED_RESET},
    {13, "Roaming not allowed in this tracking area", "National roaming that covers other TAs of this PLMN only",
     "The TAs that the roaming agreement covers",
     .handling = {TAU(REG(PLMN_SEARCH), EU3,
                      EPLMNS | RESET | DO(FORBID_TA_ROAMING) | DO(REMOVE_TAI) | DO(SELECT_PLMN)),
                  ATTACH(DEREG(LIMITED_SERVICE), EU3, IDS | EPLMNS | RESET | DO(FORBID_TA_ROAMING) | DO(SELECT_PLMN)),
                  SERVICE(REG(PLMN_SEARCH), EU3, DO(FORBID_TA_ROAMING) | DO(REMOVE_TAI) | DO(SELECT_PLMN)),
                  DETACH(DEREG(PLMN_SEARCH), EU3, IDS | EPLMNS | RESET | DO(FORBID_TA_ROAMING) | DO(SELECT_PLMN))},
     .if_normal = DO(TAU), .if_combined = DO(TAU_IMSI_ATTACH), .gmm = GU3_RESET, .mm_combined = U3_RESET},
    {14, "EPS services not allowed in this PLMN", "The roaming agreement covers CS service but no data",
     "Whether the roaming agreement and the subscription cover packet service in this PLMN",
     .handling = {TAU(GPRS_FORBIDDEN), ATTACH(GPRS_FORBIDDEN), DETACH(GPRS_FORBIDDEN)},
     .gmm = GU3_DELETED_RESET, .mm_normal = "after a periodic TAU: " U2_ATTACHED, .mm_combined = U2_ATTACHED,
     .rel8 = "always keeps the equivalent PLMNs"},
    {15, "No suitable cells in tracking area", "No LTE in the subscription or the roaming agreement, or in this TA",
     "The subscription's access restrictions, the LTE roaming agreement, and whether the MME is set to serve this TAC",
     .handling = {TAU(REG(LIMITED_SERVICE), EU3, RESET | DO(FORBID_TA_ROAMING) | DO(REMOVE_TAI) | DO(SEARCH_CELL)),
                  ATTACH(DEREG(LIMITED_SERVICE), EU3, IDS | RESET | DO(FORBID_TA_ROAMING) | DO(SEARCH_CELL)),
                  SERVICE(REG(LIMITED_SERVICE), KEEP, DO(FORBID_TA_ROAMING) | DO(REMOVE_TAI) | DO(SEARCH_CELL)),
                  DETACH(DEREG(LIMITED_SERVICE), EU3, IDS | RESET | DO(FORBID_TA_ROAMING) | DO(SEARCH_CELL))},
     .if_normal = DO(TAU), .if_combined = DO(TAU_IMSI_ATTACH), .gmm = GU3_RESET, .mm_combined = U3_RESET,
     .rel8 = "searches the same PLMN only"},
    {16, "MSC temporarily not reachable", "The SGs link is down, or the VLR didn't answer",
     "The SGs association, and the VLR that this TA is mapped to", .rel8 = NULL},
    {17, "Network failure", "A node behind the MME failed or didn't answer: HSS, gateway, DNS or VLR",
     "The MME's log, and the answers on S6a and S11", .rel8 = NULL},
    {18, "CS domain not available", "The network has no SGs, so neither CS fallback nor SMS over it",
     "Whether the MME has SGs for this TA; if it is not meant to, the UE's voice and SMS settings",
     .handling = {SERVICE(REG(NORMAL_SERVICE), KEEP, DO(NO_CSFB)),
                  EPS_ONLY(REG(NORMAL_SERVICE), EU1, RESET | DO(NO_COMBINED))}},
    {19, "ESM failure", "The default bearer could not be set up, and the ESM cause says why",
     "The ESM cause, and the UE's APN settings against the subscription", .rel8 = NULL},
    {20, "MAC failure", "The USIM found the network's challenge wrongly signed: its K or OPc differs from the HSS's",
     "K, OP or OPc and the algorithm, in the USIM and in the HSS", .rel8 = NULL},
    {21, "Synch failure",
     "The challenge's sequence number is out of the USIM's range, which one resynchronisation mends",
     "If it repeats, whether the HSS takes the AUTS and stores the new SQN", .rel8 = NULL},
    {22, "Congestion", "Overload control in the MME, service gap control, or operator barring on NB-IoT",
     "The MME's load and overload control, and whether the UE marks its requests as low priority",
     .handling = {TAU(REG(ATTEMPTING_TO_UPDATE), EU2, RESET | DO(START_T3346) | DO(TAU)),
                  ATTACH(DEREG(ATTEMPTING_TO_ATTACH), EU2, RESET | DO(START_T3346)),
                  SERVICE(REG(NORMAL_SERVICE), KEEP, DO(START_T3346)),
                  EPS_ONLY(REG(ATTEMPTING_TO_UPDATE_MM), EU1,
                           DO(MAX_ATTEMPT_COUNTER) | DO(START_T3402) | DO(TAU_IMSI_ATTACH))},
     .condition = NEEDS_T3346, .gmm = "GU2; RAU attempt counter reset",
     .rel8 = "an abnormal case: there is no T3346 before Release 10"},
    {23, "UE security capabilities mismatch",
     "The security capabilities that the MME replayed are not those that the UE sent",
     "The capabilities in the Security Mode Command against those in the UE's request", .rel8 = NULL},
    {24, "Security mode rejected, unspecified",
     "The command failed the UE's integrity check, or chose an algorithm or a key that the UE can't use",
     "The command's algorithms and eKSI, and that both sides derive KASME with the same PLMN", .rel8 = NULL},
    {25, "Not authorized for this CSG", "The UE is no member of this closed cell's group, or no longer",
     "The subscription's CSG list and its expiry dates, against the cell's CSG identity",
     .handling = {TAU(REG(LIMITED_SERVICE), EU3, RESET | DO(REMOVE_CSG) | DO(SEARCH_CELL)),
                  ATTACH(DEREG(LIMITED_SERVICE), EU3, RESET | DO(REMOVE_CSG) | DO(SEARCH_CELL)),
                  SERVICE(REG(LIMITED_SERVICE), EU3, DO(REMOVE_CSG) | DO(SEARCH_CELL)),
                  DETACH(DEREG(LIMITED_SERVICE), EU3, RESET | DO(REMOVE_CSG) | DO(SEARCH_CELL))},
     .if_combined = DO(TAU_IMSI_ATTACH), .condition = NEEDS_CSG_CELL, .gmm = GU3_RESET, .mm_combined = U3_RESET,
     .rel8 = "applies in any cell, protected or not, and searches the same PLMN only"},
    {26, "Non-EPS authentication unacceptable",
     "The challenge was not made for EPS: the separation bit of its authentication management field is 0",
     "That the subscriber's authentication management field in the HSS has its first bit set, as in 8000",
     .rel8 = NULL},
    {31, "Redirection to 5GCN required", "The operator steers this IoT device to its 5G core",
     "The operator's steering policy, and whether the device can reach the 5G core here",
     .handling = {TAU(REG(LIMITED_SERVICE), EU3, RESET | DO(DISABLE_EUTRA)),
                  ATTACH(DEREG(NO_CELL_AVAILABLE), EU3, IDS | RESET | DO(DISABLE_EUTRA)),
                  SERVICE(REG(LIMITED_SERVICE), EU3, RESET | DO(DISABLE_EUTRA))},
     .condition = NEEDS_CIOT_AND_N1, .rel8 = REL8_ABNORMAL},
    {35, "Requested service option not authorized in this PLMN", "The subscription bars this service here",
     "The services that the subscription and the roaming agreement allow in this PLMN",
     .handling = {TAU(PLMN_FORBIDDEN), ATTACH(PLMN_FORBIDDEN), SERVICE(PLMN_FORBIDDEN)}, AS_PLMN_NOT_ALLOWED,
     .rel8 = REL8_ABNORMAL},
    {36, "IAB-node operation not authorized", "A relay node without the subscription for it",
     "The IAB authorization in the subscription",
     .handling = {TAU(PLMN_FORBIDDEN), ATTACH(PLMN_FORBIDDEN), SERVICE(PLMN_FORBIDDEN),
                  DETACH(DEREG(PLMN_SEARCH), EU3, IDS | EPLMNS | DO(FORBID_PLMN) | DO(SELECT_PLMN))},
     .rel8 = REL8_ABNORMAL},
    {39, "CS service temporarily not available", "The CS side is congested or down for now",
     "The state and load of the MSC, and CS barring in the MME",
     .handling = {SERVICE(REG(NORMAL_SERVICE), KEEP, DO(START_T3442))}},
    {40, "No EPS bearer context activated", "No bearer is left, often after a return from 2G or 3G with no PDP context",
     "The EPS bearer context status in the request against the MME's bearers, and what ended the last of them",
     .handling = {TAU(DEREG(NORMAL_SERVICE), KEEP, DO(DEACTIVATE_BEARERS) | DO(ATTACH)),
                  SERVICE(DEREG(NORMAL_SERVICE), KEEP, DO(DELETE_SECURITY_CONTEXT) | DO(ATTACH))},
     .gmm = "deregistered", .mm_combined = U2_ATTACHED,
     .rel8 = "also deletes the equivalent PLMNs; an abnormal case in a combined TAU"},
    {42, "Severe network failure", "A failure that will last, often a lost link to the HSS",
     "The MME's link to the HSS, and its alarms",
     .handling = {TAU(SEVERE | DO(MAX_ATTEMPT_COUNTER) | DO(DISABLE_EUTRA)),
                  ATTACH(SEVERE | DO(MAX_ATTEMPT_COUNTER) | DO(DISABLE_EUTRA)),
                  SERVICE(SEVERE | DO(AVOID_EUTRA_IN_PLMN))},
     .gmm = "deregistered, GU2; P-TMSI, its signature, RAI and GPRS key number deleted",
     .mm_combined = "U2; TMSI, LAI and key number deleted", .rel8 = REL8_ABNORMAL},
    {78, "PLMN not allowed to operate at the present UE location", "A satellite cell reaches beyond its licence area",
     "The UE's reported location against the countries that this PLMN may serve",
     .handling = {EVERYWHERE(DEREG(PLMN_SEARCH), EU3, IDS | EPLMNS | RESET | DO(FORBID_PLMN_HERE) | DO(SELECT_PLMN))},
     .not_in_combined = true, .condition = NEEDS_SATELLITE, .rel8 = REL8_ABNORMAL},
    {80, "Disaster roaming for the determined PLMN with disaster condition not allowed",
     "This network takes no disaster roamers from the UE's PLMN",
     "The disaster roaming agreement with the UE's PLMN",
     .handling = {TAU(DEREG(PLMN_SEARCH), EU2, IDS | RESET | DO(NO_DISASTER_ROAMING) | DO(SELECT_PLMN)),
                  ATTACH(DEREG(PLMN_SEARCH), EU2, IDS | RESET | DO(NO_DISASTER_ROAMING) | DO(SELECT_PLMN))},
     .not_in_combined = true, .condition = NEEDS_DISASTER_ROAMING, .rel8 = REL8_ABNORMAL},
    {83, "Procedure cannot be completed due to unavailable feeder link while MME is operating in S&F mode",
     "A store-and-forward satellite is out of reach of the ground",
     "When the feeder link is next available",
     .handling = {TAU(REG(ATTEMPTING_TO_UPDATE), EU2, RESET | DO(START_T3452)),
                  ATTACH(DEREG(ATTEMPTING_TO_ATTACH), EU2, RESET | DO(START_T3452)),
                  SERVICE(REG(NORMAL_SERVICE), KEEP, DO(START_T3452))},
     .not_in_combined = true, .condition = NEEDS_STORE_AND_FORWARD, .rel8 = REL8_ABNORMAL},
    {95, "Semantically incorrect message", PROTOCOL_FAULT, CHECK_OCTETS, .protocol_error = true},
    {96, "Invalid mandatory information", PROTOCOL_FAULT, CHECK_OCTETS, .protocol_error = true},
    {97, "Message type non-existent or not implemented", "The receiver lacks this procedure",
     "The release and the features of the receiver", .protocol_error = true},
    {98, "Message type not compatible with the protocol state", "The UE and the MME are out of step",
     CHECK_ORDER, .rel8 = NULL},
    {99, "Information element non-existent or not implemented", PROTOCOL_FAULT, CHECK_OCTETS, .protocol_error = true},
    {100, "Conditional IE error", PROTOCOL_FAULT, CHECK_OCTETS, .rel8 = NULL},
    {101, "Message not compatible with the protocol state", "The UE and the MME are out of step",
     CHECK_ORDER, .rel8 = NULL},
    {111, "Protocol error, unspecified", "The sender has no better cause for a fault that it found",
     "The sender's log", .protocol_error = true},
};

static const cause_t undefined = {111, "Undefined, handled as #111", "A later release, or a fault in the sender",
    "The release of the sender", .protocol_error = true};

const handling_t abnormal_handling[REFUSAL_COUNT] = {
    TAU(REG(ATTEMPTING_TO_UPDATE), EU2, DO(RETRY)),
    ATTACH(DEREG(ATTEMPTING_TO_ATTACH), KEEP, DO(RETRY)),
    SERVICE(REG(NORMAL_SERVICE), KEEP, DO(ABORT)),
    DETACH(DEREG(ATTEMPTING_TO_ATTACH), EU2, IDS | EPLMNS | DO(START_T3402)),
    EPS_ONLY(REG(ATTEMPTING_TO_UPDATE_MM), EU1, DO(RETRY) | DO(TAU_IMSI_ATTACH)),
};

/* 5.5.1.2.6 and 5.5.3.2.6 */
const handling_t fifth_failure_handling[REFUSAL_COUNT] = {
    TAU(REG(ATTEMPTING_TO_UPDATE), EU2, EPLMNS),
    ATTACH(DEREG(ATTEMPTING_TO_ATTACH), EU2, IDS | EPLMNS),
};
/* clang-format on */

const size_t cause_count = G_N_ELEMENTS(causes);

const cause_t *
cause_find(unsigned number)
{
    for (size_t i = 0; i < cause_count; i++) {
        if (causes[i].number == number)
            return &causes[i];
    }
    return &undefined;
}

condition_t
cause_condition(const cause_t *cause, refusal_t refusal)
{
    if (refusal == REFUSAL_EPS_ONLY || !cause->handling[refusal].actions)
        return NEEDS_NOTHING;
    if (refusal == REFUSAL_DETACH && cause->condition == NEEDS_CSG_CELL) /* 5.5.2.3.2 */
        return NEEDS_NOTHING;
    if (refusal == REFUSAL_SERVICE &&
        (cause->condition == NEEDS_CIOT_AND_N1 || cause->condition == NEEDS_CIOT_AND_S1)) /* 5.6.1.5 */
        return NEEDS_CIOT;
    return cause->condition;
}

bool
cause_is_abnormal_in_release_8(const cause_t *cause, bool is_tau, tri_t combined)
{
    return cause->number == CAUSE_CONGESTION || (is_tau && cause->number == CAUSE_NO_SERVICES && combined != TRI_YES) ||
           (is_tau && cause->number == CAUSE_NO_BEARER && combined != TRI_NO);
}

const char *
condition_text(condition_t condition)
{
    static const char *const texts[] = {
        [NEEDS_T3346] = "the message gives a T3346 that is neither zero nor deactivated",
        [NEEDS_CSG_CELL] = "the cell is a CSG cell, or the message is a Detach Request",
        [NEEDS_CIOT] = "the UE supports CIoT optimizations",
        [NEEDS_CIOT_AND_N1] = "the UE supports CIoT optimizations and, for an attach or TAU, N1 mode",
        [NEEDS_SATELLITE] = "the cell is a satellite cell",
        [NEEDS_DISASTER_ROAMING] = "the request was for disaster roaming",
        [NEEDS_STORE_AND_FORWARD] = "the UE and its satellite cell support store and forward",
        [NEEDS_CIOT_AND_S1] = "the UE supports CIoT optimizations and, for a mobility update, S1 mode",
        [NEEDS_IAB_NODE] = "the UE is an IAB-node",
        [NEEDS_SNPN] = "the cell belongs to a stand-alone non-public network (SNPN)",
        [NEEDS_NON_3GPP] = "it concerns non-3GPP access",
        [NEEDS_UAS] = "the UE asked for UAS services",
    };

    return texts[condition];
}
