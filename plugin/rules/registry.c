/* All rules, by family.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "rules/registry.h"

#include <string.h>

#include "rules/families.h"

/* Where a request breaks several rules of one group, the first to run names the fault. */
const family_t *const families[] = {
    &connection_rules,
    &after_reject_rules,
    &backoff_rules,
    &retry_rules,
    &ue_message_rules,
    &reject_rules,
    &accept_rules,
    &protection_rules,
    &security_rules,
    &element_rules,
    &session_rules,
    &core_rules,
    NULL,
};

static bool
runs_on(const rule_t *rule, occasion_t occasion, bool is_message)
{
    return occasions_hold(&rule->on, occasion) || (is_message && occasions_hold(&rule->on, moment(MOMENT_MESSAGE)));
}

/* The rules of one occasion, in their order. Each list ends in NULL, and is made when its occasion first comes. */
static const rule_t **rules_by_occasion[2][OCCASION_KINDS][OCCASION_SUBJECTS];

static const rule_t *const *
rules_on(occasion_t occasion, bool is_message)
{
    const rule_t ***rules = &rules_by_occasion[is_message][occasion.kind][occasion.subject];

    if (*rules)
        return *rules;

    GPtrArray *list = g_ptr_array_new();

    for (size_t i = 0; rule_at(i); i++) {
        if (runs_on(rule_at(i), occasion, is_message))
            g_ptr_array_add(list, (void *)rule_at(i));
    }
    g_ptr_array_add(list, NULL);
    return *rules = (const rule_t **)g_ptr_array_free(list, FALSE);
}

void
rules_cleanup(void)
{
    for (size_t kind = 0; kind < OCCASION_KINDS; kind++) {
        for (size_t subject = 0; subject < OCCASION_SUBJECTS; subject++) {
            g_clear_pointer(&rules_by_occasion[false][kind][subject], g_free);
            g_clear_pointer(&rules_by_occasion[true][kind][subject], g_free);
        }
    }
}

void
rules_run(judge_t *judge)
{
    const event_t *event = judge->event;
    bool is_message = event->kind == EVENT_NAS || event->kind == EVENT_UNREADABLE;
    bool is_astray = event->kind == EVENT_NAS && (event->misdirected || ue_has_left(judge->ue, event));

    if (event->provisional)
        return;
    for (const rule_t *const *rule = rules_on(judge->occasion, is_message); *rule; rule++) {
        if ((!is_astray || (*rule)->even_astray) &&
            (event->system == SYSTEM_5GS ? (*rule)->clause_5gs != NULL : !(*rule)->only_5gs)) {
            judge->rule = *rule;
            (*rule)->check(judge);
        }
    }
}

size_t
rule_count(void)
{
    size_t count = 0;

    for (const family_t *const *family = families; *family; family++)
        count += (*family)->count;
    return count;
}

const rule_t *
rule_at(size_t index)
{
    const family_t *const *family = families;

    for (; *family && index >= (*family)->count; family++)
        index -= (*family)->count;
    return *family ? &(*family)->rules[index] : NULL;
}

size_t
rule_index(const rule_t *rule)
{
    size_t index = 0;

    while (rule_at(index) != rule)
        index++;
    return index;
}

const rule_t *
rule_find(const char *id)
{
    size_t index = 0;

    while (rule_at(index) && strcmp(rule_at(index)->id, id) != 0)
        index++;
    return rule_at(index);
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
