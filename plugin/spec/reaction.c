/* Applies the circumstances to a row of the cause table (TS 24.301 4.4.4.2, 5.3.7b, and each reject's clause).
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "spec/reaction.h"

#include "spec/causes_5gs.h"

#define BANS_USIM (DO(USIM_INVALID) | DO(USIM_INVALID_CS))
#define BANS_PLMN (DO(FORBID_PLMN) | DO(FORBID_PLMN_GPRS))
#define BANS_TA (DO(FORBID_TA_ROAMING) | DO(FORBID_TA_REGIONAL))
#define TRIES_OTHER_TA (DO(FORBID_TA_ROAMING) | DO(SEARCH_CELL))

static const char *
clause_for(const circumstances_t *circumstances, bool abnormal)
{
    bool combined = circumstances->combined == TRI_YES;

    if (circumstances->system == SYSTEM_5GS)
        return clause_in_5gs(circumstances->refusal, abnormal);
    switch (circumstances->refusal) {
    case REFUSAL_TAU:
        if (abnormal)
            return combined ? "TS 24.301 5.5.3.3.6" : "TS 24.301 5.5.3.2.6 d";
        if (circumstances->combined == TRI_UNKNOWN)
            return "TS 24.301 5.5.3.2.5 or 5.5.3.3.5";
        return combined ? "TS 24.301 5.5.3.3.5" : "TS 24.301 5.5.3.2.5";
    case REFUSAL_ATTACH:
        if (abnormal)
            return combined ? "TS 24.301 5.5.1.3.6" : "TS 24.301 5.5.1.2.6 d";
        return combined ? "TS 24.301 5.5.1.3.5" : "TS 24.301 5.5.1.2.5";
    case REFUSAL_SERVICE:
        return abnormal ? "TS 24.301 5.6.1.6 e" : "TS 24.301 5.6.1.5";
    case REFUSAL_DETACH:
        return abnormal ? "TS 24.301 5.5.2.3.4 b" : "TS 24.301 5.5.2.3.2";
    case REFUSAL_AUTHENTICATION:
        return "TS 24.301 5.4.2.5";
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
    return cause->number == CAUSE_CSG_NOT_AUTHORIZED || cause->number == CAUSE_NOT_AT_THIS_LOCATION ||
           cause->handling[REFUSAL_TAU].actions & DO(UPDATE_CAG_LIST) || cause->number == CAUSE_WRONG_N3IWF ||
           cause->number == CAUSE_WRONG_TNGF;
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

static void
apply_mode_of_operation(reaction_t *reaction, const cause_t *cause, tri_t cs_ps)
{
    if (cs_ps != TRI_NO)
        reaction->actions |= cause->if_cs_ps;
    if (cs_ps == TRI_UNKNOWN)
        reaction->alternatives |= BIT(IF_CS_PS);
}

/* #14: a UE that can stay in this PLMN on 2G or 3G may keep its equivalent PLMNs. */
static void
apply_other_rats(reaction_t *reaction, const circumstances_t *circumstances)
{
    if (circumstances->lte_only == TRI_YES)
        return;
    if (circumstances->refusal != REFUSAL_TAU)
        reaction->alternatives |= circumstances->cs_ps == TRI_NO ? 0 : BIT(IF_NOT_MODE_1);
    else if (circumstances->lte_only == TRI_NO && circumstances->cs_ps == TRI_NO)
        reaction->actions &= ~DO(DELETE_EPLMNS);
    else
        reaction->alternatives |= BIT(IF_LTE_ONLY_OR_MODE_2);
}

/* #15: an element that bars something else takes the place of the ban on this TA. 5.5.3.3.5 knows none of them. */
static void
apply_other_bars(reaction_t *reaction, const circumstances_t *circumstances)
{
    bool is_trusted = circumstances->protection != PROTECTION_NONE;
    bool restricts = is_trusted && circumstances->restricts_technology;

    if (circumstances->refusal == REFUSAL_TAU && circumstances->combined == TRI_YES)
        return;
    if (restricts)
        reaction->actions |= DO(RESTRICT_TECHNOLOGY);
    if (circumstances->refusal == REFUSAL_SERVICE && (restricts || circumstances->lists_forbidden_tas))
        reaction->actions &= ~(DO(FORBID_TA_ROAMING) | DO(REMOVE_TAI));
    else if (restricts || (is_trusted && circumstances->bars_satellite))
        reaction->actions &= ~DO(FORBID_TA_ROAMING);
}

/* What the clauses of single causes make depend on the UE, its cell or the rest of the message. */
static void
apply_particulars(reaction_t *reaction, const cause_t *cause, const circumstances_t *circumstances)
{
    switch (cause->number) {
    case CAUSE_TA_NOT_ALLOWED:
        if (circumstances->originates_cs_fallback)
            reaction->actions |= DO(LEAVE_EUTRAN);
        break;
    case CAUSE_NO_EPS_IN_PLMN:
        apply_other_rats(reaction, circumstances);
        break;
    case CAUSE_NO_SUITABLE_CELLS:
        apply_other_bars(reaction, circumstances);
        if (circumstances->originates_cs_fallback)
            reaction->actions = (reaction->actions & ~DO(SEARCH_CELL)) | DO(LEAVE_EUTRAN);
        break;
    case CAUSE_CS_NOT_AVAILABLE:
        if (circumstances->refusal == REFUSAL_SERVICE && circumstances->cs_fallback == TRI_NO)
            reaction->actions = DO(ABORT);
        break;
    case CAUSE_CSG_NOT_AUTHORIZED:
        if (circumstances->csg_cell == TRI_NO)
            reaction->actions &= ~DO(REMOVE_CSG);
        break;
    default:
        break;
    }
}

