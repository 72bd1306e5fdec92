/* Why a PDU session or a network slice was refused (TS 24.501 9.11.4.2, 9.11.3.46, 9.11.3.75).
 *
 * The duties are those of 6.4.1.4 and 5.5.1.2.5.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "spec/sessions_5gs.h"

/* clang-format off */
#define BACK_OFF "Ask for this DNN again only after the back-off timer, if the message gives one"
#define OTHER_TYPE "Ask for this DNN again only with that session type"
#define OUT_OF_STEP "The UE and the SMF are out of step"
#define FAULTY_QOS "A fault in the QoS rules or flow descriptions that the other side sent"
#define FAULTY_FILTER "A fault in the packet filters that the other side sent"
#define PROTOCOL_FAULT "The receiver could not decode the message: compare its octets with 8.3"

const refusal_cause_t causes_5gsm[] = {
    {8, "Operator determined barring", "The operator has barred this subscriber's data service", BACK_OFF},
    {26, "Insufficient resources", "The DNN is congested, or the SMF has no address or UPF left for it",
     "Ask for this DNN again only after T3396, if the message gives it"},
    {27, "Missing or unknown DNN", "The DNN in the UE is not the one in the subscription or in the SMF", BACK_OFF},
    {28, "Unknown PDU session type", "The DNN doesn't offer the session type that the UE asked for",
     "Ask for this DNN again only with another session type"},
    {29, "User authentication or authorization failed", "The data network refused the UE's credentials", BACK_OFF},
    {31, "Request rejected, unspecified", "Whatever the SMF has no better cause for", BACK_OFF},
    {32, "Service option not supported", "The network lacks what the UE asked for", BACK_OFF},
    {33, "Requested service option not subscribed", "The subscription lacks this DNN or slice", BACK_OFF},
    {35, "PTI already in use", "The UE reused the identity of a transaction that is still open", BACK_OFF},
    {36, "Regular deactivation", "The session is no longer needed", NULL},
    {37, "5GS QoS not accepted", "The network can't give the QoS that the UE asked for", BACK_OFF},
    {38, "Network failure", "A node behind the SMF failed or didn't answer: UPF, PCF or UDM", BACK_OFF},
    {39, "Reactivation requested", "The network wants to move the session to another SMF or UPF", NULL},
    {41, "Semantic error in the TFT operation", FAULTY_FILTER, NULL},
    {42, "Syntactical error in the TFT operation", FAULTY_FILTER, NULL},
    {43, "Invalid PDU session identity", "The receiver has no such session, or the value is reserved", BACK_OFF},
    {44, "Semantic errors in packet filter(s)", FAULTY_FILTER, NULL},
    {45, "Syntactical error in packet filter(s)", FAULTY_FILTER, NULL},
    {46, "Out of LADN service area", "The UE is outside the area of this local data network",
     "Ask for this DNN again only inside its area"},
    {47, "PTI mismatch", OUT_OF_STEP, NULL},
    {50, "PDU session type IPv4 only allowed", "The subscription or the DNN has no IPv6", OTHER_TYPE},
    {51, "PDU session type IPv6 only allowed", "The subscription or the DNN has no IPv4", OTHER_TYPE},
    {54, "PDU session does not exist", "The UE tried to bring along a session that the network doesn't know", NULL},
    {57, "PDU session type IPv4v6 only allowed", "The DNN takes dual-stack sessions only", OTHER_TYPE},
    {58, "PDU session type Unstructured only allowed", "The DNN carries no IP or Ethernet", OTHER_TYPE},
    {59, "Unsupported 5QI value", "The network lacks the 5QI that the UE asked for", NULL},
    {61, "PDU session type Ethernet only allowed", "The DNN carries Ethernet only", OTHER_TYPE},
    {67, "Insufficient resources for specific slice and DNN", "This DNN is congested in this slice",
     "Ask for this DNN in this slice again only after T3584, if the message gives it"},
    {68, "Not supported SSC mode", "The subscription or the DNN lacks the session continuity mode asked for",
     "Ask for this DNN again only with another SSC mode, or with none"},
    {69, "Insufficient resources for specific slice", "This slice is congested or full",
     "Ask for this slice again only after T3585, if the message gives it"},
    {70, "Missing or unknown DNN in a slice", "The DNN exists, but not in this slice", BACK_OFF},
    {81, "Invalid PTI value", "The transaction identity is unassigned or reserved", NULL},
    {82, "Maximum data rate per UE for user-plane integrity protection is too low",
     "The DNN demands integrity protection at a rate that the UE can't give", BACK_OFF},
    {83, "Semantic error in the QoS operation", FAULTY_QOS, NULL},
    {84, "Syntactical error in the QoS operation", FAULTY_QOS, NULL},
    {85, "Invalid mapped EPS bearer identity", "The EPS bearer kept for a move to EPS is unknown or reserved", NULL},
    {86, "UAS services not allowed", "A drone without the authorization for it", NULL},
    {87, "QoS differentiation for non-3GPP device identifier(s) not available",
     "The network can't tell apart the devices behind this UE", NULL},
    {95, "Semantically incorrect message", PROTOCOL_FAULT, BACK_OFF},
    {96, "Invalid mandatory information", PROTOCOL_FAULT, BACK_OFF},
    {97, "Message type non-existent or not implemented", "The receiver lacks this procedure", BACK_OFF},
    {98, "Message type not compatible with the protocol state", OUT_OF_STEP, BACK_OFF},
    {99, "Information element non-existent or not implemented", PROTOCOL_FAULT, BACK_OFF},
    {100, "Conditional IE error", PROTOCOL_FAULT, BACK_OFF},
    {101, "Message not compatible with the protocol state", OUT_OF_STEP, BACK_OFF},
    {111, "Protocol error, unspecified", "Whatever the sender has no better cause for", BACK_OFF},
};

