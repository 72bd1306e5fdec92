/* The catalogue of rules. The ids are public.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "spec/catalogue.h"

#include <string.h>

/* clang-format off */
#define V LEVEL_VIOLATION
#define S LEVEL_SUSPECT
#define N LEVEL_NOTE
#define NAS(clause) "TS 24.301 " clause

#define T3346_EXCUSES \
    "Paging, an emergency, access class 11 to 15, exception data, dual priority, a PLMN that is not equivalent, " \
    "\"re-attach required\", a later reject with a shorter value, or a reject that the UE never heard"
#define RETRY_EXCUSES \
    "A new TA or PLMN, paging, an emergency, high priority, a voice call, exception data, or arrival from another RAT"

const rule_t rules[RULE_COUNT] = {
    [RULE_T3346_TAU] = {"t3346_tau", FAMILY_BACKOFF, SIDE_UE, V, V, 0, GROUP_ACCESS, DO(START_T3346),
        NAS("5.5.3.2.6 l"), "TAU from idle mode while T3346 runs",
        T3346_EXCUSES ". Also connected mode, an IMSI offset request and an unavailability report"},
    [RULE_T3346_ATTACH] = {"t3346_attach", FAMILY_BACKOFF, SIDE_UE, S, S, UNLESS(UNSEEN) | UNLESS(OTHER_USIM),
        GROUP_ACCESS, DO(START_T3346), NAS("5.5.1.2.6 m"), "Attach while T3346 runs",
        "As for t3346_tau, except connected mode. A clean power cycle is no excuse"},
    [RULE_T3346_SERVICE] = {"t3346_service", FAMILY_BACKOFF, SIDE_UE, V, V, 0, GROUP_ACCESS,
        DO(START_T3346), NAS("5.6.1.6 m"), "Service request while T3346 runs",
        "As for t3346_tau. Also emergency CS fallback, and a multi-USIM UE that asks to be released"},
    [RULE_TAU_MISSING] = {"tau_missing", FAMILY_BACKOFF, SIDE_UE, N, N, 0, GROUP_NONE, 0,
        NAS("5.2.3.2.2"), "No TAU after T3346 ran out",
        "The update is no longer needed, or the UE is off, out of coverage or elsewhere"},
    [RULE_T3442_CSFB] = {"t3442_csfb", FAMILY_BACKOFF, SIDE_UE, S, S, UNLESS(UNSEEN), GROUP_ACCESS, DO(START_T3442),
        NAS("5.6.1.5"), "CS fallback call while T3442 runs", "An emergency or incoming call, or a TAU in between"},
    [RULE_T3447_ACCESS] = {"t3447_access", FAMILY_BACKOFF, SIDE_UE, S, S, UNLESS(UNSEEN), GROUP_ACCESS, 0,
        NAS("5.3.17"), "Request for service during the service gap T3447",
        "Paging, an emergency, high priority, exception data, a TAU with no active flag, an attach with no PDN"},
    [RULE_T3448_ACCESS] = {"t3448_access", FAMILY_BACKOFF, SIDE_UE, S, S, UNLESS(UNSEEN), GROUP_ACCESS,
        DO(START_T3448), NAS("5.3.9A"), "Control plane data while T3448 runs",
        "Paging, high priority, exception data, another PLMN, an Accept without T3448, or a power cycle"},

    [RULE_T3411_EARLY] = {"t3411_early", FAMILY_RETRIES, SIDE_UE, S, S, UNLESS(HIDDEN_TRIGGER), GROUP_ACCESS,
        DO(RETRY), NAS("5.5.3.2.6"), "Retry before T3411 ran out", RETRY_EXCUSES},
    [RULE_T3402_EARLY] = {"t3402_early", FAMILY_RETRIES, SIDE_UE, S, S, UNLESS(HIDDEN_TRIGGER), GROUP_ACCESS,
        DO(RETRY) | DO(START_T3402), NAS("5.5.3.2.6"), "Retry before T3402 ran out",
        "As for t3411_early. Also a short T3402 from an earlier Accept"},
    [RULE_PROTOCOL_ERROR_RETRY] = {"protocol_error_retry", FAMILY_RETRIES, SIDE_UE, N, N, 0, GROUP_ACCESS, 0,
        NAS("5.5.3.2.6 d"), "Quick retry after a protocol error", "Waiting for T3402 is only recommended"},
    [RULE_T3430_REPEAT] = {"t3430_repeat", FAMILY_RETRIES, SIDE_UE, N, N, 0, GROUP_ACCESS, 0,
        NAS("5.5.3.2.6"), "Second TAU Request while T3430 runs",
        "A new TA, a request that the lower layers failed to send, or a release followed by T3411"},
    [RULE_PERIODIC_EARLY] = {"periodic_early", FAMILY_RETRIES, SIDE_UE, V, V, 0, GROUP_ACCESS, 0,
        NAS("5.3.5"), "Periodic TAU before T3412 ran out",
        "A retry of a failed periodic TAU, or a T3412 changed by an unreadable Accept"},
    [RULE_PERIODIC_LATE] = {"periodic_late", FAMILY_RETRIES, SIDE_UE, N, N, 0, GROUP_NONE, 0,
        NAS("5.3.5"), "No periodic TAU after T3412 ran out",
        "The UE is off, out of coverage, or was active elsewhere"},

    [RULE_USIM_INVALID] = {"usim_invalid", FAMILY_AFTER_REJECT, SIDE_UE, S, S,
        UNLESS(POWER_CYCLE) | UNLESS(OTHER_USIM), GROUP_ACCESS, DO(USIM_INVALID),
        NAS("5.5.3.2.5"), "Request with a USIM that is invalid for EPS",
        "An emergency, a power cycle, T3245, or after an unprotected reject another TA or T3247"},
    [RULE_FORBIDDEN_PLMN] = {"forbidden_plmn", FAMILY_AFTER_REJECT, SIDE_UE, S, S, UNLESS(MANUAL_SELECTION),
        GROUP_ACCESS, DO(FORBID_PLMN) | DO(FORBID_PLMN_GPRS), NAS("5.5.3.2.5"), "Request in a forbidden PLMN",
        "Manual selection, an emergency, disaster roaming, the home PLMN, T3245, T3247, or after #14 a power cycle"},
    [RULE_FORBIDDEN_TA] = {"forbidden_ta", FAMILY_AFTER_REJECT, SIDE_UE, S, S, UNLESS(MANUAL_SELECTION), GROUP_ACCESS,
        DO(FORBID_TA_ROAMING) | DO(FORBID_TA_REGIONAL), NAS("5.3.2"), "Request in a forbidden tracking area",
        "Manual selection, an emergency, a power cycle, the periodic wipe, T3247, a handover into it, paging by "
        "IMSI, or a TAI list that holds it"},
    [RULE_DELETED_IDENTITY] = {"deleted_identity", FAMILY_AFTER_REJECT, SIDE_UE, V, V, 0, GROUP_ACCESS,
        DO(DELETE_IDENTITIES), NAS("5.5.3.2.5"), "Use of a GUTI that the UE had to delete",
        "A reject that the UE never heard, or the same GUTI assigned again"},
    [RULE_NOT_REGISTERED] = {"not_registered", FAMILY_AFTER_REJECT, SIDE_UE, V, V, 0,
        GROUP_ACCESS, DO(ATTACH) | DO(DELETE_IDENTITIES), NAS("5.5.3.2.5"),
        "TAU or service request from a deregistered UE",
        "An attach on another RAT or MME, or a reject that the UE never heard"},
    [RULE_ATTACH_MISSING] = {"attach_missing", FAMILY_AFTER_REJECT, SIDE_UE, N, S, UNLESS(HELD_UP), GROUP_NONE,
        DO(ATTACH), NAS("5.5.3.2.5"), "No attach after the network demanded one",
        "An emergency or CS fallback, T3346, another MME, or an IMSI that the capture can't link. No deadline is "
        "specified; we allow 30 s"},
    [RULE_UPDATE_TYPE] = {"update_type", FAMILY_AFTER_REJECT, SIDE_UE, S, S, UNLESS(UNSEEN), GROUP_ACCESS,
        DO(TAU_IMSI_ATTACH) | DO(NO_COMBINED) | DO(USIM_INVALID_CS), NAS("5.5.3.3.5"),
        "Update type that the last answer or its TAI list rules out",
        "A registration in between, a change of mode, a power cycle, or after #18 another PLMN"},
    [RULE_BARRED_RETURN] = {"barred_return", FAMILY_AFTER_REJECT, SIDE_UE, N, N, 0, GROUP_ACCESS, 0,
        NAS("5.5.3.2.5"), "Early return to E-UTRA after #42 or #31",
        "The wait is the vendor's choice. Also a power cycle or an emergency"},

    [RULE_COMPLETE_MISSING] = {"complete_missing", FAMILY_UE_MESSAGES, SIDE_UE, S, V, UNLESS(NOT_HEARD), GROUP_NONE,
        DO(SEND_COMPLETE), NAS("5.5.3.2.4"), "No TAU Complete, though one is due",
        "A lost Accept or connection, a handover, a new TA, a switch-off, or an unreadable uplink"},
    [RULE_COMPLETE_UNEXPECTED] = {"complete_unexpected", FAMILY_UE_MESSAGES, SIDE_UE, N, N, 0, GROUP_NONE, 0,
        NAS("5.5.3.3.4.2"), "TAU Complete, though none is due", "Older UEs send one after any combined TAU"},
    [RULE_STALE_GUTI] = {"stale_guti", FAMILY_UE_MESSAGES, SIDE_UE, N, S, UNLESS(UNSEEN), GROUP_ACCESS, 0,
        NAS("5.5.3.2.4"), "Use of a GUTI that was replaced",
        "Both GUTIs are valid until the Complete. Also a mapped GUTI, or an unreadable reallocation"},
    [RULE_REQUEST_PROTECTION] = {"request_protection", FAMILY_UE_MESSAGES, SIDE_UE, V, V, 0, GROUP_NONE, 0,
        NAS("5.5.3.2.2"), "TAU Request that is ciphered, or whose protection contradicts its eKSI",
        "Arrival from 5G, no key after 2G or 3G, or a logger that strips headers"},
    [RULE_REQUEST_IE] = {"request_ie", FAMILY_UE_MESSAGES, SIDE_UE, V, V, 0, GROUP_NONE, 0,
        NAS("8.2.29"), "TAU Request with a missing or contradictory element",
        "A periodic TAU needs no UE network capability. Elements that older releases lack are not demanded"},
    [RULE_TAU_SKIPPED] = {"tau_skipped", FAMILY_UE_MESSAGES, SIDE_UE, S, S, UNLESS(UNSEEN), GROUP_ACCESS,
        DO(TAU) | DO(TAU_IMSI_ATTACH), NAS("5.6.1.1"), "Service request where a TAU is due first",
        "A TAI list changed unseen, a failed TAU that kept EU1, or an emergency"},
    [RULE_ACTIVE_FLAG] = {"active_flag", FAMILY_UE_MESSAGES, SIDE_UE, N, N, 0, GROUP_NONE, 0,
        NAS("5.5.3.2.2 r"), "TAU in answer to paging, without the active flag",
        "The signalling active flag, no PDN connection, or a multi-USIM UE"},
    [RULE_ACTED_ON_DISCARDED] = {"acted_on_discarded", FAMILY_UE_MESSAGES, SIDE_UE, S, S, UNLESS(UNSEEN), GROUP_NONE,
        DO(DISCARD), NAS("4.4.4.2"), "Answer to an unprotected message that the UE had to discard",
        "A protected copy that the capture lacks, or a logger that strips headers"},
    [RULE_COLLISION] = {"collision", FAMILY_UE_MESSAGES, SIDE_UE, S, S, UNLESS(UNSEEN), GROUP_NONE, 0,
        NAS("5.5.3.2.6 f, g"), "Wrong handling of a TAU that collides with a detach or GUTI reallocation",
        "The TAU had already ended"},

    [RULE_T3346_MISSING] = {"t3346_missing", FAMILY_REJECTS, SIDE_NETWORK, S, S, UNLESS(SERVICE_GAP), GROUP_NONE, 0,
        NAS("5.5.3.2.5"), "Reject for congestion without a usable T3346",
        "Service gap control, an MME from before Release 10, or a Service Reject with T3448"},
    [RULE_REJECT_DISCARDED] = {"reject_discarded", FAMILY_REJECTS, SIDE_NETWORK, V, S, UNLESS(UNSEEN), GROUP_PROTECTION, 0,
        NAS("4.4.4.2"), "Unprotected reject that the UE has to discard",
        "A new connection starts unsecured, and authentication alone doesn't secure it"},
    [RULE_REJECT_UNPROTECTED] = {"reject_unprotected", FAMILY_REJECTS, SIDE_NETWORK, N, N, 0, GROUP_PROTECTION, 0,
        NAS("5.3.7b"), "Unprotected reject with a lasting effect",
        "Legal, and usual where the MME has no context. A false base station sends the same"},
    [RULE_CONGESTION_PRIORITY] = {"congestion_priority", FAMILY_REJECTS, SIDE_NETWORK, N, N, 0, GROUP_NONE, 0,
        NAS("5.3.9"), "Reject for congestion of an emergency, paged or high-priority request",
        "Sparing these is only recommended"},
    [RULE_CAUSE_UNEXPECTED] = {"cause_unexpected", FAMILY_REJECTS, SIDE_NETWORK, N, N, 0, GROUP_NONE, 0,
        NAS("5.5.3.2.6 d"), "TAU Reject with a cause that the UE treats as an abnormal case",
        "The MME may send any cause"},
    [RULE_CONTEXT_LOST] = {"context_lost", FAMILY_REJECTS, SIDE_NETWORK, N, N, 0, GROUP_NONE, 0,
        NAS("5.3.5"), "#9 or #10 before the UE could have timed out",
        "An MME restart, no bearer left, a TAU before Attach Complete, or arrival from another RAT"},

    [RULE_ACCEPT_UNPROTECTED] = {"accept_unprotected", FAMILY_ACCEPTS, SIDE_NETWORK, V, V, 0, GROUP_PROTECTION, 0,
        NAS("4.4.4.2"), "TAU Accept without integrity protection", "A logger that strips headers"},
    [RULE_ACCEPT_UNAUTHENTICATED] = {"accept_unauthenticated", FAMILY_ACCEPTS, SIDE_NETWORK, S, S, UNLESS(UNSEEN),
        GROUP_PROTECTION, 0, NAS("4.4.4.3"), "Unprotected TAU Request accepted with no security procedure",
        "Authentication or security mode messages that are unreadable or lost"},
    [RULE_ACCEPT_IE] = {"accept_ie", FAMILY_ACCEPTS, SIDE_NETWORK, S, S, UNLESS(OTHER_RELEASE), GROUP_NONE, 0,
        NAS("8.2.26"), "TAU Accept with a missing, unasked or reserved element",
        "A periodic TAU, or a request that was not combined"},
    [RULE_BEARER_STATUS] = {"bearer_status", FAMILY_ACCEPTS, SIDE_NETWORK, V, V, 0, GROUP_NONE, 0,
        NAS("5.5.3.2.4"), "TAU Accept that ignores the UE's bearer status",
        "The MME has no bearer, has fewer than the UE, or is activating or deactivating that one"},
    [RULE_ACTIVE_FLAG_IGNORED] = {"active_flag_ignored", FAMILY_ACCEPTS, SIDE_NETWORK, S, S,
        UNLESS(UNSEEN) | UNLESS(NO_BEARERS), GROUP_NONE, 0, NAS("5.5.3.2.4"), "Active flag, but no bearer set-up",
        "The UE was connected, has no bearers or uses the control plane only, or the set-up failed"},
    [RULE_T3450_RESEND] = {"t3450_resend", FAMILY_ACCEPTS, SIDE_NETWORK, S, S, UNLESS(OPERATOR_CHOICE), GROUP_NONE, 0,
        NAS("5.5.3.2.7 c"), "TAU Accept resent too soon, too often or not at all",
        "A repeated request, a handover, a release, or a copy in the capture"},
    [RULE_TAI_NOT_LISTED] = {"tai_not_listed", FAMILY_ACCEPTS, SIDE_NETWORK, N, N, 0, GROUP_NONE, 0,
        NAS("5.5.3.2.2 a"), "TAI list without the serving TA", "The UE moved meanwhile, or the cell has several TACs"},

    [RULE_NO_ANSWER] = {"no_answer", FAMILY_CONNECTION, SIDE_NETWORK, N, N, 0, GROUP_NONE, 0,
        NAS("5.5.3.2.6 c"), "TAU Request left unanswered",
        "The MME has no deadline. Also an unreadable answer, a lost radio link, a detach or an Authentication Reject"},
    [RULE_EARLY_RELEASE] = {"early_release", FAMILY_CONNECTION, SIDE_NETWORK, S, S, UNLESS(OPERATOR_CHOICE),
        GROUP_NONE, 0, NAS("5.5.3.2.4"), "Release before a due Complete, or of a UE that was connected with bearers",
        "The eNodeB asked for it, or it follows a handover or a detach"},
    [RULE_WRONG_CONNECTION] = {"wrong_connection", FAMILY_CONNECTION, SIDE_NETWORK, S, S, UNLESS(UNSEEN), GROUP_NONE, 0,
        "TS 23.401 5.3.3", "Answer sent to another eNodeB or an old connection",
        "A handover, another path of a multi-homed association, or the answer to an earlier request"},
    [RULE_GUTI_COLLISION] = {"guti_collision", FAMILY_CONNECTION, SIDE_NETWORK, S, S, UNLESS(UNSEEN), GROUP_NONE, 0,
        NAS("5.4.1.1"), "One live GUTI given to two UEs", "The first UE had detached, timed out or got another"},
    [RULE_LOOP] = {"loop", FAMILY_CONNECTION, SIDE_NETWORK, N, N, 0, GROUP_NONE, 0,
        NAS("5.5.3.2.5"), "The same failing exchange again and again",
        "Each round may be legal. Five attempts in an abnormal case are no loop"},

    [RULE_CONTEXT_ACK] = {"context_ack", FAMILY_CORE, SIDE_NETWORK, V, V, 0, GROUP_NONE, 0,
        "TS 29.274 7.3.7", "Context Acknowledge missing, or sent after a refusal",
        "A tap that sees one direction only. A missing one is only ever a suspect"},
    [RULE_ACCEPT_AFTER_FAILURE] = {"accept_after_failure", FAMILY_CORE, SIDE_NETWORK, S, S,
        UNLESS(UNSEEN) | UNLESS(OPERATOR_CHOICE), GROUP_NONE, 0,
        "TS 23.401 5.3.3.1", "TAU accepted though the HSS or the gateway refused",
        "An emergency, a retry that succeeded, or one PDN connection of several failing"},
    [RULE_OPERATION_INDICATION] = {"operation_indication", FAMILY_CORE, SIDE_NETWORK, S, S, UNLESS(OTHER_RELEASE),
        GROUP_NONE, 0, "TS 29.274 7.2.1", "Wrong Operation Indication in a Serving GW change",
        "An attach, a new PDN connection, a detach, or the clean-up after a failed update"},
    [RULE_SGS_MISSING] = {"sgs_missing", FAMILY_CORE, SIDE_NETWORK, S, S, UNLESS(UNSEEN) | UNLESS(OPERATOR_CHOICE),
        GROUP_NONE, 0, NAS("5.5.3.3.4.2"), "Combined TAU accepted with no location update on SGs",
        "SGs is not in the capture, the MME and the location area are the same, or SMS is served by the MME"},
    [RULE_CORE_NO_ANSWER] = {"core_no_answer", FAMILY_CORE, SIDE_NETWORK, N, N, 0, GROUP_NONE, 0,
        "TS 23.401 5.3.3", "Core network request left unanswered",
        "A tap that sees one direction only, or an answer on another path. The timers are the operator's; we allow 10 s"},
};
/* clang-format on */

rule_id_t
rule_find(const char *id)
{
    rule_id_t rule = 0;

    while (rule < RULE_COUNT && strcmp(rules[rule].id, id) != 0)
        rule++;
    return rule;
}

const char *
level_name(level_t level)
{
    static const char *const names[LEVEL_COUNT] = {"note", "suspect", "violation"};

    return names[level];
}

const char *
side_name(side_t side)
{
    return side == SIDE_UE ? "ue" : "network";
}

const char *
family_name(family_t family)
{
    static const char *const names[FAMILY_COUNT] = {
        [FAMILY_BACKOFF] = "Back-off",
        [FAMILY_RETRIES] = "Retries",
        [FAMILY_AFTER_REJECT] = "After a reject",
        [FAMILY_UE_MESSAGES] = "The UE's messages",
        [FAMILY_REJECTS] = "The MME's rejects",
        [FAMILY_ACCEPTS] = "The MME's accepts",
        [FAMILY_CONNECTION] = "The connection",
        [FAMILY_CORE] = "Core network",
    };

    return names[family];
}
