/* What an ESM cause obliges a UE to do, in the message that carries it (TS 24.301 clause 6).
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "spec/esm_reaction.h"

#include <string.h>

#define ESM_DO(action) ((uint16_t)BIT(ESM_ACTION_##action))

/* clang-format off */
static const struct {
    const char *id;
    const char *sentence;
} actions[ESM_ACTION_COUNT] = {
    [ESM_ACTION_DROP_BEARER] = {"drop_bearer", "Deactivate this bearer locally"},
    [ESM_ACTION_DROP_PDN] = {"drop_pdn", "Deactivate the bearers of this PDN connection locally"},
    [ESM_ACTION_ABORT] = {"abort_esm", "Give up the ESM procedure that the message names"},
    [ESM_ACTION_STOP_T3396] = {"stop_t3396", "Stop T3396 for $APN"},
    [ESM_ACTION_START_T3396] = {"start_t3396", "Start T3396 with $TIME, and ask nothing of $APN until it ends"},
    [ESM_ACTION_START_BACKOFF] = {"start_backoff",
        "Start the back-off timer with $TIME, and don't repeat this request for $APN in this PLMN until it ends"},
    [ESM_ACTION_DEFAULT_BACKOFF] = {"default_backoff",
        "Don't repeat this request for $APN in this PLMN for 12 min, or at home for the configured SM_RetryWaitTime"},
    [ESM_ACTION_RANDOM_BACKOFF] = {"random_backoff",
        "Wait a random time before asking for $APN again, since the reject is not integrity protected"},
    [ESM_ACTION_SUSPEND_APN] = {"suspend_apn",
        "Ask nothing of $APN until switch-off, or until the network itself sets up or changes a bearer for it"},
    [ESM_ACTION_BAR_APN] = {"bar_apn", "Don't repeat this request for $APN in this PLMN until switch-off"},
    [ESM_ACTION_KEEP_PDN_TYPE] = {"keep_pdn_type",
        "Ask $APN for no other PDN type than the allowed one, until switch-off or a new PLMN"},
    [ESM_ACTION_OTHER_IP_VERSION] = {"other_ip_version",
        "Ask $APN for a second connection with the other IP version (recommended)"},
    [ESM_ACTION_INITIAL_REQUEST] = {"initial_request", "Make the next request for $APN an initial one, not a handover"},
    [ESM_ACTION_LIMIT_BEARERS] = {"limit_bearers", "Take the number of active bearers as the most that this PLMN allows"},
    [ESM_ACTION_REACTIVATE] = {"reactivate", "Ask for the PDN connection again, if this was its default bearer (recommended)"},
};
/* clang-format on */

/* A timer of zero allows the next request at once. */
static uint16_t
by_backoff(const esm_message_t *esm, bool is_t3396)
{
    if (esm->backoff == TIMER_DEACTIVATED)
        return is_t3396 ? ESM_DO(SUSPEND_APN) : ESM_DO(BAR_APN);
    if (esm->backoff > 0)
        return is_t3396 ? ESM_DO(START_T3396) : ESM_DO(START_BACKOFF);
    return esm->has_backoff && is_t3396 ? ESM_DO(STOP_T3396) : 0;
}

/* 6.5.1.4.2 and 6.5.1.4.3. In an attach that is left with no action, the attempt counter rules (5.5.1.2.6 d). */
static uint16_t
after_pdn_reject(const esm_message_t *esm, esm_handling_t handling, bool in_attach, protection_t protection)
{
    if (handling == CHANGES_PDN_TYPE)
        return 0;
    if (handling == KEEPS_TO_PDN_TYPE)
        return ESM_DO(KEEP_PDN_TYPE);
    if (handling == ASKS_AFRESH)
        return ESM_DO(INITIAL_REQUEST);
    if (handling == LIMITS_BEARERS)
        return ESM_DO(LIMIT_BEARERS);
    if (in_attach && protection == PROTECTION_NONE && (esm->has_backoff || handling == GIVES_UP_APN))
        return ESM_DO(RANDOM_BACKOFF);
    if (esm->has_backoff)
        return in_attach && esm->backoff == 0 ? 0 : by_backoff(esm, handling == HEEDS_T3396);
    if (handling == GIVES_UP_APN)
        return ESM_DO(BAR_APN);
    return !in_attach && (handling == WAITS_FOR_PDN || handling == WAITS_FOR_ANYTHING) ? ESM_DO(DEFAULT_BACKOFF) : 0;
}

