/* The ESM procedures: PDN connections and bearers (TS 24.301 6.4, 6.5).
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "procedure/session.h"

#include "procedure/congestion.h"

static void
follow_emergency(sessions_t *sessions, const nas_message_t *nas)
{
    bool is_answer = sessions->emergency_pdn && nas->esm.transaction == sessions->emergency_transaction &&
                     !sessions->emergency_bearer;

    switch (nas->esm.type) {
    case NAS_PDN_CONNECTIVITY_REQUEST:
        if (nas->esm.emergency) {
            sessions->emergency_pdn = true;
            sessions->emergency_transaction = nas->esm.transaction;
            sessions->emergency_bearer = 0;
        }
        break;
    case NAS_PDN_CONNECTIVITY_REJECT:
        sessions->emergency_pdn &= !is_answer;
        break;
    case NAS_ACTIVATE_DEFAULT_BEARER:
    case NAS_ACTIVATE_DEDICATED_BEARER:
        if (is_answer)
            sessions->emergency_bearer = nas->esm.bearer;
        break;
    case NAS_DEACTIVATE_BEARER:
        sessions->emergency_pdn &= nas->esm.bearer != sessions->emergency_bearer;
        break;
    default:
        break;
    }
}

static uint16_t
with_bearer(uint16_t bearers, const nas_message_t *nas, bool is_set)
{
    return (uint16_t)(is_set ? bearers | BIT(nas->esm.bearer) : bearers & ~BIT(nas->esm.bearer));
}

/* The state of each bearer on the network's side (6.1.3.3). */
static void
follow_bearer(const step_t *step, procedure_id_t id, occasion_kind_t role)
{
    sessions_t *sessions = &step->ue->sessions;
    const nas_message_t *nas = &step->event->nas;
    procedure_t *pending = procedures_pending(step->ue->procedures);
    bool activates = id != PROCEDURE_BEARER_DEACTIVATION;

    sessions->pending = with_bearer(sessions->pending, nas, role == OCCASION_START);

    if (role == OCCASION_REJECT) /* an Accept stands in for a request that the capture lacks */
        return;
    sessions->bearers = with_bearer(sessions->bearers, nas, activates);
    if (pending && activates)
        pending->bearer_added = true;
}

void
session_apply(const step_t *step)
{
    const nas_message_t *nas = &step->event->nas;

    if (!nas->esm.type)
        return;
    follow_emergency(&step->ue->sessions, nas);
    congestion_follow(step);
    /* One message may play two parts: the default bearer's activation also accepts the PDN connection. */
    for (procedure_id_t id = 0; id < PROCEDURE_COUNT; id++) {
        concurrency_t concurrency = procedure_info[id].concurrency;
        occasion_kind_t role =
            concurrency >= RUNS_BY_TRANSACTION ? procedure_role(id, nas->esm.type, nas->direction) : OCCASION_NONE;
        unsigned key = concurrency == RUNS_BY_BEARER ? nas->esm.bearer : nas->esm.transaction;

        if (!role)
            continue;
        procedures_end(&step->ue->procedures, step->arena, procedures_find(step->ue->procedures, id, key));
        if (id == PROCEDURE_DEFAULT_BEARER && nas->system == SYSTEM_5GS) { /* a PDU session needs no reply */
            step->ue->sessions.bearers = with_bearer(step->ue->sessions.bearers, nas, true);
            continue;
        }
        if (role == OCCASION_START)
            procedures_add(&step->ue->procedures, step->arena,
                           (procedure_t){.id = id,
                                         .key = key,
                                         .frame = step->event->frame,
                                         .apn = congestion_apn_of(step->ue, &nas->esm),
                                         .pdn_type = nas->esm.pdn_type,
                                         .low_priority = nas->esm.low_priority});
        if (concurrency == RUNS_BY_BEARER && id != PROCEDURE_BEARER_MODIFICATION)
            follow_bearer(step, id, role);
    }
}
