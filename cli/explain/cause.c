/* Writes what a cause means, and what it obliges a UE to do.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "cli/explain/cause.h"

#include "cli/explain/question.h"
#include "report/words.h"
#include "spec/causes_5gs.h"
#include "spec/sessions_5gs.h"
#include "spec/terms.h"

#define UNDEFINED UINT8_MAX /* in every protocol */
#define REJECT_MESSAGES (BIT(REFUSAL_TAU) | BIT(REFUSAL_ATTACH) | BIT(REFUSAL_SERVICE))

void
cause_write_remark(page_t *page, const char *heading, const char *text)
{
    if (!text)
        return;
    page_add(page, STYLE_PLAIN, INDENT "%s: %s.", heading, text);
    page_end_line(page);
}

void
cause_write_action(page_t *page, const char *sentence, const char *condition)
{
    page_add(page, STYLE_PLAIN, INDENT INDENT "- %s%s%s", sentence, condition ? ", " : "", condition ? condition : "");
    page_end_line(page);
}

static void
write_meaning(page_t *page, const char *protocol, unsigned number, const char *name, const char *usually,
              const char *check)
{
    if (page->text->len > 0)
        page_end_line(page);
    page_add(page, STYLE_STRONG, "%s cause #%u: %s", protocol, number, name);
    page_end_line(page);
    cause_write_remark(page, "Usual reason", usually);
    cause_write_remark(page, "Check", check);
}

void
cause_write_meaning(page_t *page, system_t system, unsigned number)
{
    const cause_t *cause = cause_in(system, number);

    write_meaning(page, system == SYSTEM_5GS ? "5GMM" : "EMM", number, cause->name, cause->usually, cause->check);
}

void
cause_write_esm_meaning(page_t *page, unsigned number)
{
    const esm_cause_t *cause = esm_cause_find(number);

    write_meaning(page, "ESM", number, cause->name, cause->usually, cause->check);
}

void
cause_write_5gsm(page_t *page, unsigned number)
{
    const refusal_cause_t *cause = cause_5gsm_find(number);

    write_meaning(page, "5GSM", number, cause->name, cause->usually, NULL);
    cause_write_remark(page, "After a refused PDU session (TS 24.501 6.4.1.4)", cause->duty);
}

void
cause_write_duty(page_t *page, system_t system, const char *opening, const reaction_t *reaction)
{
    page_add(page, STYLE_PLAIN, INDENT "%s UE must", opening);
    if (reaction->state)
        page_add(page, STYLE_PLAIN, " enter %s", in_terms_of(system, state_name(reaction->state)));
    if (reaction->status)
        page_add(page, STYLE_PLAIN, "%s set %s", reaction->state ? "," : "",
                 in_terms_of(system, update_status_name(reaction->status)));
    page_add(page, STYLE_FAINT, " (%s%s)", reaction->abnormal ? "an abnormal case, " : "", reaction->clause);
    page_add(page, STYLE_PLAIN, "%s:", reaction->state || reaction->status ? ", and" : "");
    page_end_line(page);
}

static void
write_reaction(page_t *page, system_t system, const cause_t *cause, const char *opening, const reaction_t *reaction)
{
    cause_write_duty(page, system, opening, reaction);
    for (action_t action = 0; action < ACTION_COUNT; action++) {
        if (reaction->actions & BIT(action)) {
            char *sentence = action_sentence(action, NULL);

            cause_write_action(page, in_terms_of(system, sentence),
                               in_terms_of(system, reaction_condition(reaction, cause, action)));
            g_free(sentence);
        }
    }
}

void
cause_write_handling(page_t *page, system_t system, unsigned number, unsigned refusals)
{
    static const char *const openings[][REFUSAL_AUTHENTICATION] = {
        [SYSTEM_EPS] = {"After a TAU Reject, the", "After an Attach Reject, the", "After a Service Reject, the",
                        "After the network's Detach Request, the", "After an Accept for EPS services only, the"},
        [SYSTEM_5GS] = {"If a registration update is rejected, the", "If an initial registration is rejected, the",
                        "After a Service Reject, the", "After the network's Deregistration Request, the"},
    };
    const cause_t *cause = cause_in(system, number);

    for (refusal_t refusal = 0; refusal < REFUSAL_AUTHENTICATION; refusal++) {
        if (!(refusals & BIT(refusal)) || !openings[system][refusal])
            continue;

        reaction_t reaction = reaction_to(cause, &(circumstances_t){.system = system,
                                                                    .refusal = refusal,
                                                                    .protection = PROTECTION_INTEGRITY,
                                                                    .condition_met = TRI_YES});

        if (!reaction.abnormal || BIT(refusal) & REJECT_MESSAGES || refusals == BIT(refusal))
            write_reaction(page, system, cause, openings[system][refusal], &reaction);
    }
    if (!refusals)
        return;
    cause_write_remark(page, "It is an abnormal case unless", in_terms_of(system, condition_text(cause->condition)));
    cause_write_remark(page, "If the reject is unprotected", in_terms_of(system, reaction_if_unprotected(cause)));
    if (cause->protocol_error)
        cause_write_remark(page, "As it is a protocol error",
                           in_terms_of(system, "the UE should go straight to T3402"));
}