const refusal_cause_t slice_causes[] = {
    {0, "not available in the current PLMN or SNPN", "The subscription or the network lacks this SST and SD",
     "Ask for it no more in this PLMN, until switch-off"},
    {1, "not available in the current registration area", "The gNB or the AMF doesn't serve it in these TAs",
     "Ask for it no more in this registration area"},
    {2, "not available due to the failed or revoked network slice-specific authentication and authorization",
     "The slice's own AAA server refused the UE", "Ask for it no more in this PLMN, until switch-off"},
    {3, "not available due to maximum number of UEs reached", "The slice's quota of UEs is used up",
     "Ask for it again only after T3526"},
};
/* clang-format on */

const size_t cause_count_5gsm = G_N_ELEMENTS(causes_5gsm);
const size_t slice_cause_count = G_N_ELEMENTS(slice_causes);

const refusal_cause_t *
cause_5gsm_find(unsigned number)
{
    static const refusal_cause_t undefined = {31, "Undefined, handled by a UE as #31",
                                              "A later release, or a fault in the sender", BACK_OFF};

    for (size_t i = 0; i < cause_count_5gsm; i++) {
        if (causes_5gsm[i].number == number)
            return &causes_5gsm[i];
    }
    return &undefined;
}

const refusal_cause_t *
slice_cause_find(unsigned number)
{
    static const refusal_cause_t reserved = {0, "rejected with a reserved cause",
                                             "A later release, or a fault in the AMF", NULL};

    return number < slice_cause_count ? &slice_causes[number] : &reserved;
}

esm_cause_t
esm_cause_in(system_t system, unsigned number)
{
    if (system != SYSTEM_5GS)
        return *esm_cause_find(number);

    const refusal_cause_t *cause = cause_5gsm_find(number);

    return (esm_cause_t){.number = cause->number,
                         .name = cause->name,
                         .usually = cause->usually,
                         .check =
                             "The DNN, the slice and the session type against the subscription, and the SMF's log"};
}
