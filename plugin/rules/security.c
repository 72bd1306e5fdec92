/* The security context: its algorithms, the replayed capabilities, and its NAS COUNTs.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "procedure/context.h"
#include "rules/common.h"
#include "rules/families.h"

#define RENEWAL_MIN (SECONDS(3) / 20) /* for an authentication and a security mode control, with the USIM's part */
#define RENEWAL_COUNTS 8              /* a context that began unseen on this connection has used fewer */

/* The command that this Security Mode Complete answers, or NULL. */
static const mode_command_t *
completed_command(const judge_t *judge)
{
    const ue_t *ue = judge->ue;

    return procedures_find(ue->procedures, PROCEDURE_SECURITY_MODE, 0) && ue->security.command.frame
               ? &ue->security.command
               : NULL;
}

static charge_t
against_complete(const judge_t *judge, doubt_set_t doubts)
{
    return (charge_t){.side = SIDE_UE,
                      .frame = judge->ue->security.command.frame,
                      .what = "Security Mode Command",
                      .doubts = doubts | command_doubts(judge),
                      .clause = NAS("5.4.3.3")};
}

/* Only a request that is running, and an unbroken trace since the attach, show that this is no emergency. */
static doubt_set_t
emergency_doubts(const judge_t *judge)
{
    const ue_t *ue = judge->ue;
    const request_t *request = ue_pending(ue)->request;
    uint32_t attach = ue->security.ordinary_since;

    if (!request || !attach)
        return UNLESS(EMERGENCY);
    if (request->type != NAS_ATTACH_REQUEST && (!request->connection.access || ue_doubts_since(ue, attach)))
        return UNLESS(EMERGENCY);
    return request_doubts(judge, request);
}

static void
check_null_integrity(judge_t *judge)
{
    const ue_t *ue = judge->ue;
    const mode_command_t *command = completed_command(judge);

    if (ue->security.may_use_null || is_emergency(judge))
        return;
    if (judge->occasion.kind == OCCASION_START && !judge->event->nas.eia)
        report(judge,
               (charge_t){.side = SIDE_NETWORK,
                          .frame = ue->security.ordinary_since,
                          .what = "Attach Request",
                          .doubts = emergency_doubts(judge),
                          .ruled_out = "an emergency, restricted local operator services"},
               "Security Mode Command selects null integrity (EIA0), which is only for emergencies");
    else if (judge->occasion.kind == OCCASION_ACCEPT && command && command->null_integrity)
        report(judge, against_complete(judge, emergency_doubts(judge)),
               "The UE accepted null integrity (EIA0) outside an emergency");
}

/* The MME may not have the capabilities of a request that is over. */
static doubt_set_t
capability_doubts(const judge_t *judge)
{
    const request_t *request = ue_pending(judge->ue)->request;

    return request && judge->ue->security.algorithms.frame >= request->frame &&
                   request_has(request, IE_UE_NETWORK_CAPABILITY)
               ? request_doubts(judge, request)
               : UNLESS(UNSEEN);
}

static void
check_replay_by_mme(judge_t *judge)
{
    const algorithms_t *sent = &judge->ue->security.algorithms;
    const nas_message_t *nas = &judge->event->nas;
    replayed_t replay = context_check_replay(sent, nas);
    charge_t charge = {
        .side = SIDE_NETWORK,
        .frame = sent->frame,
        .what = "The UE's capabilities",
        .doubts = capability_doubts(judge) | (judge->event->vantage == VANTAGE_S1 ? 0 : UNLESS(ALTERED)),
        .clause = replay == REPLAYED_PADDED ? NAS("9.9.3.36") : NULL,
        /* The clause asks for those of a "possible target network", and few MMEs hand over to 2G. */
        .is_note = replay == REPLAYED_SHORT && sent->capabilities == nas->security_capabilities,
    };

    if (replay == REPLAYED_PADDED)
        report(judge, charge, "The replayed security capabilities have octets for 2G or 3G, which the UE didn't send");
    else if (replay == REPLAYED_SHORT)
        report(judge, charge, "The replayed security capabilities lack the UE's algorithms for 2G or 3G");
    else if (replay && (sent->capabilities ^ nas->security_capabilities) & nas->security_capabilities_mask)
        report(judge, charge, "The MME replayed the security capabilities %08x, where the UE sent %08x",
               nas->security_capabilities, sent->capabilities);
    else if (replay)
        report(judge, charge, "The MME replayed other algorithms for %s than the UE sent",
               sent->knows_gea && sent->gea != nas->gea ? "2G" : "5G");
}

/* Octets that are only missing or empty alter no value that the UE can compare. */
static void
check_replay_by_ue(judge_t *judge)
{
    const mode_command_t *command = completed_command(judge);
    doubt_set_t unseen_original = vantage_is_log(judge->event->vantage) ? 0 : UNLESS(ALTERED);

    if (command && command->replay == REPLAYED_ALTERED)
        report(judge, against_complete(judge, capability_doubts(judge) | unseen_original),
               "The UE accepted other security capabilities than it had sent");
}

