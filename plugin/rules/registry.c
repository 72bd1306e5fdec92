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

void
rules_run(judge_t *judge)
{
    const event_t *event = judge->event;
    occasion_t occasion = judge->occasion;
    bool is_message = event->kind == EVENT_NAS || event->kind == EVENT_UNREADABLE;
    bool is_astray = event->kind == EVENT_NAS && (event->misdirected || ue_has_left(judge->ue, event));

    if (event->provisional || !(occasion.kind || is_message))
        return;
    for (const family_t *const *family = families; *family; family++) {
        for (const rule_t *rule = (*family)->rules, *end = rule + (*family)->count; rule < end; rule++) {
            if (runs_on(rule, occasion, is_message) && (!is_astray || rule->even_astray) &&
                (event->system == SYSTEM_5GS ? rule->clause_5gs != NULL : !rule->only_5gs)) {
                judge->rule = rule;
                rule->check(judge);
            }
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
