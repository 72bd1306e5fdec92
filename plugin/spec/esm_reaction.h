/* What an ESM cause obliges a UE to do, in the message that carries it (TS 24.301 clause 6).
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_SPEC_ESM_REACTION_H
#define EMM_TAU_SPEC_ESM_REACTION_H

#include "codec/nas/message.h"
#include "spec/esm_causes.h"
#include "spec/reaction.h"

/* In the order in which they are shown. */
typedef enum {
    ESM_ACTION_DROP_BEARER,
    ESM_ACTION_DROP_PDN,
    ESM_ACTION_ABORT,
    ESM_ACTION_STOP_T3396,
    ESM_ACTION_START_T3396,
    ESM_ACTION_START_BACKOFF,
    ESM_ACTION_DEFAULT_BACKOFF,
    ESM_ACTION_RANDOM_BACKOFF,
    ESM_ACTION_SUSPEND_APN,
    ESM_ACTION_BAR_APN,
    ESM_ACTION_KEEP_PDN_TYPE,
    ESM_ACTION_OTHER_IP_VERSION,
    ESM_ACTION_INITIAL_REQUEST,
    ESM_ACTION_LIMIT_BEARERS,
    ESM_ACTION_REACTIVATE,
    ESM_ACTION_COUNT
} esm_action_t;

typedef struct {
    const char *clause; /* NULL if the message calls for nothing, whatever its cause */
    uint16_t actions;   /* BIT(esm_action_t) */
    int32_t backoff;    /* seconds, for the actions that start a timer with the value given */
} esm_reaction_t;

/* To a message with an ESM cause, alone or inside an EMM message. */
esm_reaction_t esm_reaction_to(const nas_message_t *message, protection_t protection);

/* A public name, and a value of emm_tau.action. */
const char *esm_action_id(esm_action_t action);

/* `apn` and `backoff` are texts for the real values, or NULL. Free the sentence with g_free(). */
char *esm_action_sentence(esm_action_t action, const char *apn, const char *backoff);

#endif
