/* Applies the circumstances to a row of the cause table (TS 24.301 4.4.4.2, 5.3.7b, 5.5.3.2.5, 5.5.3.3.5).
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "spec/reaction.h"

#define BANS_USIM (DO(USIM_INVALID) | DO(USIM_INVALID_CS))
#define BANS_PLMN (DO(FORBID_PLMN) | DO(FORBID_PLMN_GPRS))
#define BANS_TA (DO(FORBID_TA_ROAMING) | DO(FORBID_TA_REGIONAL))
#define TRIES_OTHER_TA (DO(FORBID_TA_ROAMING) | DO(SEARCH_CELL))

static const char *
clause_for(const circumstances_t *circumstances, bool abnormal)
{
    bool combined = circumstances->combined == TRI_YES;

    switch (circumstances->refusal) {
    case REFUSAL_TAU:
        if (abnormal)
            return combined ? "TS 24.301 5.5.3.3.6" : "TS 24.301 5.5.3.2.6 d";
        if (circumstances->combined == TRI_UNKNOWN)
            return "TS 24.301 5.5.3.2.5 or 5.5.3.3.5";
        return combined ? "TS 24.301 5.5.3.3.5" : "TS 24.301 5.5.3.2.5";
    case REFUSAL_ATTACH:
        return abnormal ? "TS 24.301 5.5.1.2.6 d" : combined ? "TS 24.301 5.5.1.3.5" : "TS 24.301 5.5.1.2.5";
    case REFUSAL_SERVICE:
        return abnormal ? "TS 24.301 5.6.1.6 e" : "TS 24.301 5.6.1.5";
    case REFUSAL_DETACH:
        return abnormal ? "TS 24.301 5.5.2.3.4 b" : "TS 24.301 5.5.2.3.2";
    default:
        return "TS 24.301 5.5.3.3.4.3";
    }
}

static bool
is_abnormal(const cause_t *cause, const circumstances_t *circumstances)
{
    if (!cause->handling[circumstances->refusal].actions)
        return true;
    if (circumstances->refusal == REFUSAL_EPS_ONLY)
        return false;
    return circumstances->condition_met == TRI_NO || (cause->not_in_combined && circumstances->combined == TRI_YES);
}

static bool
never_valid_unprotected(const cause_t *cause)
{
    return cause->number == CAUSE_CSG_NOT_AUTHORIZED || cause->number == CAUSE_NOT_AT_THIS_LOCATION;
}

static void
apply_update_type(reaction_t *reaction, const cause_t *cause, tri_t combined)
{
    if (combined != TRI_YES)
        reaction->actions |= cause->if_normal;
    if (combined != TRI_NO)
        reaction->actions |= cause->if_combined;
    if (combined == TRI_UNKNOWN)
        reaction->alternatives |= BIT(IF_NORMAL) | BIT(IF_COMBINED);
}

/* 5.3.7b: anybody can send an unprotected reject, so what it forbids is narrower and ends with T3247. */
static void
apply_no_protection(reaction_t *reaction, const cause_t *cause, tri_t at_home)
{
    if (reaction->actions & (BANS_USIM | BANS_PLMN | BANS_TA))
        reaction->actions |= DO(START_T3247);

    if (cause->number == CAUSE_REDIRECTION_TO_5GCN) {
        reaction->actions = DO(START_T3247) | TRIES_OTHER_TA;
        reaction->alternatives |= BIT(IF_HEEDING);
        reaction->state = state_is_deregistered(reaction->state) ? STATE_DEREGISTERED : STATE_REGISTERED;
    } else if (reaction->actions & BANS_USIM) {
        reaction->actions |= TRIES_OTHER_TA;
        reaction->alternatives |= BIT(IF_COUNTING) | BIT(IF_NOT_COUNTING);
        reaction->state = STATE_DEREGISTERED;
    } else if (reaction->actions & BANS_PLMN && at_home == TRI_YES) {
        reaction->actions &= ~(BANS_PLMN | DO(SELECT_PLMN));
        reaction->actions |= TRIES_OTHER_TA | DO(DELETE_EPLMNS);
        reaction->state = STATE_DEREGISTERED_LIMITED_SERVICE;
    } else if (reaction->actions & BANS_PLMN && at_home == TRI_UNKNOWN) {
        reaction->actions |= TRIES_OTHER_TA;
        reaction->alternatives |= BIT(IF_AT_HOME) | BIT(IF_ROAMING);
        reaction->state = STATE_DEREGISTERED;
    }
}

