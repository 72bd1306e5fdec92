/* The part of the page on causes that covers the ESM causes and their actions.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "pages.h"
#include "spec/esm_reaction.h"

static const struct {
    const char *name;
    nas_type_t type;
} carriers[] = {
    {"PDN reject", NAS_PDN_CONNECTIVITY_REJECT},
    {"allocation reject", NAS_BEARER_ALLOCATION_REJECT},
    {"modification reject", NAS_BEARER_MODIFICATION_REJECT},
    {"deactivation", NAS_DEACTIVATE_BEARER},
    {"activation", NAS_ACTIVATE_DEFAULT_BEARER},
    {"status", NAS_ESM_STATUS},
};

static uint16_t
actions_in(nas_type_t type, unsigned cause, int32_t backoff)
{
    nas_message_t message = {
        .type = type,
        .direction = DIRECTION_DOWNLINK,
        .esm = {.type = (uint8_t)type, .cause = (uint8_t)cause, .has_backoff = backoff != 0, .backoff = backoff},
    };

    return esm_reaction_to(&message, PROTECTION_INTEGRITY).actions;
}

static void
write_ids(GString *page, uint16_t actions)
{
    for (esm_action_t action = 0; action < ESM_ACTION_COUNT; action++) {
        if (actions & BIT(action))
            g_string_append_printf(page, " `%s`", esm_action_id(action));
    }
}

static void
write_cause(GString *page, const esm_cause_t *cause)
{
    const char *separator = "";

    g_string_append_printf(page, "| #%u %s | %s | %s |", cause->number, cause->name, cause->usually, cause->check);
    write_ids(page, actions_in(NAS_PDN_CONNECTIVITY_REJECT, cause->number, 1));
    g_string_append(page, " |");
    for (size_t i = 0; i < G_N_ELEMENTS(carriers); i++) {
        uint16_t actions = actions_in(carriers[i].type, cause->number, 0);

        if (actions) {
            g_string_append_printf(page, "%s %s:", separator, carriers[i].name);
            write_ids(page, actions);
            separator = ";";
        }
    }
    g_string_append(page, " |\n");
}

void
write_esm_causes(GString *page)
{
    g_string_append(
        page, "\n## ESM causes\n\n"
              "`emm_tau.esm_cause` says why a PDN connection or a bearer was refused or ended, also inside an Attach "
              "Reject #19. The clauses are 6.2.2, 6.4.4.3, 6.5.1.4 to 6.5.4.4 and 6.7.\n\n"
              "- A deactivated timer calls for `bar_apn` in place of `start_backoff`, and for `suspend_apn` in place "
              "of `start_t3396`. A timer of zero allows the next request at once.\n"
              "- Inside an Attach Reject there is no `default_backoff`. If that reject is unprotected, a timer or #66 "
              "calls for `random_backoff`.\n"
              "- A PDN Disconnect Reject calls for `drop_pdn`, unless its cause is #49.\n"
              "- A UE handles an undefined value as #34, and the network as #111.\n\n"
              "| Cause | Usual reason | Check | PDN reject with a timer | Without a timer |\n|---|---|---|---|---|\n");
    for (size_t i = 0; i < esm_cause_count; i++)
        write_cause(page, &esm_causes[i]);
    g_string_append(page, "\n### ESM actions\n\n| Action | The UE must |\n|---|---|\n");
    for (esm_action_t action = 0; action < ESM_ACTION_COUNT; action++) {
        char *sentence = esm_action_sentence(action, NULL, NULL);

        g_string_append_printf(page, "| `%s` | %s |\n", esm_action_id(action), sentence);
        g_free(sentence);
    }
}