void
cause_write_esm_duty(page_t *page, const char *opening, esm_reaction_t reaction, const char *apn)
{
    label_t backoff = words_duration(SECONDS(reaction.backoff));

    if (!reaction.actions)
        return;
    cause_write_duty(page, SYSTEM_EPS, opening, &(reaction_t){.clause = reaction.clause});
    for (esm_action_t action = 0; action < ESM_ACTION_COUNT; action++) {
        if (reaction.actions & BIT(action)) {
            char *sentence = esm_action_sentence(action, apn, reaction.backoff > 0 ? backoff.text : NULL);

            cause_write_action(page, sentence, NULL);
            g_free(sentence);
        }
    }
}

static esm_reaction_t
esm_reaction_in(nas_type_t type, unsigned cause, bool has_timer)
{
    nas_message_t message = {
        .type = type,
        .direction = DIRECTION_DOWNLINK,
        .esm = {.type = (uint8_t)type, .cause = (uint8_t)cause, .has_backoff = has_timer, .backoff = has_timer},
    };
    esm_reaction_t reaction = esm_reaction_to(&message, PROTECTION_INTEGRITY);

    reaction.backoff = 0; /* the value was only a stand-in */
    return reaction;
}

static void
write_esm_handling(page_t *page, unsigned cause)
{
    esm_reaction_t timed = esm_reaction_in(NAS_PDN_CONNECTIVITY_REJECT, cause, true);
    esm_reaction_t untimed = esm_reaction_in(NAS_PDN_CONNECTIVITY_REJECT, cause, false);

    if (timed.actions == untimed.actions) {
        cause_write_esm_duty(page, "After a PDN Connectivity Reject, the", timed, NULL);
    } else {
        cause_write_esm_duty(page, "After a PDN Connectivity Reject with a back-off timer, the", timed, NULL);
        cause_write_esm_duty(page,
                             untimed.actions & BIT(ESM_ACTION_DEFAULT_BACKOFF)
                                 ? "Without one, and outside an attach, the"
                                 : "Without one, the",
                             untimed, NULL);
    }
    cause_write_esm_duty(page, "After a default bearer's activation, the",
                         esm_reaction_in(NAS_ACTIVATE_DEFAULT_BEARER, cause, false), NULL);
    cause_write_esm_duty(page,
                         cause == ESM_CAUSE_CONGESTION ? "After a bearer's deactivation with T3396, the"
                                                       : "After a bearer's deactivation, the",
                         esm_reaction_in(NAS_DEACTIVATE_BEARER, cause, true), NULL);
    cause_write_esm_duty(page, "After an ESM Status, the", esm_reaction_in(NAS_ESM_STATUS, cause, false), NULL);
}

static unsigned
protocols_defining(unsigned number)
{
    return (cause_in(SYSTEM_EPS, number) != cause_in(SYSTEM_EPS, UNDEFINED) ? PROTOCOL_EMM : 0) |
           (esm_cause_find(number) != esm_cause_find(UNDEFINED) ? PROTOCOL_ESM : 0) |
           (cause_in(SYSTEM_5GS, number) != cause_in(SYSTEM_5GS, UNDEFINED) ? PROTOCOL_5GMM : 0) |
           (cause_5gsm_find(number) != cause_5gsm_find(UNDEFINED) ? PROTOCOL_5GSM : 0);
}

void
cause_explain(page_t *page, unsigned protocols, unsigned number)
{
    unsigned defining = protocols & protocols_defining(number);
    unsigned shown = defining ? defining : protocols;
    unsigned refusals = defining ? BIT(REFUSAL_AUTHENTICATION) - 1 : 0;

    if (shown & PROTOCOL_EMM) {
        cause_write_meaning(page, SYSTEM_EPS, number);
        cause_write_handling(page, SYSTEM_EPS, number, refusals);
        cause_write_remark(page, "For a TAU in Release 8", cause_find(number)->rel8);
    }
    if (shown & PROTOCOL_ESM) {
        cause_write_esm_meaning(page, number);
        write_esm_handling(page, number);
    }
    if (shown & PROTOCOL_5GMM) {
        cause_write_meaning(page, SYSTEM_5GS, number);
        cause_write_handling(page, SYSTEM_5GS, number, refusals);
    }
    if (shown & PROTOCOL_5GSM)
        cause_write_5gsm(page, number);
}