static void
check_replayed_capabilities(judge_t *judge)
{
    (judge->occasion.kind == OCCASION_START ? check_replay_by_mme : check_replay_by_ue)(judge);
}

/* A new context may keep the eKSI. Only a NAS COUNT that has just gone on shows that this is still the old one. */
static doubt_set_t
count_doubts(const judge_t *judge, const count_window_t *window)
{
    const security_state_t *security = &judge->ue->security;
    const event_t *event = judge->event;
    bool on_this_connection = window->frame >= security->connection_frame;
    bool is_alive = security->proof_time && !window->may_be_old && event->header != HEADER_NEW_CONTEXT &&
                    (event->time - security->proof_time < RENEWAL_MIN || event->sequence >= RENEWAL_COUNTS) &&
                    (on_this_connection || !security->was_long_idle || event->direction == DIRECTION_DOWNLINK);
    bool is_other_message =
        !counts_distance(window, event) && window->type && event->nas.type && window->type != event->nas.type;

    /* A second SIM that the log hasn't named counts by itself. */
    bool may_be_other_sim = vantage_is_log(event->vantage) && counts_distance(window, event);

    return (is_alive ? 0 : UNLESS(NEW_KEYS)) | (may_be_other_sim ? UNLESS(OTHER_UE) : 0) |
           (on_this_connection && !is_other_message ? UNLESS(COPY) : 0);
}

/* What a log shows twice, blanks, or has of another SIM. In NAS alone, a request that found no connection keeps its
 * number (4.4.3.1). */
static bool
may_be_loggers_doing(const event_t *event, const count_window_t *window, doubt_set_t doubts)
{
    return vantage_is_log(event->vantage) &&
           (event->kind != EVENT_NAS || doubts & UNLESS(COPY) || event->shares_log ||
            (event->vantage == VANTAGE_NAS && (!event->sequence || nas_is_request(window->type))));
}

static void
check_count_reused(judge_t *judge)
{
    const security_state_t *security = &judge->ue->security;
    const event_t *event = judge->event;
    const count_window_t *window = security_counts(security, event->direction);

    /* 4.4.3.2: there is no replay protection under EIA0. */
    if (!event->direction || !counts_hold(window, event) || event->security.mac == MAC_BAD || security->is_changing ||
        security->command.null_integrity || security_peer_counts(security, event->direction)->fell_back ||
        (security->was_long_idle && (event->sequence_mask & window->mask) != UINT8_MAX))
        return;

    doubt_set_t doubts = count_doubts(judge, window);

    const answer_t *last = judge->ue->history.last_answer;

    /* An answer that the UE seems not to have got may have been another UE's, under reused S1AP ids. */
    if (last && last->frame == window->frame && last->doubts & UNLESS(NOT_HEARD))
        return;
    /* Counting on from a step back that is in doubt adds nothing to it. */
    if (may_be_loggers_doing(event, window, doubts) || (doubts && window->fell_back && counts_go_on(window, event)))
        return;
    report(judge,
           (charge_t){.side = sender_of(event),
                      .frame = window->frame,
                      .what = "The highest NAS COUNT so far",
                      .doubts = doubts,
                      .ruled_out = "a new security context, a copy in the capture"},
           "%s has sequence number %u, which the %s has used before in this security context", event->name,
           event->sequence, event->direction == DIRECTION_UPLINK ? "UE" : "MME");
}

/* clang-format off */
static const rule_t rules[] = {
    {"null_integrity", SIDE_EITHER, V, V, NAS("4.4.4.1"), "Null integrity selected or accepted outside an emergency",
     "An attach or a PDN connection for an emergency or for restricted local operator services. Null ciphering is legal",
     .clause_5gs = N1("4.4.4.1"),
     .on = ON(STARTS(P(SECURITY_MODE)), ACCEPTS(P(SECURITY_MODE))), .check = check_null_integrity,
     .visibility = UNSURE_IN_NAS},
    {"replayed_capabilities", SIDE_EITHER, V, V, NAS("5.4.3.2"),
     "Security capabilities replayed wrongly, or accepted though altered",
     "A later request with other capabilities, or a request that was altered on its way",
     .on = ON(STARTS(P(SECURITY_MODE)), ACCEPTS(P(SECURITY_MODE))), .check = check_replayed_capabilities,
     .visibility = UNSURE_IN_NAS},
    {"nas_count_reused", SIDE_EITHER, V, V, NAS("4.4.3.1"), "A NAS COUNT used twice in one security context",
     "A new context under the same eKSI, a wrap, a request that found no RRC connection, or a copy in the capture",
     .on = ON(AT(M(MESSAGE))), .check = check_count_reused},
};
/* clang-format on */

const family_t security_rules = {"The security context", rules, G_N_ELEMENTS(rules)};
