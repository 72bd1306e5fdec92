/* Which protection a NAS message must have (TS 24.301 4.4.4, 4.4.5), and what answers one that lacks it.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "procedure/protection.h"

/* A new attach, or a reject that deletes the keys, leaves an open connection without them. */
static bool
is_secure(const ue_t *ue, const event_t *event)
{
    uint32_t since = ue->signalling.secure_frame;
    const answer_t *deletion = ue->identity.deleted_by;

    return since && event->connection.id && ue->registration.attach_frame < since &&
           !(deletion && deletion->frame > since) && !event_is_request(event);
}

/* Until the UE has ciphered, its message may have crossed the bearers. Only S1AP names the connection each time. */
static doubt_set_t
secure_doubts(const ue_t *ue, const event_t *event)
{
    bool may_cross = event->direction == DIRECTION_UPLINK && !ue->signalling.ue_ciphers;
    bool may_be_new =
        event->vantage != VANTAGE_S1 || MAX(ue->trace.gap_frame, ue->trace.hole_frame) > ue->signalling.secure_frame;

    return (may_cross ? UNLESS(NOT_HEARD) : 0) | (may_be_new ? UNLESS(UNSEEN) : 0);
}

/* An Identity Response that says "no identity" stands in for the IMSI. */
static bool
may_precede_security(const nas_message_t *nas)
{
    return nas_may_be_unprotected(nas) ||
           (nas->type == NAS_IDENTITY_RESPONSE && !nas->identity_type && nas->system == SYSTEM_EPS);
}

/* 4.4.5, 5.4.3.3: these are ciphered whether or not secure exchange has begun. */
static bool
always_needs_ciphering(const nas_message_t *nas)
{
    return nas->type == NAS_SECURITY_MODE_COMPLETE ||
           (nas->type == NAS_CP_SERVICE_REQUEST && (nas_has(nas, IE_ESM_CONTAINER) || nas_has(nas, IE_NAS_CONTAINER)));
}

shortfall_t
protection_shortfall(const ue_t *ue, const event_t *event)
{
    const nas_message_t *nas = &event->nas;
    bool secure = is_secure(ue, event);
    bool is_plain = event->protection == PROTECTION_NONE;
    bool is_unciphered = event->header == HEADER_PROTECTED || event->header == HEADER_NEW_CONTEXT;
    doubt_set_t logged = event->vantage == VANTAGE_NAS ? UNLESS(STRIPPED) : 0;

    if (event->kind != EVENT_NAS || !event->direction || nas->type == NAS_TEST_CONTROL)
        return (shortfall_t){0};
    if (is_plain && !may_precede_security(nas))
        return (shortfall_t){LACKS_INTEGRITY, logged, secure};
    if (is_plain && secure)
        return (shortfall_t){LACKS_INTEGRITY_HERE, logged | secure_doubts(ue, event), true};
    if (is_unciphered && always_needs_ciphering(nas))
        return (shortfall_t){LACKS_CIPHERING, logged, false};
    if (!is_unciphered || !secure || nas->type == NAS_SECURITY_MODE_COMMAND)
        return (shortfall_t){0};
    /* No connection, old or new, takes these from the UE before it ciphers. */
    if (event->direction == DIRECTION_UPLINK && !may_precede_security(nas) && nas->type != NAS_IDENTITY_RESPONSE)
        return (shortfall_t){LACKS_CIPHERING, logged, true};
    return (shortfall_t){LACKS_CIPHERING, logged | secure_doubts(ue, event), true};
}

static unsigned
key_of(procedure_id_t id, unsigned bearer, unsigned transaction)
{
    concurrency_t concurrency = procedure_info[id].concurrency;

    return concurrency == RUNS_BY_BEARER ? bearer : concurrency == RUNS_BY_TRANSACTION ? transaction : 0;
}

static bool
is_next_step(const discarded_t *discarded, const event_t *event)
{
    const nas_message_t *nas = &event->nas;

    for (procedure_id_t id = 0; id < PROCEDURE_COUNT; id++) {
        occasion_kind_t first = procedure_role(id, discarded->type, discarded->direction);
        occasion_kind_t second = procedure_role(id, nas->type, event->direction);

        if (((first == OCCASION_START && second == OCCASION_ACCEPT) ||
             (first == OCCASION_ACCEPT && second == OCCASION_COMPLETE)) &&
            key_of(id, discarded->bearer, discarded->transaction) == key_of(id, nas->esm.bearer, nas->esm.transaction))
            return true;
    }
    return false;
}

const discarded_t *
protection_obeyed(const ue_t *ue, const event_t *event)
{
    const discarded_t *discarded = ue->security.discarded;
    nas_type_t type = event->nas.type;

    if (!discarded || discarded->frame == event->frame)
        return NULL;
    if (event->kind == EVENT_BEARERS)
        return nas_is_service_request(discarded->type) ? discarded : NULL;
    if (event->kind != EVENT_NAS || !event->direction || event->direction == discarded->direction)
        return NULL;
    /* Nothing answers a Security Mode Complete, but only it lets the procedure around it go on. */
    if (discarded->type == NAS_SECURITY_MODE_COMPLETE && !ue->signalling.secure_frame)
        return nas_is_accept(type) || type == NAS_ESM_INFORMATION_REQUEST ? discarded : NULL;
    return is_next_step(discarded, event) ? discarded : NULL;
}

/* Whether a sound copy of this message still awaits its answer, so that an answer may be to that one. */
static bool
repeats_sound_message(const step_t *step)
{
    const ue_t *ue = step->ue;
    const esm_message_t *esm = &step->event->nas.esm;
    const discarded_t *earlier = ue->security.discarded;
    const answer_t *last = ue->history.last_answer;
    nas_type_t type = step->event->nas.type;

    if (earlier && earlier->type == type)
        return false;
    for (procedure_id_t id = 0; id < PROCEDURE_COUNT; id++) {
        if (procedure_role(id, type, step->event->direction) == OCCASION_START &&
            procedure_info[id].concurrency != RUNS_ALONE &&
            procedures_find(ue->procedures, id, key_of(id, esm->bearer, esm->transaction)))
            return true;
    }
    return nas_is_accept(type) && last && last->type == type && ue->history.is_fresh;
}

void
protection_follow(const step_t *step)
{
    security_state_t *security = &step->ue->security;
    const event_t *event = step->event;
    const discarded_t *earlier = security->discarded;
    shortfall_t shortfall = protection_shortfall(step->ue, event);
    discarded_t *discarded = NULL;

    if (shortfall.lack && !repeats_sound_message(step)) {
        discarded = arena_new(step->arena, discarded_t);
        *discarded = (discarded_t){
            .name = event->name,
            .time = event->time,
            .doubts = shortfall.doubts | event->doubts,
            .frame = event->frame,
            .type = (uint16_t)event->nas.type,
            .direction = (uint8_t)event->direction,
            .bearer = event->nas.esm.bearer,
            .transaction = event->nas.esm.transaction,
            .is_plain = shortfall.lack != LACKS_CIPHERING,
        };
    }
    if (discarded || event->kind == EVENT_UNREADABLE || event_is_request(event) || protection_obeyed(step->ue, event) ||
        (earlier && event_is(event, earlier->type)))
        security->discarded = discarded;
}
