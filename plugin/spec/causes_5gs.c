/* The 5GMM causes, and what each obliges a UE to do, as of TS 24.501 V19.1.1.
 *
 * The rows are for an integrity protected message on 3GPP access, to a UE that is not also registered over non-3GPP
 * access. spec/reaction.c applies the circumstances.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "spec/causes_5gs.h"

#include "spec/cause_notation.h"

/* clang-format off */
#define INITIAL ATTACH
#define UPDATE TAU
#define DEREGISTRATION DETACH

/* Any Service Reject resets the service request attempt counter (5.6.1.5), so its rows don't name that. */
#define REGISTRATION(...) INITIAL(__VA_ARGS__), UPDATE(__VA_ARGS__)
#define RESETTING(state, status, actions) \
    REGISTRATION(state, status, (actions) | RESET), DEREGISTRATION(state, status, (actions) | RESET), \
    SERVICE(state, status, actions)

#define USIM_REFUSED DEREG(NO_IMSI), EU3, IDS | EPLMNS | DO(USIM_INVALID) | DO(USIM_INVALID_CS)
#define PLMN_FORBIDDEN (IDS | EPLMNS | DO(FORBID_PLMN) | DO(SELECT_PLMN))
#define SNPN_FORBIDDEN RESETTING(DEREG(PLMN_SEARCH), EU3, IDS | DO(FORBID_SNPN) | DO(SELECT_PLMN))
#define OTHER_GATEWAY REGISTRATION(DEREG(ATTEMPTING_TO_ATTACH), EU2, RESET | DO(OTHER_ACCESS_POINT))
#define PROTOCOL_FAULT "The receiver could not decode the message"
#define CHECK_OCTETS "The octets of the refused message, against TS 24.501 8.2"
#define CHECK_ORDER "The messages before this one, for one that was lost, late or repeated"
#define OUT_OF_STEP "The UE and the AMF are out of step"
#define RETURNED "Comes with a 5GSM message that the AMF sends back: "
#define NO_ROW .rel8 = NULL