/* #12, #13 and #15 in 5GS. A registration's reject may list the TAs to forbid, in place of the current one. */
static void
apply_bars_in_5gs(reaction_t *reaction, const cause_t *cause, const circumstances_t *circumstances)
{
    if (circumstances->lists_forbidden_tas && circumstances->refusal != REFUSAL_SERVICE)
        reaction->actions &= ~(BANS_TA | DO(REMOVE_TAI));
    if (cause->number == CAUSE_NO_SUITABLE_CELLS && circumstances->restricts_technology &&
        circumstances->protection != PROTECTION_NONE && circumstances->refusal != REFUSAL_SERVICE)
        reaction->actions |= DO(RESTRICT_TECHNOLOGY);
}

/* 5.5.1.2.5A, 5.5.1.2.6 and 5.5.3.2.5A: the emergency call comes first, and a failed attach for it is not counted. */
static void
apply_emergency(reaction_t *reaction, const cause_t *cause, const circumstances_t *circumstances)
{
    reaction->actions &= ~DO(ATTACH);
    if (circumstances->refusal != REFUSAL_ATTACH)
        return;
    reaction->actions = (reaction->actions & ~DO(RETRY)) | DO(REPORT_FAILURE);
    if (cause->number == CAUSE_IMEI_NOT_ACCEPTED) {
        reaction->state = STATE_DEREGISTERED_NO_IMSI;
        reaction->clause = circumstances->system == SYSTEM_5GS ? "TS 24.501 5.5.1.2.6" : "TS 24.301 5.5.1.2.5A";
        reaction->abnormal = false;
    }
}

/* 5.3.7b and TS 24.501 5.3.20.2: anybody can send an unprotected reject, so what it forbids is narrower and ends with
 * T3247. */
static void
apply_no_protection(reaction_t *reaction, const cause_t *cause, tri_t at_home)
{
    if (reaction->actions & (BANS_USIM | BANS_PLMN | BANS_TA | DO(DISABLE_N1_MODE) | DO(AVOID_SLICES)))
        reaction->actions |= DO(START_T3247);

    if (cause->number == CAUSE_REDIRECTION_TO_5GCN || reaction->actions & DO(AVOID_SLICES)) {
        reaction->actions = DO(START_T3247) | TRIES_OTHER_TA;
        reaction->alternatives |= BIT(IF_HEEDING);
        reaction->state = state_is_deregistered(reaction->state) ? STATE_DEREGISTERED : STATE_REGISTERED;
        reaction->status = STATUS_EU3_ROAMING_NOT_ALLOWED;
    } else if (reaction->actions & BANS_USIM) {
        reaction->actions |= TRIES_OTHER_TA;
        reaction->alternatives |= BIT(IF_COUNTING) | BIT(IF_NOT_COUNTING);
        reaction->state = STATE_DEREGISTERED;
    } else if (reaction->actions & BANS_PLMN && at_home == TRI_YES) {
        reaction->actions &= ~(BANS_PLMN | DO(SELECT_PLMN));
        reaction->actions |= TRIES_OTHER_TA | DO(DELETE_EPLMNS);
        reaction->alternatives &= ~(BIT(IF_LTE_ONLY_OR_MODE_2) | BIT(IF_NOT_MODE_1));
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

    bool abnormal = is_abnormal(cause, circumstances);
    const handling_t *otherwise = circumstances->system == SYSTEM_5GS ? abnormal_handling_5gs : abnormal_handling;
    const handling_t *handling = &(abnormal ? otherwise : cause->handling)[circumstances->refusal];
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
    if (circumstances->emergency)
        apply_emergency(&reaction, cause, circumstances);
    if (abnormal)
        return reaction;
    if (circumstances->refusal == REFUSAL_TAU)
        apply_update_type(&reaction, cause, circumstances->combined);
    apply_mode_of_operation(&reaction, cause, circumstances->cs_ps);
    if (circumstances->system == SYSTEM_5GS)
        apply_bars_in_5gs(&reaction, cause, circumstances);
    else
        apply_particulars(&reaction, cause, circumstances);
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
    if (is_rau && cause->number == CAUSE_NO_EPS_IN_PLMN) /* this UE has more than LTE */
        reaction.actions &= ~DO(DELETE_EPLMNS);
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
        [IF_CS_PS] = {cause ? cause->if_cs_ps : 0, "if it is in CS/PS mode"},
        [IF_LTE_ONLY_OR_MODE_2] = {DO(DELETE_EPLMNS), "if it has LTE only or is in CS/PS mode 2"},
        [IF_NOT_MODE_1] = {DO(DELETE_EPLMNS), "unless it is in CS/PS mode 1 and has 2G or 3G"},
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
    if (cause->number == CAUSE_REDIRECTION_TO_5GCN || actions & DO(AVOID_SLICES))
        return "the UE may discard it, or else should forbid this TA until T3247 ends";
    if (actions & DO(DISABLE_N1_MODE))
        return "T3247 (30 to 60 min) lets it back into 5GS";
    return NULL;
}
