/* The page on EMM causes and the actions that they call for.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include <string.h>

#include "pages.h"
#include "spec/terms.h"

/* The messages that can carry a cause. */
static const struct {
    const char *name;
    refusal_t refusal;
    tri_t combined;
    const char *message;
} occasions[] = {
    {"TAU", REFUSAL_TAU, TRI_NO, "the reject of a normal or periodic TAU"},
    {"combined TAU", REFUSAL_TAU, TRI_YES, "the reject of a combined TAU"},
    {"attach", REFUSAL_ATTACH, TRI_NO, "the reject of an attach for EPS services only"},
    {"combined attach", REFUSAL_ATTACH, TRI_YES, "the reject of a combined attach"},
    {"service", REFUSAL_SERVICE, TRI_NO, "a Service Reject"},
    {"detach", REFUSAL_DETACH, TRI_NO, "the network's Detach Request that requires no re-attach"},
    {"EPS only", REFUSAL_EPS_ONLY, TRI_YES, "an Accept of a combined request, for EPS services only"},
    {"authentication", REFUSAL_AUTHENTICATION, TRI_NO,
     "an Authentication Reject, which has none and is listed under #3"},
};

#define OCCASION_COUNT G_N_ELEMENTS(occasions)

static reaction_t
reaction_on(const cause_t *cause, size_t occasion)
{
    return reaction_to(cause, &(circumstances_t){.refusal = occasions[occasion].refusal,
                                                 .combined = occasions[occasion].combined,
                                                 .protection = PROTECTION_INTEGRITY,
                                                 .condition_met = TRI_YES});
}

static bool
is_same(reaction_t a, reaction_t b)
{
    return a.alternatives == b.alternatives && a.actions == b.actions && a.state == b.state && a.status == b.status &&
           a.abnormal == b.abnormal;
}

static bool
has_own_handling(const cause_t *cause)
{
    for (size_t i = 0; i < OCCASION_COUNT; i++) {
        if (!reaction_on(cause, i).abnormal)
            return true;
    }
    return false;
}

void
write_reaction(GString *page, system_t system, const cause_t *cause, reaction_t reaction)
{
    const char *separator = "";

    g_string_append_printf(page, " | %s | %s | ",
                           reaction.state ? strchr(in_terms_of(system, state_name(reaction.state)), '-') + 1 : "kept",
                           reaction.status ? in_terms_of(system, update_status_name(reaction.status)) : "kept");
    for (action_t action = 0; action < ACTION_COUNT; action++) {
        if (reaction.actions & BIT(action)) {
            const char *condition = reaction_condition(&reaction, cause, action);

            g_string_append_printf(page, "%s`%s`", separator, action_info[action].id);
            if (condition)
                g_string_append_printf(page, " (%s)", condition);
            separator = ", ";
        }
    }
    g_string_append(page, " |\n");
}

/* Messages that call for the same share a row. */
static void
write_reactions(GString *page, const cause_t *cause, bool abnormal)
{
    bool done[OCCASION_COUNT] = {false};

    g_string_append(page, "| In | State | Status | Actions |\n|---|---|---|---|\n");
    for (size_t i = 0; i < OCCASION_COUNT; i++) {
        reaction_t reaction = reaction_on(cause, i);

        if (done[i] || reaction.abnormal != abnormal || (abnormal && occasions[i].refusal == REFUSAL_AUTHENTICATION))
            continue;
        for (size_t j = i; j < OCCASION_COUNT; j++) {
            if (is_same(reaction, reaction_on(cause, j))) {
                g_string_append_printf(page, "%s%s", j == i ? "| " : ", ", occasions[j].name);
                done[j] = true;
            }
        }
        write_reaction(page, SYSTEM_EPS, cause, reaction);
    }
    g_string_append_c(page, '\n');
}

static void
write_remark(GString *page, const char *heading, const char *text)
{
    if (text)
        g_string_append_printf(page, "- **%s:** %s.\n", heading, text);
}