const cause_t causes_5gs[] = {
    {3, "Illegal UE", "Authentication failed, or the network refuses this identity",
     "The USIM's key against the UDM's, and whether the UDM knows this SUPI",
     .handling = {EVERYWHERE(USIM_REFUSED), AUTHENTICATION(USIM_REFUSED | RESET)}},
    {5, "PEI not accepted", "An emergency registration with an IMEI, where the network wants a USIM",
     "Whether the AMF is set to allow emergency registration without a USIM", NO_ROW},
    {6, "Illegal ME", "The equipment register has this IMEI blocked",
     "This IMEI's entry in the equipment register", .handling = {EVERYWHERE(USIM_REFUSED)}},
    {7, "5GS services not allowed", "The subscription has no packet service, or the UDM doesn't know this SUPI",
     "Whether this SUPI is provisioned for 5GS in the UDM",
     .handling = {EVERYWHERE(DEREG(NO_IMSI), EU3, IDS | DO(USIM_INVALID))}},
    {9, "UE identity cannot be derived by the network",
     "The AMF can't get the context for this 5G-GUTI: a restart, another AMF set or PLMN, or no N26 to LTE",
     "Which node gave out the identity, whether it has restarted, and the link that leads to it",
     .handling = {UPDATE(STATE_DEREGISTERED, EU2, IDS | DO(ATTACH)), SERVICE(STATE_DEREGISTERED, EU2, IDS | DO(ATTACH))}},
    {10, "Implicitly de-registered", "The AMF dropped the context: the UE was silent too long, or the AMF restarted",
     "How long the UE was silent, against T3512, and whether the AMF restarted",
     .handling = {UPDATE(DEREG(NORMAL_SERVICE), KEEP, DO(DELETE_SECURITY_CONTEXT) | DO(ATTACH)),
                  SERVICE(DEREG(NORMAL_SERVICE), KEEP, DO(DELETE_SECURITY_CONTEXT) | DO(ATTACH))}},
    {11, "PLMN not allowed", "No roaming agreement, or the subscription bars roaming",
     "The roaming agreement with the UE's home network, and the PLMNs that the AMF is set to serve",
     .handling = {RESETTING(DEREG(PLMN_SEARCH), EU3, PLMN_FORBIDDEN)}},
    {12, "Tracking area not allowed", "A regional subscription that leaves out this TA",
     "The subscription's forbidden areas, and whether the AMF is set to serve this TAC",
     .handling = {RESETTING(DEREG(LIMITED_SERVICE), EU3, IDS | DO(FORBID_TA_REGIONAL))}},
    {13, "Roaming not allowed in this tracking area", "National roaming that covers other TAs of this PLMN only",
     "The TAs that the roaming agreement covers",
     .handling = {UPDATE(REG(PLMN_SEARCH), EU3,
                         EPLMNS | RESET | DO(FORBID_TA_ROAMING) | DO(REMOVE_TAI) | DO(SELECT_PLMN)),
                  INITIAL(DEREG(LIMITED_SERVICE), EU3, IDS | EPLMNS | RESET | DO(FORBID_TA_ROAMING) | DO(SELECT_PLMN)),
                  SERVICE(REG(PLMN_SEARCH), EU3, DO(FORBID_TA_ROAMING) | DO(REMOVE_TAI) | DO(SELECT_PLMN)),
                  DEREGISTRATION(DEREG(PLMN_SEARCH), EU3,
                                 IDS | EPLMNS | RESET | DO(FORBID_TA_ROAMING) | DO(SELECT_PLMN))}},
    {15, "No suitable cells in tracking area", "No 5G in the subscription or the roaming agreement, or in this TA",
     "The subscription's RAT restrictions, and whether the AMF is set to serve this TAC",
     .handling = {UPDATE(REG(LIMITED_SERVICE), EU3, RESET | DO(FORBID_TA_ROAMING) | DO(REMOVE_TAI) | DO(SEARCH_CELL)),
                  INITIAL(DEREG(LIMITED_SERVICE), EU3, IDS | RESET | DO(FORBID_TA_ROAMING) | DO(SEARCH_CELL)),
                  SERVICE(REG(LIMITED_SERVICE), KEEP, DO(FORBID_TA_ROAMING) | DO(REMOVE_TAI) | DO(SEARCH_CELL)),
                  DEREGISTRATION(DEREG(LIMITED_SERVICE), EU3, IDS | RESET | DO(FORBID_TA_ROAMING) | DO(SEARCH_CELL))}},
    {20, "MAC failure", "The USIM found the network's challenge wrongly signed: its K or OPc differs from the UDM's",
     "K, OP or OPc and the algorithm, in the USIM and in the UDM", NO_ROW},
    {21, "Synch failure", "The challenge's sequence number is out of the USIM's range",
     "If it repeats, whether the UDM takes the AUTS and stores the new SQN", NO_ROW},
    {22, "Congestion", "Overload control in the AMF, service gap control, or operator barring on NB-IoT",
     "The AMF's load and overload control",
     .handling = {UPDATE(REG(ATTEMPTING_TO_UPDATE), EU2, RESET | DO(START_T3346) | DO(TAU)),
                  INITIAL(DEREG(ATTEMPTING_TO_ATTACH), EU2, RESET | DO(START_T3346)),
                  SERVICE(REG(NORMAL_SERVICE), KEEP, DO(START_T3346)),
                  DEREGISTRATION(DEREG(ATTEMPTING_TO_ATTACH), EU2, RESET | DO(START_T3346))},
     .condition = NEEDS_T3346},
    {23, "UE security capabilities mismatch", "The capabilities that the AMF replayed are not the UE's",
     "The capabilities in the Security Mode Command against those in the UE's request", NO_ROW},
    {24, "Security mode rejected, unspecified",
     "The command failed the UE's integrity check, or chose an algorithm or a key that the UE can't use",
     "The command's algorithms and ngKSI, and that both sides use one serving network name", NO_ROW},
    {26, "Non-5G authentication unacceptable",
     "The challenge was not made for 5GS: the separation bit of its authentication management field is 0",
     "That the subscriber's authentication management field has its first bit set, as in 8000", NO_ROW},
    {27, "N1 mode not allowed", "The subscription or the roaming agreement has no 5GS",
     "The core network type restriction of the subscription",
     .handling = {UPDATE(REG(LIMITED_SERVICE), EU3, RESET | DO(DISABLE_N1_MODE)),
                  INITIAL(DEREG(LIMITED_SERVICE), EU3, IDS | RESET | DO(DISABLE_N1_MODE)),
                  SERVICE(REG(LIMITED_SERVICE), EU3, DO(DISABLE_N1_MODE)),
                  DEREGISTRATION(DEREG(LIMITED_SERVICE), EU3, IDS | RESET | DO(DISABLE_N1_MODE))}},
    {28, "Restricted service area", "The subscription's service area leaves out this TA",
     "The service area list of the subscription, and the PCF's policy",
     .handling = {SERVICE(REG(NON_ALLOWED_SERVICE), KEEP, DO(TAU))}},
    {31, "Redirection to EPC required", "The operator steers this IoT device to its 4G core",
     "The operator's steering policy, and whether the device can reach the EPC here",
     .handling = {UPDATE(REG(LIMITED_SERVICE), EU3, RESET | DO(DISABLE_N1_MODE)),
                  INITIAL(DEREG(NO_CELL_AVAILABLE), EU3, IDS | RESET | DO(DISABLE_N1_MODE)),
                  SERVICE(REG(LIMITED_SERVICE), EU3, DO(DISABLE_N1_MODE))},
     .condition = NEEDS_CIOT_AND_S1},
    {36, "IAB-node operation not authorized", "A relay node without the subscription for it",
     "The IAB authorization in the subscription",
     .handling = {RESETTING(DEREG(PLMN_SEARCH), EU3, PLMN_FORBIDDEN)}, .condition = NEEDS_IAB_NODE},
    {43, "LADN not available", "The UE is outside the area of this local data network",
     "The LADN's service area against the UE's TA", NO_ROW},
    {62, "No network slices available",
     "None of the slices asked for, or subscribed to, is served here: compare SST and SD in the UE, gNB, AMF and UDM",
     "The slices that the UE asks for, against the subscription and those of the AMF and the gNB",
     .handling = {UPDATE(REG(ATTEMPTING_TO_UPDATE), EU2, RESET | DO(AVOID_SLICES)),
                  INITIAL(STATE_DEREGISTERED, EU2, RESET | DO(AVOID_SLICES)),
                  DEREGISTRATION(STATE_DEREGISTERED, EU2, RESET | DO(AVOID_SLICES))}},
    {65, "Maximum number of PDU sessions reached", RETURNED "the UE has all the sessions that the PLMN allows",
     "The UE's PDU sessions against the AMF's limit", NO_ROW},
    {67, "Insufficient resources for specific slice and DNN", RETURNED "this DNN is congested in this slice",
     "The congestion control for this slice and DNN", NO_ROW},
    {69, "Insufficient resources for specific slice", RETURNED "this slice is congested or full",
     "The congestion control and the quota of this slice", NO_ROW},
    {71, "ngKSI already in use", "The AMF chose an ngKSI that the UE already has, and must pick another",
     "Why the AMF chose an ngKSI that the UE still has in use", NO_ROW},
    {72, "Non-3GPP access to 5GCN not allowed", "The subscription bars access over Wi-Fi or wireline",
     "The access restrictions of the subscription",
     .handling = {RESETTING(STATE_DEREGISTERED, EU3, IDS | DO(DISABLE_N1_MODE))}, .condition = NEEDS_NON_3GPP},
    {73, "Serving network not authorized", "The home network refuses to authenticate for this serving network",
     "Whether the home network's AUSF accepts this serving network name",
     .handling = {REGISTRATION(DEREG(PLMN_SEARCH), EU3, PLMN_FORBIDDEN | RESET),
                  SERVICE(DEREG(PLMN_SEARCH), EU3, PLMN_FORBIDDEN)}},
    {74, "Temporarily not authorized for this SNPN", "The subscription doesn't cover this private network at present",
     "The UE's credentials for this SNPN",
     .handling = {SNPN_FORBIDDEN}, .condition = NEEDS_SNPN},
    {75, "Permanently not authorized for this SNPN", "The subscription doesn't cover this private network",
     "The UE's credentials for this SNPN",
     .handling = {SNPN_FORBIDDEN}, .condition = NEEDS_SNPN},
    {76, "Not authorized for this CAG or authorized for CAG cells only",
     "The UE is no member of this closed cell's group, or may use closed cells only",
     "The subscription's CAG information against the cell's CAG identities",
     .handling = {UPDATE(STATE_REGISTERED, EU3, RESET | DO(UPDATE_CAG_LIST) | DO(SEARCH_CELL)),
                  INITIAL(STATE_DEREGISTERED, EU3, RESET | DO(UPDATE_CAG_LIST) | DO(SEARCH_CELL)),
                  SERVICE(STATE_REGISTERED, EU3, DO(UPDATE_CAG_LIST) | DO(SEARCH_CELL)),
                  DEREGISTRATION(STATE_DEREGISTERED, EU3, RESET | DO(UPDATE_CAG_LIST) | DO(SEARCH_CELL))}},
    {77, "Wireline access area not allowed", "The residential gateway is on a line that its subscription leaves out",
     "The wireline areas of the subscription",
     .handling = {RESETTING(STATE_DEREGISTERED, EU3, IDS | DO(OTHER_ACCESS_POINT))}, .condition = NEEDS_NON_3GPP},
    {78, "PLMN not allowed to operate at the present UE location", "A satellite cell reaches beyond its licence area",
     "The UE's reported location against the countries that this PLMN may serve",
     .handling = {RESETTING(DEREG(PLMN_SEARCH), EU3, IDS | EPLMNS | DO(FORBID_PLMN_HERE) | DO(SELECT_PLMN))},
     .condition = NEEDS_SATELLITE},
    {79, "UAS services not allowed", "A drone without the subscription for it",
     "The aerial subscription, and the UAS authorization",
     .handling = {UPDATE(REG(ATTEMPTING_TO_UPDATE), EU2, RESET | DO(NO_UAS)),
                  INITIAL(STATE_DEREGISTERED, EU2, RESET | DO(NO_UAS)),
                  DEREGISTRATION(STATE_DEREGISTERED, EU2, RESET | DO(NO_UAS))},
     .condition = NEEDS_UAS},
    {80, "Disaster roaming for the determined PLMN with disaster condition not allowed",
     "This network takes no disaster roamers from the UE's PLMN",
     "The disaster roaming agreement with the UE's PLMN",
     .handling = {UPDATE(REG(PLMN_SEARCH), EU2, RESET | DO(NO_DISASTER_ROAMING) | DO(SELECT_PLMN)),
                  INITIAL(DEREG(PLMN_SEARCH), EU2, IDS | RESET | DO(NO_DISASTER_ROAMING) | DO(SELECT_PLMN))},
     .condition = NEEDS_DISASTER_ROAMING},
    {81, "Selected N3IWF is not compatible with the allowed NSSAI", "This gateway serves other slices",
     "The slices of this N3IWF against the allowed NSSAI",
     .handling = {OTHER_GATEWAY}, .condition = NEEDS_NON_3GPP},
    {82, "Selected TNGF is not compatible with the allowed NSSAI", "This gateway serves other slices",
     "The slices of this TNGF against the allowed NSSAI",
     .handling = {OTHER_GATEWAY}, .condition = NEEDS_NON_3GPP},
    {90, "Payload was not forwarded", RETURNED "it found no SMF, or the SMF didn't answer",
     "Whether the AMF can find and reach an SMF for this DNN and slice", NO_ROW},
    {91, "DNN not supported or not subscribed in the slice",
     RETURNED "compare the DNN and the slice with the subscription and with the SMF's profile",
     "The DNN and slice that the UE asks for, against the subscription and the SMFs", NO_ROW},
    {92, "Insufficient user-plane resources for the PDU session", "The UPF can't take this session",
     "The load of the UPF", NO_ROW},
    {93, "Onboarding services terminated", "The time for fetching the credentials of an SNPN is over",
     "Whether the UE's onboarding has finished",
     .handling = {DEREGISTRATION(DEREG(PLMN_SEARCH), KEEP, DO(SELECT_PLMN))}},
    {94, "User plane positioning not authorized", "The subscription has no positioning over the user plane",
     "The location services of the subscription", NO_ROW},
    {95, "Semantically incorrect message", PROTOCOL_FAULT,
     CHECK_OCTETS, .protocol_error = true},
    {96, "Invalid mandatory information", PROTOCOL_FAULT,
     CHECK_OCTETS, .protocol_error = true},
    {97, "Message type non-existent or not implemented", "The AMF lacks this procedure",
     "The release and the features of the receiver", .protocol_error = true},
    {98, "Message type not compatible with the protocol state", OUT_OF_STEP,
     CHECK_ORDER, NO_ROW},
    {99, "Information element non-existent or not implemented", PROTOCOL_FAULT,
     CHECK_OCTETS, .protocol_error = true},
    {100, "Conditional IE error", PROTOCOL_FAULT,
     CHECK_OCTETS, NO_ROW},
    {101, "Message not compatible with the protocol state", OUT_OF_STEP,
     CHECK_ORDER, NO_ROW},
    {111, "Protocol error, unspecified", "Whatever the AMF has no better cause for",
     "The sender's log", .protocol_error = true},
};

