/* The EMM state machine as a Mermaid diagram, which the page on the architecture holds.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "pages.h"
#include "spec/causes.h"
#include "spec/transitions.h"

static void
write_node(GString *page, unsigned state)
{
    switch (state) {
    case ANY_STATE:
        g_string_append(page, "any([any state])");
        break;
    case RESTING_STATE:
        g_string_append(page, "resting([the state before the request])");
        break;
    case ORDERED_STATE:
        g_string_append(page, "ordered([the state that the answer names])");
        break;
    default:
        g_string_append_printf(page, "s%u[%s]", state, state_name(state));
    }
}

static void
write_edge(GString *page, unsigned from, unsigned to, const char *label)
{
    g_string_append(page, "    ");
    write_node(page, from);
    g_string_append_printf(page, " -- \"%s\" --> ", label);
    write_node(page, to);
    g_string_append_c(page, '\n');
}

static void
write_rejects_to(GString *page, emm_state_t state)
{
    GString *label = g_string_new(NULL);

    for (size_t i = 0; i < cause_count; i++) {
        if (causes[i].handling[REFUSAL_TAU].state == state)
            g_string_append_printf(label, "%s %u", label->len ? "," : "TAU Reject", causes[i].number);
    }
    if (label->len)
        write_edge(page, ORDERED_STATE, state, label->str);
    g_string_free(label, TRUE);
}

void
write_states(GString *page)
{
    g_string_append(page, "```mermaid\nflowchart LR\n");
    for (size_t i = 0; i < transition_count; i++)
        write_edge(page, transitions[i].from, transitions[i].to, transitions[i].label);
    for (emm_state_t state = STATE_UNKNOWN + 1; state < STATE_COUNT; state++)
        write_rejects_to(page, state);
    g_string_append(page, "```\n");
}
