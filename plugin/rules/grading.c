/* Grades what the rules report, and keeps one fault from setting off a cascade.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "rules/grading.h"

#include "procedure/modem.h"
#include "spec/terms.h"

static level_t
best_level(const rule_t *rule, vantage_t vantage)
{
    if (vantage == VANTAGE_NAS)
        return MIN(rule->on_network, rule->on_log);
    return vantage == VANTAGE_UE ? rule->on_log : rule->on_network;
}

/* The stories that the run of requests has closed speak only of the answer that it defies. */
static const stories_t *
stories_against(const judge_t *judge, const charge_t *charge)
{
    static const stories_t none;
    const stories_t *stories = &judge->ue->history.stories;

    return judge->rule->group == GROUP_ACCESS && judge->request && judge->request == stories->request &&
                   (charge->origin == stories->answer || charge->origin == judge->ue->granted.t3412_origin)
               ? stories
               : &none;
}

/* TS 24.501 4.8.3. The USIM and its forbidden PLMNs serve both systems in either mode. */
static bool
may_bind_other_system_only(const judge_t *judge, const charge_t *charge)
{
    return charge->origin && answer_system(charge->origin) != judge->event->system &&
           !judge->ue->abilities.registers_once && !(judge->rule->breaks & (DO(USIM_INVALID) | DO(FORBID_PLMN))) &&
           !(judge->request && judge->request->from_other_system);
}

/* Without N26 a UE attaches in EPS by its IMSI, under other keys. If it hides that in 5GS, we take it for another. */
static bool
may_attach_as_stranger(const judge_t *judge)
{
    return judge->rule->group == GROUP_ACCESS && judge->event->system == SYSTEM_5GS && !judge->imsi &&
           judge->ue->abilities.has_n26 == TRI_NO;
}

static void
restate_for_5gs(const rule_t *rule, charge_t *charge)
{
    if (!charge->clause)
        charge->clause = rule->clause_5gs;
    else if (!charge->origin || charge->clause != charge->origin->reaction.clause) /* which may be one of EPS */
        charge->clause = clause_of_5gs(charge->clause, rule->clause_5gs);
    charge->what = in_terms_of(SYSTEM_5GS, charge->what);
    charge->ruled_out = in_terms_of(SYSTEM_5GS, charge->ruled_out);
}

static finding_t
grade(const judge_t *judge, charge_t charge)
{
    const rule_t *rule = judge->rule;
    level_t level = charge.is_note ? LEVEL_NOTE : best_level(rule, judge->event->vantage);

    charge.doubts |= judge->event->doubts | (charge.origin ? charge.origin->doubts : 0);
    if (judge->event->kind == EVENT_GPRS)
        charge.doubts |= UNLESS(OTHER_RAT);
    if (may_bind_other_system_only(judge, &charge))
        charge.doubts |= UNLESS(DUAL_REGISTRATION);
    if (may_attach_as_stranger(judge))
        charge.doubts |= UNLESS(UNSEEN);
    if (level == LEVEL_SUSPECT)
        charge.doubts |= rule->doubts;
    charge.doubts &= ~stories_against(judge, &charge)->closed;
    charge.doubts &= ~modem_rules_out(judge->event, charge.origin);
    if (judge->settings->strict && !judge->event->shares_log) /* nobody can vouch for our guess of the SIM */
        charge.doubts &= ~DOUBTS_OF_A_FIELD_CAPTURE;
    if (level == LEVEL_NOTE)
        charge.doubts = 0;
    else
        level = charge.doubts ? LEVEL_SUSPECT : LEVEL_VIOLATION;
    if (level != LEVEL_VIOLATION)
        charge.ruled_out = NULL;
    if (charge.origin)
        charge.frame = charge.origin->frame;
    if (judge->event->system == SYSTEM_5GS)
        restate_for_5gs(rule, &charge);
    if (!charge.clause)
        charge.clause = rule->clause;
    if (!charge.side)
        charge.side = rule->side;
    return (finding_t){.rule = rule, .charge = charge, .level = level};
}

/* Two charges of one group are one fault. So is one rule twice. */
static bool
is_same_fault(const finding_t *a, const finding_t *b)
{
    group_t group = a->rule->group;

    return a->rule == b->rule ||
           (group != GROUP_NONE && group == b->rule->group && !a->charge.is_note && !b->charge.is_note);
}

/* The rule that ran first names the fault, unless a later one is surer on other evidence. */
static bool
prevails(const finding_t *later, const finding_t *earlier)
{
    return later->level > earlier->level && (later->charge.frame != earlier->charge.frame ||
                                             earlier->level == LEVEL_NOTE || later->rule == earlier->rule);
}

/* A violation that needs both stories says what was broken in each. */
static const char *
tell_both_stories(const judge_t *judge, const finding_t *finding)
{
    static const char *const broken[] = {
        [IF_MISSED_T3411] = "it did not wait for T3411",
        [IF_MISSED_T3402] = "five attempts had failed, and it did not wait for T3402",
        [IF_MISSED_NOT_UPDATED] =
            "its TAU had failed in a TA outside its list, where it may not ask for service (5.6.1.1)",
    };
    const stories_t *stories = stories_against(judge, &finding->charge);
    if_missed_t if_missed = stories->if_missed;
    const answer_t *answer = stories->answer;

    if (finding->level != LEVEL_VIOLATION || !if_missed || answer->surely_heard)
        return finding->text;
    return wmem_strdup_printf(judge->memory, "%s, if it heard the %s; if not, %s", finding->text,
                              nas_is_accept(answer->type) ? "Accept" : "reject", broken[if_missed]);
}

void
report(judge_t *judge, charge_t charge, const char *format, ...)
{
    finding_t finding = grade(judge, charge);
    finding_t **place = &judge->findings;
    va_list arguments;

    /* Where a message could be either of two UEs', accuse neither. */
    if ((judge->event->doubts | (charge.origin ? charge.origin->doubts : 0)) & UNLESS(OTHER_UE) ||
        (judge->ue->identity.is_shared && finding.charge.side == SIDE_UE))
        return;
    while (*place && !is_same_fault(*place, &finding))
        place = &(*place)->next;
    if (*place && !prevails(&finding, *place))
        return;

    va_start(arguments, format);
    finding.text = wmem_strdup_vprintf(judge->memory, format, arguments);
    va_end(arguments);
    finding.text = sentence_in_terms_of(judge->memory, judge->event->system, tell_both_stories(judge, &finding));
    finding.next = *place ? (*place)->next : NULL;
    *place = wmem_memdup(judge->memory, &finding, sizeof finding);
}