/* 6.5.3.4 and 6.5.4.4 */
static uint16_t
after_resource_reject(const esm_message_t *esm, esm_handling_t handling)
{
    bool is_allocation = esm->type == NAS_BEARER_ALLOCATION_REJECT;
    uint16_t due = by_backoff(esm, handling == HEEDS_T3396);

    if (handling == LIMITS_BEARERS && is_allocation)
        return ESM_DO(LIMIT_BEARERS);
    if (handling == WAITS_FOR_ANYTHING && !esm->has_backoff)
        return ESM_DO(DEFAULT_BACKOFF);
    if (esm->cause == ESM_CAUSE_INVALID_BEARER && !is_allocation)
        due |= ESM_DO(DROP_BEARER);
    return due;
}

static uint16_t
after_deactivation(const esm_message_t *esm)
{
    if (esm->cause == ESM_CAUSE_REACTIVATION)
        return ESM_DO(STOP_T3396) | ESM_DO(REACTIVATE);
    return esm->cause == ESM_CAUSE_CONGESTION ? by_backoff(esm, true) : 0;
}

static uint16_t
after_activation(unsigned cause)
{
    if (cause == ESM_CAUSE_IPV4_ONLY || cause == ESM_CAUSE_IPV6_ONLY)
        return ESM_DO(KEEP_PDN_TYPE);
    return cause == ESM_CAUSE_SINGLE_ADDRESS ? ESM_DO(OTHER_IP_VERSION) : 0;
}

static uint16_t
after_status(unsigned cause)
{
    if (cause == ESM_CAUSE_INVALID_BEARER)
        return ESM_DO(ABORT) | ESM_DO(DROP_BEARER);
    return cause == ESM_CAUSE_INVALID_TRANSACTION || cause == ESM_CAUSE_UNKNOWN_MESSAGE ? ESM_DO(ABORT) : 0;
}

esm_reaction_t
esm_reaction_to(const nas_message_t *message, protection_t protection)
{
    const esm_message_t *esm = &message->esm;
    esm_handling_t handling = esm_cause_find(esm->cause)->handling;

    if (message->direction == DIRECTION_UPLINK)
        return (esm_reaction_t){0};
    switch (esm->type) {
    case NAS_PDN_CONNECTIVITY_REJECT:
        return (esm_reaction_t){"TS 24.301 6.5.1.4",
                                after_pdn_reject(esm, handling, message->type == NAS_ATTACH_REJECT, protection),
                                esm->backoff};
    case NAS_PDN_DISCONNECT_REJECT:
        return (esm_reaction_t){"TS 24.301 6.5.2.4", esm->cause == ESM_CAUSE_LAST_PDN ? 0 : ESM_DO(DROP_PDN), 0};
    case NAS_BEARER_ALLOCATION_REJECT:
        return (esm_reaction_t){"TS 24.301 6.5.3.4", after_resource_reject(esm, handling), esm->backoff};
    case NAS_BEARER_MODIFICATION_REJECT:
        return (esm_reaction_t){"TS 24.301 6.5.4.4", after_resource_reject(esm, handling), esm->backoff};
    case NAS_DEACTIVATE_BEARER:
        return (esm_reaction_t){"TS 24.301 6.4.4.3", after_deactivation(esm), esm->backoff};
    case NAS_ACTIVATE_DEFAULT_BEARER:
        return (esm_reaction_t){"TS 24.301 6.2.2", after_activation(esm->cause), 0};
    case NAS_ESM_STATUS:
        return (esm_reaction_t){"TS 24.301 6.7", message->direction ? after_status(esm->cause) : 0, 0};
    default:
        return (esm_reaction_t){0};
    }
}

const char *
esm_action_id(esm_action_t action)
{
    return actions[action].id;
}

char *
esm_action_sentence(esm_action_t action, const char *apn, const char *backoff)
{
    GString *sentence = g_string_new(NULL);

    for (const char *c = actions[action].sentence; *c; c++) {
        if (g_str_has_prefix(c, "$TIME")) {
            g_string_append(sentence, backoff ? backoff : "the value given");
            c += strlen("TIME");
        } else if (g_str_has_prefix(c, "$APN")) {
            g_string_append_printf(sentence, apn ? "APN \"%s\"" : "%s", apn ? apn : "this APN");
            c += strlen("APN");
        } else {
            g_string_append_c(sentence, *c);
        }
    }
    return g_string_free(sentence, FALSE);
}
