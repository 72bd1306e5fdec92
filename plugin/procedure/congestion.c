/* APN based congestion control: one T3396 for each APN (TS 24.301 6.3.5, 6.4.4.3, 6.5.1.4.2).
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "procedure/congestion.h"

#include "procedure/timing.h"

#define ESM_INSUFFICIENT_RESOURCES 26

apn_key_t
congestion_apn_of(const ue_t *ue, const esm_message_t *esm)
{
    const procedure_t *asking = procedures_find(ue->procedures, PROCEDURE_PDN_CONNECTIVITY, esm->transaction);

    switch (esm->type) {
    case NAS_PDN_CONNECTIVITY_REQUEST:
        return esm->emergency ? APN_EMERGENCY : esm->defers_apn ? APN_UNKNOWN : apn_key(esm->apn);
    case NAS_ESM_INFORMATION_RESPONSE:
        return asking && !asking->apn && !ue->sessions.emergency_pdn ? apn_key(esm->apn) : APN_UNKNOWN;
    case NAS_BEARER_ALLOCATION_REQUEST:
    case NAS_BEARER_MODIFICATION_REQUEST:
        return apns_find(ue->sessions.apns, esm->linked_bearer);
    default:
        return APN_UNKNOWN;
    }
}

/* Where the APN is unknown, it may be any timer's. */
static void
stop_t3396(const step_t *step, apn_key_t apn)
{
    if (apn)
        timers_stop_for(&step->ue->timers, step->arena, T3396, apn);
    while (!apn && ue_timer(step->ue, T3396)->frame)
        timing_stop(step, T3396);
}

static void
start_t3396(const step_t *step, apn_key_t apn, bool low_priority)
{
    const event_t *event = step->event;
    const esm_message_t *esm = &event->nas.esm;
    /* An Attach Reject may come unprotected, and then the UE draws a value of its own. */
    protection_t protection = event->nas.type == NAS_ATTACH_REJECT ? event->protection : PROTECTION_INTEGRITY;
    bool is_off = esm->backoff == TIMER_DEACTIVATED;
    interval_t duration = is_off && protection != PROTECTION_INTEGRITY
                              ? T3346_UNPROTECTED
                              : timing_backoff(protection, MAX(esm->backoff, 0));

    stop_t3396(step, apn);
    if (!apn || apn == APN_EMERGENCY || !esm->backoff || event->system == SYSTEM_5GS ||
        timers_count(step->ue->timers, T3396) == T3396_APNS_MAX)
        return;
    timers_start(&step->ue->timers, step->arena,
                 (ue_timer_t){.id = T3396,
                              .apn = apn,
                              .origin = event->nas.type == NAS_ATTACH_REJECT ? step->answer : NULL,
                              .frame = event->frame,
                              .start = event->time,
                              .earliest = duration.earliest,
                              .latest = duration.latest,
                              .transaction = esm->transaction,
                              .low_priority = low_priority,
                              .is_deactivated = is_off && protection == PROTECTION_INTEGRITY});
}

void
congestion_switch_off(const step_t *step)
{
    const ue_timer_t *next = NULL;

    for (const ue_timer_t *timer = step->ue->timers; timer; timer = next) {
        next = timer->next;
        if (timer->is_deactivated)
            stop_t3396(step, timer->apn);
    }
}

/* The UE's request that the network's message accepts or rejects, or NULL. */
static const procedure_t *
answered_by(const ue_t *ue, const nas_message_t *nas)
{
    const procedure_t *procedure = ue->procedures;

    while (procedure && !(procedure_info[procedure->id].concurrency == RUNS_BY_TRANSACTION &&
                          procedure->key == nas->esm.transaction &&
                          procedure_role(procedure->id, nas->esm.type, nas->direction) > OCCASION_START))
        procedure = procedure->next;
    return procedure;
}

void
congestion_follow(const step_t *step)
{
    ue_t *ue = step->ue;
    const esm_message_t *esm = &step->event->nas.esm;
    const procedure_t *request = answered_by(ue, &step->event->nas);
    procedure_t *asking = procedures_find(ue->procedures, PROCEDURE_PDN_CONNECTIVITY, esm->transaction);
    const request_t *last = ue->history.stories.request;
    bool backs_off = esm->cause == ESM_INSUFFICIENT_RESOURCES && esm->has_backoff;
    apn_key_t apn = apns_find(ue->sessions.apns, esm->linked_bearer ? esm->linked_bearer : esm->bearer);

    switch (esm->type) {
    case NAS_ESM_INFORMATION_RESPONSE:
        if (asking && (!asking->apn || esm->apn[0]))
            asking->apn = ue->sessions.emergency_pdn ? APN_UNKNOWN : apn_key(esm->apn);
        break;
    case NAS_ACTIVATE_DEFAULT_BEARER:
        apn = request ? request->apn : APN_UNKNOWN;
        ue->sessions.apns = apns_set(ue->sessions.apns, step->arena, esm->bearer, apn);
        stop_t3396(step, apn);
        break;
    case NAS_ACTIVATE_DEDICATED_BEARER:
        ue->sessions.apns = apns_set(ue->sessions.apns, step->arena, esm->bearer, APN_UNKNOWN);
        stop_t3396(step, apn);
        break;
    case NAS_MODIFY_BEARER:
    case NAS_MODIFY_BEARER_ACCEPT: /* a reply shows its request, even where the capture lacks that */
    case NAS_DEDICATED_BEARER_ACCEPT:
        stop_t3396(step, apn);
        break;
    case NAS_DEFAULT_BEARER_ACCEPT:
    case NAS_DEACTIVATE_BEARER_ACCEPT:
        if (!procedures_find(ue->procedures, procedure_occasion(esm->type, DIRECTION_UPLINK).subject, esm->bearer))
            stop_t3396(step, apn);
        break;
    case NAS_ESM_DATA_TRANSPORT: /* 6.6.4.3 */
        if (step->event->direction != DIRECTION_UPLINK)
            stop_t3396(step, apn);
        break;
    case NAS_DEACTIVATE_BEARER:
        stop_t3396(step, apn);
        if (backs_off)
            start_t3396(step, apn, !last || last->low_priority);
        break;
    default:
        if (request && backs_off)
            start_t3396(step, request->apn, request->low_priority);
    }
}
