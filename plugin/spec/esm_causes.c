/* The ESM causes, as of TS 24.301 V19.6.0 (9.9.4.4, annex B).
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "spec/esm_causes.h"

/* clang-format off */
#define OUT_OF_STEP "The UE and the MME are out of step", "The ESM messages before this one, for one that was lost or repeated"
#define PROTOCOL_FAULT "The receiver could not decode the message", "The octets of the refused message, against TS 24.301 8.3"
#define CHECK_FILTERS "The TFT in the refused message, and the policy rules that it was built from"
#define CHECK_PDN_TYPE "The PDN type in the UE's APN settings, in the subscription and in the PDN gateway"

const esm_cause_t esm_causes[] = {
    {8, "Operator determined barring", "The operator has barred this subscriber's data service",
     "The barring settings of the subscription, and its credit", WAITS_FOR_PDN},
    {26, "Insufficient resources", "The APN is congested, or a gateway has no address or capacity left for it",
     "The PDN gateway's address pool and load, and the MME's congestion control for this APN", HEEDS_T3396},
    {27, "Missing or unknown APN", "The APN in the UE is not one that the subscription and the network know",
     "The UE's APN settings against the subscription's APNs, and the MME's way to a gateway for that APN",
     WAITS_FOR_PDN},
    {28, "Unknown PDN type", "The APN doesn't offer the PDN type that the UE asked for", CHECK_PDN_TYPE,
     CHANGES_PDN_TYPE},
    {29, "User authentication or authorization failed", "The data network refused the user name or password",
     "The PAP or CHAP settings of this APN in the UE, and the log of the gateway's AAA server", HEEDS_BACKOFF},
    {30, "Request rejected by Serving GW or PDN GW", "A gateway refused the session",
     "The cause in the gateway's response on S11 or S5", HEEDS_BACKOFF},
    {31, "Request rejected, unspecified", "The sender has no better cause for its refusal",
     "The sender's log, and the responses on S11 if that is the MME", HEEDS_BACKOFF},
    {32, "Service option not supported", "The network lacks what the UE asked for",
     "The request's APN, PDN type and request type against what the network offers", WAITS_FOR_ANYTHING},
    {33, "Requested service option not subscribed", "The subscription lacks this APN or service",
     "The APNs of the subscription in the HSS against the one that the UE asked for", WAITS_FOR_ANYTHING},
    {34, "Service option temporarily out of order", "A gateway or a node behind it is down for now",
     "The state of the gateways for this APN, and of their links", HEEDS_BACKOFF},
    {35, "PTI already in use", "The UE reused the identity of a transaction that the MME still has open",
     "The UE's last request with this PTI, and whether it was answered", HEEDS_BACKOFF},
    {36, "Regular deactivation", "The bearer is no longer needed",
     "Nothing, unless it was still in use: then which node asked for its end", HEEDS_BACKOFF},
    {37, "EPS QoS not accepted", "The network can't give the QoS that the UE asked for",
     "The QoS in the request against the subscription and the policy rules", HEEDS_BACKOFF},
    {38, "Network failure", "A node behind the MME failed or didn't answer",
     "S11 and S5, the DNS that selects the gateways, and the PCRF", HEEDS_BACKOFF},
    {39, "Reactivation requested", "The network wants to move the connection to another gateway, or to restore it",
     "Whether a gateway or a P-CSCF has restarted", HEEDS_BACKOFF},
    {41, "Semantic error in the TFT operation", "The TFT operation doesn't suit the bearer as the receiver knows it",
     CHECK_FILTERS, HEEDS_BACKOFF},
    {42, "Syntactical error in the TFT operation", "The TFT is wrongly coded", CHECK_FILTERS, HEEDS_BACKOFF},
    {43, "Invalid EPS bearer identity", "The receiver has no such bearer, or the value is reserved",
     "Whether one side deactivated the bearer locally, and the last EPS bearer context status", HEEDS_BACKOFF},
    {44, "Semantic errors in packet filter(s)", "A packet filter can match no packet, or none covers the uplink",
     CHECK_FILTERS, HEEDS_BACKOFF},
    {45, "Syntactical errors in packet filter(s)",
     "A packet filter is wrongly coded, or shares its identifier or precedence with another", CHECK_FILTERS,
     HEEDS_BACKOFF},
    {46, "Unused", "An early release gave this value a meaning, and no situation calls for it",
     "The release of the sender", HEEDS_BACKOFF},
    {47, "PTI mismatch", "The network's message names a transaction that the UE doesn't have open",
     "The PTI of the UE's request, and whether its timer had run out", HEEDS_BACKOFF},
    {49, "Last PDN disconnection not allowed", "The UE tried to give up its only PDN connection",
     "Why the UE disconnects where it should detach", HEEDS_BACKOFF},
    {50, "PDN type IPv4 only allowed", "The subscription or the gateway has no IPv6 for this APN", CHECK_PDN_TYPE,
     KEEPS_TO_PDN_TYPE},
    {51, "PDN type IPv6 only allowed", "The subscription or the gateway has no IPv4 for this APN", CHECK_PDN_TYPE,
     KEEPS_TO_PDN_TYPE},
    {52, "Single address bearers only allowed", "The network gives IPv4 and IPv6 only on separate PDN connections",
     "Whether the MME sets the dual address bearer flag on S11", HEEDS_BACKOFF},
    {53, "ESM information not received",
     "The UE held back its APN, and the MME got no answer to its ESM Information Request",
     "Whether the ESM Information Response was sent, and whether the MME could decipher it", HEEDS_BACKOFF},
    {54, "PDN connection does not exist",
     "The UE tried to bring along a connection from Wi-Fi or 5GS that the network doesn't know",
     "Whether the HSS holds the PDN gateway's identity for this APN", ASKS_AFRESH},
    {55, "Multiple PDN connections for a given APN not allowed", "The MME already has a connection to this APN",
     "Whether the UE dropped its first connection locally, or has two profiles with one APN", HEEDS_BACKOFF},
    {56, "Collision with network initiated request", "The network was already changing this bearer",
     "The network's own procedure for the bearer at that time", HEEDS_BACKOFF},
    {57, "PDN type IPv4v6 only allowed", "The APN takes dual-stack connections only", CHECK_PDN_TYPE,
     KEEPS_TO_PDN_TYPE},
    {58, "PDN type non IP only allowed", "The APN carries non-IP data only", CHECK_PDN_TYPE, KEEPS_TO_PDN_TYPE},
    {59, "Unsupported QCI value", "The network lacks the QCI that the UE asked for",
     "The QCI in the request against those of the network", HEEDS_BACKOFF},
    {60, "Bearer handling not supported", "The connection breaks out at a local gateway, which has no dedicated bearers",
     "Whether this APN is set up for LIPA or SIPTO", HEEDS_BACKOFF},
    {61, "PDN type Ethernet only allowed", "The APN carries Ethernet only", CHECK_PDN_TYPE, KEEPS_TO_PDN_TYPE},
    {65, "Maximum number of EPS bearers reached", "The UE has as many bearers as this network allows",
     "The UE's active bearers against the MME's limit", LIMITS_BEARERS},
    {66, "Requested APN not supported in current RAT and PLMN combination",
     "The APN is not offered on this radio access in this PLMN",
     "The roaming agreement, and the access restrictions for this APN", GIVES_UP_APN},
    {81, "Invalid PTI value", "The transaction identity is unassigned or reserved", "The PTI in the refused message",
     HEEDS_BACKOFF},
    {95, "Semantically incorrect message", PROTOCOL_FAULT, HEEDS_BACKOFF},
    {96, "Invalid mandatory information", PROTOCOL_FAULT, HEEDS_BACKOFF},
    {97, "Message type non-existent or not implemented", "The receiver lacks this procedure",
     "The release and the features of the receiver", HEEDS_BACKOFF},
    {98, "Message type not compatible with the protocol state", OUT_OF_STEP, HEEDS_BACKOFF},
    {99, "Information element non-existent or not implemented", PROTOCOL_FAULT, HEEDS_BACKOFF},
    {100, "Conditional IE error", PROTOCOL_FAULT, HEEDS_BACKOFF},
    {101, "Message not compatible with the protocol state", OUT_OF_STEP, HEEDS_BACKOFF},
    {111, "Protocol error, unspecified", "The sender has no better cause for a fault that it found",
     "The sender's log", HEEDS_BACKOFF},
    {112, "APN restriction value incompatible with active EPS bearer context",
     "This APN may not be used together with one that the UE is already connected to",
     "The APN restriction values of the two APNs in the PDN gateway", HEEDS_BACKOFF},
    {113, "Multiple accesses to a PDN connection not allowed",
     "The UE asked to use one connection over both LTE and Wi-Fi", "Whether the network supports NBIFOM for this APN",
     HEEDS_BACKOFF},
};

static const esm_cause_t undefined = {34, "Undefined, handled by a UE as #34 and by the network as #111",
    "A later release, or a fault in the sender", "The release of the sender", HEEDS_BACKOFF};
/* clang-format on */

const size_t esm_cause_count = G_N_ELEMENTS(esm_causes);

const esm_cause_t *
esm_cause_find(unsigned number)
{
    for (size_t i = 0; i < esm_cause_count; i++) {
        if (esm_causes[i].number == number)
            return &esm_causes[i];
    }
    return &undefined;
}