static void
write_cause(GString *page, const cause_t *cause)
{
    g_string_append_printf(page, "### #%u %s\n\n%s.\n\n", cause->number, cause->name, cause->usually);
    write_reactions(page, cause, false);

    size_t before_remarks = page->len;

    write_remark(page, "Check", cause->check);
    write_remark(page, "Only if", condition_text(cause->condition));
    write_remark(page, "GMM", cause->gmm);
    if (g_strcmp0(cause->mm_normal, cause->mm_combined) == 0) {
        write_remark(page, "MM", cause->mm_normal);
    } else {
        write_remark(page, "MM, not combined", cause->mm_normal);
        write_remark(page, "MM, combined", cause->mm_combined);
    }
    write_remark(page, "Unprotected", reaction_if_unprotected(cause));
    write_remark(page, "Release 8", cause->rel8);
    if (page->len > before_remarks)
        g_string_append_c(page, '\n');
}

static void
write_introduction(GString *page)
{
    g_string_append(page,
                    "# EMM and ESM causes\n\n"
                    "What each cause obliges a UE to do under TS 24.301 V19.6.0, and what usually brings it about.\n"
                    "The tables are for an integrity protected message, and leave out the `EMM-` of each state.\n"
                    "The [actions](#actions) are the values of `emm_tau.action`.\n"
                    "GMM and MM are the side effects of a TAU Reject on a UE that also has 2G or 3G.\n\n"
                    "| In | The cause comes in | Clause | Abnormal case |\n|---|---|---|---|\n");

    const cause_t *everywhere = cause_find(CAUSE_ILLEGAL_UE);
    const cause_t *nowhere = cause_find(UINT8_MAX);

    for (size_t i = 0; i < OCCASION_COUNT; i++)
        g_string_append_printf(page, "| %s | %s | %s | %s |\n", occasions[i].name, occasions[i].message,
                               reaction_on(everywhere, i).clause + strlen("TS 24.301 "),
                               reaction_on(nowhere, i).clause + strlen("TS 24.301 "));
}

static void
write_abnormal_cases(GString *page)
{
    const cause_t *undefined = cause_find(UINT8_MAX);

    g_string_append(page, "## Abnormal cases\n\n"
                          "This holds for a cause above in a message that its table lacks or where its \"only if\" is "
                          "not met, and for every cause below.\n\n");
    write_reactions(page, undefined, true);
    g_string_append(page,
                    "The fifth failure in a row adds this.\n\n| In | State | Status | Actions |\n|---|---|---|---|\n");
    for (size_t i = 0; i < OCCASION_COUNT; i++) {
        const handling_t *fifth = &fifth_failure_handling[occasions[i].refusal];

        if (!fifth->actions)
            continue;
        g_string_append_printf(page, "| %s", occasions[i].name);
        write_reaction(page, SYSTEM_EPS, NULL,
                       (reaction_t){.actions = fifth->actions, .state = fifth->state, .status = fifth->status});
    }
    g_string_append(page, "\nAfter a protocol error (*) the UE should go straight to T3402.\n\n"
                          "| Cause | Usual reason | Check |\n|---|---|---|\n");
    for (const cause_t *cause = causes; cause < causes + cause_count; cause++) {
        if (!has_own_handling(cause))
            g_string_append_printf(page, "| #%u %s%s | %s | %s |\n", cause->number, cause->name,
                                   cause->protocol_error ? " (*)" : "", cause->usually, cause->check);
    }
    g_string_append_printf(page, "| %s | %s | %s |\n\n", undefined->name, undefined->usually, undefined->check);
}

static void
write_actions(GString *page)
{
    g_string_append(page, "## Actions\n\n"
                          "In a capture each sentence has the UE's real values. Under a followed action, "
                          "`emm_tau.action.outcome` says whether the UE did it.\n\n"
                          "| Action | The UE must | Followed |\n|---|---|---|\n");
    for (action_t action = 0; action < ACTION_COUNT; action++) {
        char *sentence = action_sentence(action, NULL);

        g_string_append_printf(page, "| `%s` | %s | %s |\n", action_info[action].id, sentence,
                               ACTIONS_VISIBLE & BIT(action) ? "yes" : "");
        g_free(sentence);
    }
}

void
write_causes(GString *page)
{
    write_introduction(page);
    g_string_append(page, "\n## Causes with a handling of their own\n\n");
    for (const cause_t *cause = causes; cause < causes + cause_count; cause++) {
        if (has_own_handling(cause))
            write_cause(page, cause);
    }
    write_abnormal_cases(page);
    write_actions(page);
    write_esm_causes(page);
}