reaction_t
reaction_to(const cause_t *cause, const circumstances_t *circumstances)
{
    bool unprotected = circumstances->protection == PROTECTION_NONE && circumstances->refusal != REFUSAL_EPS_ONLY;

    if (unprotected &&
        (circumstances->already_secure || circumstances->refusal == REFUSAL_DETACH || never_valid_unprotected(cause)))
        return (reaction_t){.actions = DO(DISCARD), .clause = "TS 24.301 4.4.4.2"};

    bool abnormal = is_abnormal(cause, circumstances);
    const handling_t *handling = &(abnormal ? abnormal_handling : cause->handling)[circumstances->refusal];
    reaction_t reaction = {
        .actions = handling->actions,
        .clause = clause_for(circumstances, abnormal),
        .state = handling->state,
        .status = handling->status,
        .abnormal = abnormal,
    };

    /* 5.3.7b lists #14 for a Service Reject too, though 5.6.1.5 has no entry for it. */
    if (abnormal && unprotected && cause->handling[REFUSAL_TAU].actions & DO(FORBID_PLMN_GPRS))
        reaction.actions |= DO(START_T3247);
    if (abnormal)
        return reaction;
    if (circumstances->refusal == REFUSAL_TAU)
        apply_update_type(&reaction, cause, circumstances->combined);
    if (circumstances->emergency) /* 5.5.3.2.5A: the emergency call comes first */
        reaction.actions &= ~DO(ATTACH);
    if (circumstances->keeps_ta && !unprotected)
        reaction.actions &= ~DO(FORBID_TA_ROAMING);
    if (unprotected)
        apply_no_protection(&reaction, cause, circumstances->at_home);
    return reaction;
}

reaction_t
reaction_in_gprs(const cause_t *cause, bool is_rau, tri_t condition_met)
{
    action_set_t eps = cause->handling[is_rau ? REFUSAL_TAU : REFUSAL_ATTACH].actions;
    reaction_t reaction = {.clause = is_rau ? "TS 24.008 4.7.5.1.4" : "TS 24.008 4.7.3.1.4"};

    if (!eps || cause->number > CAUSE_CSG_NOT_AUTHORIZED || condition_met == TRI_NO)
        return (reaction_t){
            .actions = DO(RETRY), .clause = is_rau ? "TS 24.008 4.7.5.1.5" : "TS 24.008 4.7.3.1.5", .abnormal = true};
    reaction.actions = eps & ~(BANS_TA | DO(REMOVE_TAI) | DO(DELETE_SECURITY_CONTEXT) | DO(TAU));
    if (eps & BANS_TA)
        reaction.actions |= eps & DO(FORBID_TA_ROAMING) ? DO(FORBID_LA_ROAMING) : DO(FORBID_LA_REGIONAL);
    return reaction;
}

const char *
reaction_condition(const reaction_t *reaction, const cause_t *cause, action_t action)
{

    const struct {
        action_set_t actions;
        const char *text;
    } alternatives[IF_COUNT] = {
        [IF_NORMAL] = {cause ? cause->if_normal : 0, "if the request was not combined"},
        [IF_COMBINED] = {cause ? cause->if_combined : 0, "if the request was combined"},
        [IF_COUNTING] = {TRIES_OTHER_TA, "if it keeps its USIM valid, as it may after an unprotected reject"},
        [IF_NOT_COUNTING] = {BANS_USIM, "unless it forbids the TA instead"},
        [IF_AT_HOME] = {TRIES_OTHER_TA, "in its home PLMN"},
        [IF_ROAMING] = {BANS_PLMN | DO(SELECT_PLMN), "when roaming"},
        [IF_HEEDING] = {TRIES_OTHER_TA, "unless it discards this unprotected reject"},
    };

    for (size_t i = 0; i < IF_COUNT; i++) {
        if (reaction->alternatives & BIT(i) && alternatives[i].actions & BIT(action))
            return alternatives[i].text;
    }
    return NULL;
}

const char *
reaction_if_unprotected(const cause_t *cause)
{
    action_set_t actions = cause->handling[REFUSAL_TAU].actions;

    if (never_valid_unprotected(cause))
        return "the UE discards it";
    if (actions & BANS_USIM)
        return "the UE may keep its USIM valid, forbid only this TA and attach elsewhere at once; T3247 lifts the ban";
    if (actions & BANS_PLMN)
        return "in its home PLMN the UE forbids only this TA; T3247 lifts the ban";
    if (actions & BANS_TA)
        return "T3247 (30 to 60 min) lifts the ban";
    if (actions & DO(START_T3346))
        return "the UE ignores the value given, and draws T3346 from 15 to 30 min";
    if (cause->number == CAUSE_REDIRECTION_TO_5GCN)
        return "the UE may discard it, or else should forbid this TA until T3247 ends";
    return NULL;
}
