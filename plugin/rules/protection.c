/* Messages that lack integrity protection or ciphering, in any procedure, and those who act on them.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "procedure/protection.h"

#include "rules/common.h"
#include "rules/families.h"

static const char *
identity_given(const nas_message_t *nas)
{
    static const char *const names[8] = {
        [IDENTITY_TYPE_IMEI] = "IMEI", [IDENTITY_TYPE_IMEISV] = "IMEISV", [IDENTITY_TYPE_TMSI] = "TMSI"};
    static const char *const names_in_5gs[8] = {[N1_IDENTITY_GUTI] = "5G-GUTI",
                                                [N1_IDENTITY_IMEI] = "IMEI",
                                                [N1_IDENTITY_S_TMSI] = "S-TMSI",
                                                [N1_IDENTITY_IMEISV] = "IMEISV"};

    if (nas->type != NAS_IDENTITY_RESPONSE)
        return NULL;
    return nas->system == SYSTEM_5GS ? names_in_5gs[nas->n1.identity_type & 7] : names[nas->identity_type & 7];
}

/* A UE that could verify an unciphered request answers in kind. */
static bool
gives_identity_in_clear(const judge_t *judge)
{
    const event_t *event = judge->event;

    return identity_given(&event->nas) && (protection_shortfall(judge->ue, event).lack ||
                                           (event->header == HEADER_PROTECTED && protection_obeyed(judge->ue, event)));
}

static void
check_identity_in_clear(judge_t *judge)
{
    const ue_t *ue = judge->ue;
    const event_t *event = judge->event;

    if (!gives_identity_in_clear(judge))
        return;

    const discarded_t *discarded = protection_obeyed(ue, event);
    const procedure_t *asked = procedures_find(ue->procedures, PROCEDURE_IDENTIFICATION, 0);
    shortfall_t shortfall = protection_shortfall(ue, event);
    /* TS 23.401 5.3.2.1 step 5b */
    bool is_excused = ue->security.may_use_null && !shortfall.after_secure_exchange;
    bool may_be_excused = !shortfall.after_secure_exchange && !ue_pending(ue)->request && !ue->security.ordinary_since;
    doubt_set_t doubts = shortfall.lack || !discarded ? shortfall.doubts : discarded->doubts | header_doubts(judge);

    report(judge,
           (charge_t){.frame = discarded ? discarded->frame
                               : asked   ? asked->frame
                                         : 0,
                      .what = "Identity Request",
                      .doubts = doubts | (may_be_excused ? UNLESS(EMERGENCY) : 0),
                      .is_note = is_excused},
           "The UE gave its %s %s%s", identity_given(&event->nas),
           event->protection == PROTECTION_NONE ? "with no protection at all" : "without ciphering",
           is_excused ? ", allowed: emergency" : "");
}

/* The rule acted_on_discarded has the answers to these. */
static bool
has_own_answer_rule(const discarded_t *discarded)
{
    return discarded->is_plain && discarded->direction == DIRECTION_DOWNLINK &&
           (discarded->type == NAS_TAU_ACCEPT || discarded->type == NAS_DETACH_REQUEST);
}

static void
check_obeyed(judge_t *judge)
{
    const event_t *event = judge->event;
    const discarded_t *discarded = protection_obeyed(judge->ue, event);

    if (!discarded || has_own_answer_rule(discarded) || gives_identity_in_clear(judge))
        return;
    if (identity_given(&event->nas) && event->protection == PROTECTION_UNKNOWN) /* its copy in RRC will tell the rule */
        return;

    bool by_ue = discarded->direction == DIRECTION_DOWNLINK;
    bool may_be_repeated = event->time - discarded->time > PROMPT_REPLY || !judge->ue->signalling.seen_from_start;

    report(judge,
           (charge_t){.side = by_ue ? SIDE_UE : SIDE_NETWORK,
                      .frame = discarded->frame,
                      .what = discarded->name,
                      .doubts = discarded->doubts | (may_be_repeated ? UNLESS(UNSEEN) : 0),
                      .clause = !discarded->is_plain ? NAS("4.4.5")
                                : by_ue              ? NAS("4.4.4.2")
                                                     : NAS("4.4.4.3"),
                      .ruled_out = "a protected repeat in between"},
           "The %s acted on an %s %s, which it had to discard", by_ue ? "UE" : "MME",
           discarded->is_plain ? "unprotected" : "unciphered", discarded->name);
}

/* 4.4.4.1 binds the MME only once secure exchange has begun. These have clauses of their own, or need a context. */
static bool
mme_must_protect(const nas_message_t *nas)
{
    return nas->esm.type || nas_is_accept(nas->type) || nas->type == NAS_SECURITY_MODE_COMMAND;
}

