/* The protocol's fields, subtrees and expert items. Their names are public.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_WIRESHARK_TREE_REGISTRY_H
#define EMM_TAU_WIRESHARK_TREE_REGISTRY_H

#include "wireshark/compat.h"

#include <epan/expert.h>

#include "diagnose/problem.h"
#include "rules/registry.h"
#include "spec/timers.h"

/* clang-format off */
/*  member           filter name            title                 type              description */
#define EMM_TAU_FIELDS(X) \
    X(ue,            "ue",                  "UE",                 FT_UINT32,        "The UE's number in this capture") \
    X(same_as,       "same_as",             "Same UE as",         FT_UINT32,        "The number under which this UE's last messages ran, before its IMSI showed") \
    X(imsi,          "imsi",                "IMSI",               FT_STRING,        "As far as known at this point") \
    X(guti,          "guti",                "GUTI",               FT_STRING,        "The GUTI that the UE holds after this message") \
    X(tai,           "tai",                 "TAI",                FT_STRING,        "The serving tracking area") \
    X(cell,          "cell",                "Cell",               FT_UINT32,        "The identity of the serving cell") \
    X(rsrp,          "rsrp",                "RSRP in dBm",        FT_INT32,         "As the modem last measured it, within 10 s") \
    X(rsrq,          "rsrq",                "RSRQ in dB",         FT_INT32,         "As the modem last measured it, within 10 s") \
    X(system,        "system",              "System",             FT_STRING,        "eps or 5gs") \
    X(name,          "name",                "Event",              FT_STRING,        "The name of the NAS, S1AP or RRC message") \
    X(message,       "message",             "Message type",       FT_UINT8,         "The EMM message type, on the copy that counts") \
    X(copy_of,       "copy_of",             "Copy of frame",      FT_FRAMENUM,      "This message was already counted there") \
    X(copy_in,       "copy_in",             "Also in frame",      FT_FRAMENUM,      "A later copy of this message, which may tell more") \
    X(unreadable,    "unreadable",          "Not checked",        FT_STRING,        "Why this message could not be checked") \
    X(caveat,        "caveat",              "Caveat",             FT_STRING,        "Why the analysis is less certain from here on") \
    X(protection,    "protection",          "Protection",         FT_STRING,        "protected, none or unknown") \
    X(mac,           "mac",                 "MAC",                FT_STRING,        "good or bad, where a key was at hand") \
    X(state,         "state",               "State",              FT_STRING,        "The UE's EMM state after this message") \
    X(update_status, "update_status",       "Update status",      FT_STRING,        "EU1, EU2, EU3 or unknown") \
    X(attempts,      "attempts",            "Failed attempts",    FT_UINT8,         "The attempt counter is at least this") \
    X(tai_list,      "tai_list",            "TAI list",           FT_STRING,        "The TAs in which the UE is registered") \
    X(eplmns,        "eplmns",              "Equivalent PLMNs",   FT_STRING,        "The PLMNs that the UE treats like the registered one") \
    X(forbidden,     "forbidden",           "Forbidden",          FT_STRING,        "An entry of the UE's forbidden lists") \
    X(bearer,        "bearer",              "Active bearer",      FT_UINT8,         "An EPS bearer identity") \
    X(cs_attached,   "cs_attached",         "Attached for CS",    FT_BOOLEAN,       "The registration is a combined one") \
    X(isr,           "isr",                 "ISR active",         FT_BOOLEAN,       "Without it, the UE's TIN is GUTI") \
    X(update_type,   "update_type",         "Update type",        FT_STRING,        "Of this TAU Request, or of the one that this answers") \
    X(trigger,       "trigger",             "Trigger",            FT_STRING,        "The likely reason for this TAU") \
    X(request_in,    "request_in",          "Request in frame",   FT_FRAMENUM,      "The request that this answers") \
    X(response_in,   "response_in",         "Response in frame",  FT_FRAMENUM,      "The answer to this request") \
    X(response_time, "response_time",       "Response time",      FT_RELATIVE_TIME, "From the request to this answer") \
    X(fallback_in,   "fallback_in",         "EPS fallback began in frame", FT_FRAMENUM, "Where the gNB sent the UE to LTE for a call") \
    X(fallback_time, "fallback_time",       "EPS fallback took",  FT_RELATIVE_TIME, "From there to this Accept") \
    X(complete_due,  "complete_due",        "Complete due",       FT_BOOLEAN,       "This TAU Accept calls for a TAU Complete") \
    X(cause,         "cause",               "Cause",              FT_UINT8,         "The EMM or 5GMM cause") \
    X(esm_cause,     "esm_cause",           "ESM cause",          FT_UINT8,         "Of this message, or of the ESM message inside it. In 5GS, the 5GSM cause") \
    X(apn,           "apn",                 "APN",                FT_STRING,        "In this message, or in the request that it answers") \
    X(rejected_slice, "rejected_slice",     "Rejected slice",     FT_STRING,        "An S-NSSAI that the network refuses: its SST, and any SD") \
    X(remark,        "remark",              "Remark",             FT_STRING,        "Background to the cause") \
    X(via,           "interface",           "Interface",          FT_STRING,        "Of a message of the core network, or of 2G or 3G") \
    X(step,          "step",                "Step",               FT_STRING,        "Its place in the procedure") \
    X(procedure,     "procedure",           "Part of frame",      FT_FRAMENUM,      "The request that it serves, or the first message of its flow") \
    X(kind,          "kind",                "Kind",               FT_STRING,        "What kind of TAU it was") \
    X(time_context,  "time.context",        "Time on context",    FT_RELATIVE_TIME, "Spent waiting for the old node: S10, S3, N26 or Gn") \
    X(time_gateway,  "time.gateway",        "Time on gateway",    FT_RELATIVE_TIME, "Spent waiting for the Serving GW: S11 or S4") \
    X(time_hss,      "time.hss",            "Time on HSS",        FT_RELATIVE_TIME, "Spent waiting for the HSS: S6a or S6d") \
    X(time_sgs,      "time.sgs",            "Time on SGs",        FT_RELATIVE_TIME, "Spent waiting for the VLR") \
    X(root_cause,    "root_cause",          "Root cause",         FT_FRAMENUM,      "The core network's message that explains this answer") \
    X(reaction,      "reaction",            "The UE must",        FT_STRING,        "The clause that says what the UE must do now") \
    X(action,        "action",              "Action",             FT_STRING,        "The id of a mandated action") \
    X(outcome,       "action.outcome",      "Outcome",            FT_STRING,        "done, broken or not seen") \
    X(outcome_in,    "action.outcome_in",   "In frame",           FT_FRAMENUM,      "Where the action was done or broken") \
    X(finding,       "finding",             "Finding",            FT_STRING,        "The rule id of a finding at any level") \
    X(violation,     "violation",           "Violation",          FT_STRING,        "A rule is broken, and the capture rules out the excuses") \
    X(suspect,       "suspect",             "Suspect",            FT_STRING,        "A rule is broken, unless something happened that the capture can't show") \
    X(note,          "note",                "Note",               FT_STRING,        "Legal, only recommended against, or excused") \
    X(side,          "finding.side",        "Side",               FT_STRING,        "ue or network") \
    X(clause,        "finding.clause",      "Clause",             FT_STRING,        "The clause that the finding rests on") \
    X(evidence,      "finding.evidence",    "Evidence",           FT_FRAMENUM,      "The frame that the finding rests on") \
    X(unless,        "finding.unless",      "Unless",             FT_STRING,        "What would excuse a suspect") \
    X(ruled_out,     "finding.ruled_out",   "Ruled out",          FT_STRING,        "The excuses that the capture disproves") \
    X(problem,       "problem",             "Problem",            FT_STRING,        "The kind of trouble that the subscriber had, whether or not a rule was broken") \
    X(problem_reason, "problem.reason",     "Reason",             FT_STRING,        "Why it happened") \
    X(problem_certainty, "problem.certainty", "Certainty",        FT_STRING,        "shown by this capture, or only likely") \
    X(problem_evidence, "problem.evidence", "Evidence",           FT_FRAMENUM,      "A frame that the reason rests on") \
    X(problem_check, "problem.check",       "Check",              FT_STRING,        "What to look at next") \
    X(short_side,    "side",                "Side",               FT_STRING,        "Short for emm_tau.finding.side") \
    X(short_clause,  "clause",              "Clause",             FT_STRING,        "Short for emm_tau.finding.clause") \
    X(short_evidence, "evidence",           "Evidence",           FT_FRAMENUM,      "Short for emm_tau.finding.evidence") \
    X(short_unless,  "unless",              "Unless",             FT_STRING,        "Short for emm_tau.finding.unless")
/* clang-format on */

typedef struct {
#define MEMBER(member, name, title, type, description) int member;
    EMM_TAU_FIELDS(MEMBER)
#undef MEMBER
    int timer[TIMER_COUNT];
} fields_t;

typedef struct {
    int message;
    int ue;
    int event;
    int state;
    int cause;
    int reaction;
    int action;
    int finding;
    int problem;
} subtrees_t;

typedef struct {
    expert_field (*finding)[LEVEL_COUNT]; /* by rule_index() */
    expert_field problem[PROBLEM_KINDS];
    expert_field unreadable;
    expert_field caveat;
} experts_t;

extern int proto_emm_tau;
extern fields_t hf;
extern subtrees_t ett;
extern experts_t ei;

void registry_register(void);

/* Whether a person, a filter or a column wants any field but those of a finding or a problem, which come last in the
 * table. */
bool registry_wants_details(proto_tree *tree);

#endif
