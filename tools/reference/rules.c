/* The page on the rules, the doubts that soften them, and the triggers of a TAU.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include <string.h>

#include "procedure/trigger.h"
#include "pages.h"
#include "rules/registry.h"

static void
write_introduction(GString *page)
{
    g_string_append(
        page, "# Rules\n\n"
              "Filter by a rule's id: `emm_tau.finding == \"t3346_tau\"`. The preference `emm_tau.mute` takes the same "
              "ids.\n\n"
              "| Level | Meaning |\n|---|---|\n"
              "| violation | A \"shall\" is broken, and the capture rules out the excuses |\n"
              "| suspect | It is broken unless something happened that the capture can't show: a [doubt](#doubts) |\n"
              "| note | Legal, only recommended against, or excused |\n\n"
              "The tables give the best level that each kind of capture supports: S1AP, a UE's log with RRC, and NAS "
              "alone. A dash means that it can't be judged there.\n"
              "A doubt about the messages at hand lowers it. Where a suspect has a *, `emm_tau.strict` can make it a "
              "violation.\n"
              "Look-alikes are the legal ways to the same trace. A bare clause is one of TS 24.301, and under \"In "
              "5G\" of TS 24.501.\n"
              "A rule without one doesn't run on [5G](5g.md).\n\n");
}

static void
write_level(GString *page, const rule_t *rule, level_t level)
{
    bool strict_decides = level == LEVEL_SUSPECT && !(rule->doubts & ~DOUBTS_OF_A_FIELD_CAPTURE);

    g_string_append_printf(page, " %s%s |", level_name(level), strict_decides ? "*" : "");
}

static const char *
bare(const char *clause, const char *specification)
{
    return clause + (g_str_has_prefix(clause, specification) ? strlen(specification) : 0);
}

static void
write_rule(GString *page, const rule_t *rule)
{
    g_string_append_printf(page, "| `%s` | %s |", rule->id,
                           rule->side == SIDE_EITHER ? "either"
                           : rule->side == SIDE_UE   ? "UE"
                                                     : "network");
    write_level(page, rule, rule->on_network);
    if (rule->visibility == SEEN_ON_S1)
        g_string_append(page, " - |");
    else
        write_level(page, rule, rule->on_log);
    if (rule->visibility >= SEEN_WITH_CELL)
        g_string_append(page, " - |");
    else if (rule->visibility == UNSURE_IN_NAS)
        g_string_append(page, " suspect |");
    else
        write_level(page, rule, MIN(rule->on_network, rule->on_log));
    g_string_append_printf(page, " %s | %s | %s | %s |\n", rule->only_5gs ? "-" : bare(rule->clause, "TS 24.301 "),
                           rule->clause_5gs ? bare(rule->clause_5gs, "TS 24.501 ") : "-", rule->summary,
                           rule->look_alikes ? rule->look_alikes : "");
}

static void
write_family(GString *page, const family_t *family)
{
    g_string_append_printf(page,
                           "## %s\n\n| Rule | Side | S1AP | UE log | NAS | Clause | In 5G | Finds | Look-alikes |\n"
                           "|---|---|---|---|---|---|---|---|---|\n",
                           family->title);
    for (size_t i = 0; i < family->count; i++)
        write_rule(page, &family->rules[i]);
    g_string_append_c(page, '\n');
}

static void
write_doubts(GString *page, const char *heading, doubt_set_t doubts)
{
    g_string_append_printf(page, "%s\n\n", heading);
    for (doubt_t doubt = 0; doubt < DOUBT_COUNT; doubt++) {
        if (doubts & BIT(doubt))
            g_string_append_printf(page, "- %s%s\n", doubt_text(doubt),
                                   doubt == DOUBT_FRESH_WIPE ? ", and the ban is recent" : "");
    }
    g_string_append_c(page, '\n');
}

static void
write_triggers(GString *page)
{
    g_string_append(page, "## Triggers\n\n`emm_tau.trigger` gives the likely reason for each TAU Request.\n\n"
                          "| Trigger | Reason |\n|---|---|\n");
    for (trigger_t trigger = TRIGGER_NONE + 1; trigger < TRIGGER_COUNT; trigger++)
        g_string_append_printf(page, "| `%s` | %s |\n", trigger_info[trigger].id, trigger_info[trigger].text);
}

void
write_rules(GString *page)
{
    write_introduction(page);
    for (const family_t *const *family = families; *family; family++)
        write_family(page, *family);
    g_string_append(page, "## Doubts\n\nA suspect names its doubts in `emm_tau.finding.unless`.\n\n");
    write_doubts(page, "`emm_tau.strict` is your word that none of these happened:", DOUBTS_OF_A_FIELD_CAPTURE);
    write_doubts(page, "These remain, with or without it:", ~DOUBTS_OF_A_FIELD_CAPTURE);
    write_triggers(page);
}
