/* The NAS signalling connection: set-up, security, paging and handover (TS 24.301 5.3.1).
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "procedure/connection.h"

#include "procedure/advance.h"
#include "procedure/release.h"
#include "procedure/service.h"

void
connection_observe(const step_t *step)
{
    ue_t *ue = step->ue;
    const event_t *event = step->event;
    const connection_t *connection = &event->connection;

    if (connection->id > ue->signalling.id ||
        (connection->id && connection->id != ue->signalling.id && event_is_uplink(event))) {
        if (ue->signalling.open)
            ue->radio.abandoned = ue->signalling.id;
        ue->signalling =
            (signalling_t){.id = connection->id, .open = true, .seen_from_start = event->from_idle == TRI_YES};
        ue->history.is_unconfirmed = false;
        reach(step, MOMENT_NEW_CONNECTION);
        if (event->from_idle != TRI_YES)
            ue->trace.gap_frame = event->frame; /* we missed how this connection began */
    }
    if (ue_has_left(ue, event) || event->misdirected)
        return;
    if (connection->satellite)
        ue->radio.on_satellite = connection->satellite == TRI_YES;
    if (connection->mode)
        ue->radio.mode = connection->mode;
    if (connection->tai.plmn || event_is_request(event)) {
        if (tai_same(connection->tai, ue->registration.tai) == TRI_NO)
            ue->registration.attempts = 0; /* 5.5.3.1 */
        if (!event->provisional)
            ue->registration.tai = connection->tai;
    }
}

static bool
is_ta_ban(const ban_t *ban, const void *unused)
{
    (void)unused;
    return ban_is_on_ta(ban);
}

static void
apply_paging(const step_t *step)
{
    ue_t *ue = step->ue;

    ue->radio.paging_frame = step->event->frame;
    ue->radio.paging_time = step->event->time;
    reach(step, MOMENT_PAGING);
    if (!step->event->paged_by_imsi)
        return;
    /* 5.6.2.2.2: if it hears this, the UE detaches locally and attaches, whatever TA it is in. */
    reach(step, MOMENT_PAGING_BY_IMSI);
    ue->registration.status = STATUS_UNKNOWN;
    ue->identity.is_certain = false;
    restrictions_lift(&ue->restrictions, step->arena, is_ta_ban, NULL);
}

static void
apply_bearers(step_t *step)
{
    signalling_t *signalling = &step->ue->signalling;
    const procedure_t *pending = ue_pending(step->ue);

    signalling->has_bearers = true;
    reach(step, MOMENT_BEARERS);
    /* In 5GS only a Service Accept ends the procedure (TS 24.501 5.6.1.4), though we may be unable to read it. */
    if (pending->request && pending->id == PROCEDURE_SERVICE && !pending->failed &&
        (!pending->request->in_5gs || pending->obscured)) {
        service_succeed(step);
        signalling->serves_request = true;
    }
    /* 4.4.2.3: only a set-up that has succeeded begins secure exchange, which on S1AP the eNodeB's response shows. */
    if (signalling->serves_request && !signalling->secure_frame &&
        (step->event->vantage != VANTAGE_S1 || step->event->direction == DIRECTION_UPLINK))
        signalling->secure_frame = step->event->frame;
}

static void
apply_handover(const step_t *step)
{
    ue_t *ue = step->ue;
    answer_t *last = ue->history.last_answer;

    ue->signalling.handed_over = ue->signalling.has_bearers = true;
    reach(step, MOMENT_HANDOVER);
    if (last && ue->history.is_unconfirmed && !last->surely_heard)
        last->doubts |= UNLESS(NOT_HEARD);
}

/* 4.4.2.3: the MME's protected message begins secure exchange, and the UE's ciphering shows that it has verified it. */
static void
follow_security(signalling_t *signalling, const event_t *event)
{
    nas_type_t type = event->nas.type;

    if (event_is_uplink(event) && event->from_idle == TRI_NO) {
        signalling->ue_ciphers |= (event->header == HEADER_CIPHERED || event->header == HEADER_NEW_CONTEXT_CIPHERED) &&
                                  !event_is_request(event);
        if (signalling->ue_ciphers && !signalling->secure_frame &&
            (signalling->mme_protects || event->header == HEADER_NEW_CONTEXT_CIPHERED))
            signalling->secure_frame = event->frame;
    }
    if (!event->connection.id && event->header == HEADER_NEW_CONTEXT_CIPHERED) /* no release ends the last one */
        signalling->secure_frame = event->frame;
    signalling->mme_protects |= event->direction == DIRECTION_DOWNLINK && event->protection == PROTECTION_INTEGRITY;
    signalling->authenticates |=
        type == NAS_AUTHENTICATION_REQUEST || type == NAS_AUTHENTICATION_RESPONSE || type == NAS_AUTHENTICATION_FAILURE;
}

static void
apply_message(const step_t *step)
{
    ue_t *ue = step->ue;
    const event_t *event = step->event;
    const nas_message_t *nas = &event->nas;

    if (event_is_uplink(event) && event->from_idle == TRI_NO)
        ue->history.is_unconfirmed = false;
    follow_security(&ue->signalling, event);
    if (event_is_request(event) && event->from_idle == TRI_YES) /* 5.3.17 */
        ue->signalling.starts_service_gap =
            !step->request->paged && (nas_is_service_request(nas->type) || nas->flag || nas->signalling_active ||
                                      nas->esm.type == NAS_PDN_CONNECTIVITY_REQUEST);
}

void
connection_apply(step_t *step)
{
    answer_t *last = step->ue->history.last_answer;

    if (step->event->kind != EVENT_RELEASE && ue_has_left(step->ue, step->event)) {
        if (step->event->kind == EVENT_NOT_DELIVERED && last)
            last->doubts |= UNLESS(NOT_HEARD);
        /* A UE that is shown to be deaf gets the benefit of a T3402 that we don't know. */
        if (step->event->kind == EVENT_NOT_DELIVERED && !step->ue->granted.knows_t3402)
            step->ue->history.stories.failures = 0;
        return;
    }
    if (step->event->falls_back && !ue_awaits(step->ue, WAIT_FALLBACK))
        reach(step, MOMENT_SENT_TO_EPS);
    switch (step->event->kind) {
    case EVENT_RELEASE:
        release_apply(step);
        break;
    case EVENT_PAGING:
        apply_paging(step);
        break;
    case EVENT_BEARERS:
        apply_bearers(step);
        break;
    case EVENT_HANDOVER:
        apply_handover(step);
        break;
    case EVENT_NOT_DELIVERED:
        lose_track(step);
        break;
    case EVENT_NAS:
    case EVENT_UNREADABLE:
        apply_message(step);
        break;
    default:
        break;
    }
}
