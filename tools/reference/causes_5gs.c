/* The page on the causes of 5GS.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include <string.h>

#include "pages.h"
#include "spec/causes_5gs.h"
#include "spec/sessions_5gs.h"

static const struct {
    const char *name;
    refusal_t refusal;
    const char *message;
} occasions[] = {
    {"update", REFUSAL_TAU, "the reject of a mobility or periodic registration update"},
    {"initial", REFUSAL_ATTACH, "the reject of an initial registration"},
    {"service", REFUSAL_SERVICE, "a Service Reject"},
    {"deregistration", REFUSAL_DETACH, "the network's Deregistration Request that requires no re-registration"},
};

static reaction_t
reaction_on(const cause_t *cause, size_t occasion)
{
    return reaction_to(cause, &(circumstances_t){.system = SYSTEM_5GS,
                                                 .refusal = occasions[occasion].refusal,
                                                 .combined = TRI_NO,
                                                 .protection = PROTECTION_INTEGRITY,
                                                 .condition_met = TRI_YES});
}

static bool
has_own_handling(const cause_t *cause)
{
    for (size_t i = 0; i < G_N_ELEMENTS(occasions); i++) {
        if (!reaction_on(cause, i).abnormal)
            return true;
    }
    return false;
}

static void
write_reactions(GString *page, const cause_t *cause, bool abnormal)
{
    g_string_append(page, "| In | State | Status | Actions |\n|---|---|---|---|\n");
    for (size_t i = 0; i < G_N_ELEMENTS(occasions); i++) {
        reaction_t reaction = reaction_on(cause, i);

        if (reaction.abnormal == abnormal) {
            g_string_append_printf(page, "| %s", occasions[i].name);
            write_reaction(page, SYSTEM_5GS, cause, reaction);
        }
    }
    g_string_append_c(page, '\n');
}

static void
write_introduction(GString *page)
{
    g_string_append(page,
                    "# 5GMM and 5GSM causes\n\n"
                    "What each cause obliges a UE on 3GPP access to do under TS 24.501 V19.1.1, and what usually "
                    "brings it about.\n"
                    "The tables are for an integrity protected message, and leave out the `5GMM-` of each state.\n"
                    "The [actions](causes.md#actions) have [the ids of EPS](5g.md#what-is-checked).\n\n"
                    "| In | The cause comes in | Clause | Abnormal case |\n|---|---|---|---|\n");
    for (size_t i = 0; i < G_N_ELEMENTS(occasions); i++)
        g_string_append_printf(page, "| %s | %s | %s | %s |\n", occasions[i].name, occasions[i].message,
                               clause_in_5gs(occasions[i].refusal, false) + strlen("TS 24.501 "),
                               clause_in_5gs(occasions[i].refusal, true) + strlen("TS 24.501 "));
}

static void
write_refusal_causes(GString *page, const char *heading, const refusal_cause_t *rows, size_t count)
{
    g_string_append_printf(page, "\n## %s\n\n| Cause | Usual reason | After a refusal the UE must |\n|---|---|---|\n",
                           heading);
    for (const refusal_cause_t *row = rows; row < rows + count; row++)
        g_string_append_printf(page, "| #%u %s | %s | %s |\n", row->number, row->name, row->usually,
                               row->duty ? row->duty : "");
}

void
write_causes_5gs(GString *page)
{
    write_introduction(page);
    g_string_append(page, "\n## 5GMM causes with a handling of their own\n\n");
    for (const cause_t *cause = causes_5gs; cause < causes_5gs + cause_count_5gs; cause++) {
        if (!has_own_handling(cause))
            continue;
        g_string_append_printf(page, "### #%u %s\n\n%s.", cause->number, cause->name, cause->usually);
        if (cause->condition)
            g_string_append_printf(page, " It applies only if %s.", condition_text(cause->condition));
        g_string_append(page, "\n\n");
        write_reactions(page, cause, false);
    }
    g_string_append(page, "## Abnormal cases\n\n"
                          "This holds for a cause above in a message that its table lacks or where it doesn't apply, "
                          "and for every cause below.\n\n");
    write_reactions(page, cause_in(SYSTEM_5GS, UINT8_MAX), true);
    g_string_append(page, "After a protocol error (*) the UE should go straight to T3502.\n\n"
                          "| Cause | Usual reason |\n|---|---|\n");
    for (const cause_t *cause = causes_5gs; cause < causes_5gs + cause_count_5gs; cause++) {
        if (!has_own_handling(cause))
            g_string_append_printf(page, "| #%u %s%s | %s |\n", cause->number, cause->name,
                                   cause->protocol_error ? " (*)" : "", cause->usually);
    }
    write_refusal_causes(page, "5GSM causes", causes_5gsm, cause_count_5gsm);
    write_refusal_causes(page, "Causes of a rejected slice", slice_causes, slice_cause_count);
}