static const cause_t undefined =
    {111, "Undefined, handled as #111", "A later release, or a fault in the AMF",
     "The release of the sender", .protocol_error = true};

const handling_t abnormal_handling_5gs[REFUSAL_COUNT] = {
    UPDATE(REG(ATTEMPTING_TO_UPDATE), EU2, DO(RETRY)),
    INITIAL(DEREG(ATTEMPTING_TO_ATTACH), KEEP, DO(RETRY)),
    SERVICE(REG(NORMAL_SERVICE), KEEP, DO(ABORT)),
    DEREGISTRATION(STATE_DEREGISTERED, EU2, IDS | EPLMNS | DO(START_T3402)),
};
/* clang-format on */

const size_t cause_count_5gs = G_N_ELEMENTS(causes_5gs);

const cause_t *
cause_in(system_t system, unsigned number)
{
    if (system != SYSTEM_5GS)
        return cause_find(number);
    for (size_t i = 0; i < cause_count_5gs; i++) {
        if (causes_5gs[i].number == number)
            return &causes_5gs[i];
    }
    return &undefined;
}

const char *
clause_in_5gs(refusal_t refusal, bool abnormal)
{
    static const char *const clauses[REFUSAL_COUNT][2] = {
        [REFUSAL_TAU] = {"TS 24.501 5.5.1.3.5", "TS 24.501 5.5.1.3.7 d"},
        [REFUSAL_ATTACH] = {"TS 24.501 5.5.1.2.5", "TS 24.501 5.5.1.2.7 d"},
        [REFUSAL_SERVICE] = {"TS 24.501 5.6.1.5", "TS 24.501 5.6.1.7 i"},
        [REFUSAL_DETACH] = {"TS 24.501 5.5.2.3.2", "TS 24.501 5.5.2.3.4 b"},
        [REFUSAL_AUTHENTICATION] = {"TS 24.501 5.4.1.3.5", "TS 24.501 5.4.1.3.5"},
    };

    return clauses[refusal][abnormal];
}

/* Each cause's clause says so, in TS 24.301 and in TS 24.501. The two systems also share the USIM's validity (TS 24.501
 * 5.1.5), the forbidden PLMNs (5.3.13A) and T3346, while each has its own forbidden TAs. */
action_set_t
actions_in_other_system(const cause_t *cause, action_set_t actions)
{
    action_set_t shared = IDS | EPLMNS | RESET | DO(USIM_INVALID) | DO(FORBID_PLMN) | DO(START_T3346);

    if (cause->condition == NEEDS_SNPN || cause->condition == NEEDS_NON_3GPP)
        return 0;
    /* For most rejects with these two, the clause leaves the other system's identities alone. */
    if (cause->condition == NEEDS_SATELLITE || cause->condition == NEEDS_DISASTER_ROAMING)
        shared &= ~IDS;
    return actions & shared;
}