static void
check_shortfall(judge_t *judge, shortfall_t shortfall)
{
    const event_t *event = judge->event;
    const nas_message_t *nas = &event->nas;
    bool by_ue = event->direction == DIRECTION_UPLINK;
    bool is_plain = shortfall.lack != LACKS_CIPHERING;
    charge_t charge = {
        .side = sender_of(event),
        .frame = shortfall.after_secure_exchange ? judge->ue->signalling.secure_frame : 0,
        .what = "Start of secure exchange",
        .doubts = shortfall.doubts,
        .clause = !is_plain ? NAS("4.4.5")
                  : by_ue   ? NAS("4.4.4.3")
                            : NAS("4.4.4.2"),
        /* 7.4 to 7.8 ask for a status also of a side that has no keys. */
        .is_note = nas->type == NAS_EMM_STATUS && !shortfall.after_secure_exchange,
    };

    if (!by_ue && !shortfall.after_secure_exchange && !mme_must_protect(nas))
        charge.doubts |= UNLESS(NO_KEYS);
    report(judge, charge, "%s without %s%s, which the %s has to discard", nas->name,
           is_plain ? "integrity protection" : "ciphering",
           shortfall.after_secure_exchange ? " on a secured connection" : "", by_ue ? "MME" : "UE");
}

/* 4.4.5: an attach is never ciphered, nor is a message that opens a connection. */
static void
check_opening(judge_t *judge)
{
    const event_t *event = judge->event;
    const nas_message_t *nas = &event->nas;
    bool opens = event->from_idle == TRI_YES && event_is_uplink(event) && nas->type != NAS_EMM_TRANSPORT;

    if (event->header == HEADER_CIPHERED && (opens || (nas->type == NAS_ATTACH_REQUEST && nas->system == SYSTEM_EPS)))
        report(judge, (charge_t){.side = SIDE_UE, .doubts = header_doubts(judge), .clause = NAS("4.4.5")},
               "%s sent as a ciphered message%s", nas->name, opens ? ", though it opens the connection" : "");
}

/* 5.5.1.2.2. Where a log may strip headers, only a UE that has no GUTI either gives cause for suspicion. */
static void
check_claimed_key(judge_t *judge)
{
    const event_t *event = judge->event;
    const nas_message_t *nas = &event->nas;
    bool may_be_stripped = event->protection == PROTECTION_UNKNOWN && event->vantage == VANTAGE_NAS && nas->imsi &&
                           !guti_is_set(judge->ue->identity.guti);

    if (nas->type == NAS_ATTACH_REQUEST && nas->ksi != KSI_NO_KEY && !nas->n1.from_eps &&
        !judge->request->from_other_rat && (event->protection == PROTECTION_NONE || may_be_stripped))
        report(
            judge,
            (charge_t){.side = SIDE_UE, .doubts = UNLESS(NO_KEYS) | header_doubts(judge), .clause = NAS("5.5.1.2.2")},
            "Attach Request names security context %u, but is not integrity protected: a UE without one says 7",
            nas->ksi);
}

/* The rules request_protection, accept_unprotected and reject_discarded have these. */
static bool
has_own_rule(const event_t *event)
{
    return event->nas.type == NAS_TAU_REQUEST || nas_is_reject(event->nas.type) ||
           (event->nas.type == NAS_TAU_ACCEPT && event->protection == PROTECTION_NONE);
}

static void
check_unprotected(judge_t *judge)
{
    const event_t *event = judge->event;

    if (event->kind != EVENT_NAS || has_own_rule(event))
        return;

    shortfall_t shortfall = protection_shortfall(judge->ue, event);

    /* An answer in kind is the fault of having answered. */
    if (shortfall.lack && !protection_obeyed(judge->ue, event) && !gives_identity_in_clear(judge))
        check_shortfall(judge, shortfall);
    check_opening(judge);
    check_claimed_key(judge);
}

/* clang-format off */
static const rule_t rules[] = {
    {"identity_in_clear", SIDE_UE, V, V, NAS("4.4.4.2"), "An identity other than the IMSI, given in the clear",
     "Null ciphering, an emergency without keys, or a logger that strips headers",
     .clause_5gs = N1("4.4.4.2"),
     .on = ON(ACCEPTS(P(IDENTIFICATION))), .check = check_identity_in_clear, .group = GROUP_PROTECTION,
     .visibility = UNSURE_IN_NAS},
    {"unprotected_obeyed", SIDE_EITHER, V, V, NAS("4.4.4"), "Acting on a message that lacked protection or ciphering",
     "A protected copy before or after it, a refusal or a status in reply, or a logger that strips headers",
     .clause_5gs = N1("4.4.4"),
     .on = ON(AT(M(MESSAGE) | M(BEARERS))), .check = check_obeyed, .group = GROUP_PROTECTION,
     .visibility = UNSURE_IN_NAS},
    {"message_unprotected", SIDE_EITHER, V, V, NAS("4.4.4"), "Message without the protection or ciphering that is due",
     "The messages that may precede secure exchange, a new connection or attach, or a logger that strips headers",
     .clause_5gs = N1("4.4.4"),
     .on = ON(AT(M(MESSAGE))), .check = check_unprotected, .group = GROUP_PROTECTION, .visibility = UNSURE_IN_NAS},
};
/* clang-format on */

const family_t protection_rules = {"Protection", rules, G_N_ELEMENTS(rules)};
