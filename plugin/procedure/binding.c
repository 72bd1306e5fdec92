/* Decides whether a message binds: did its receiver have to act on it (TS 24.301 4.4.4, 4.4.5, 7.4)?
 *
 * A message that doesn't bind changes nothing in the UE. One whose MAC fails never gets here: it counts as unreadable.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "procedure/binding.h"

#define RADIO_DELAY SECONDS(2) /* that a request and its answer together may spend on the radio */

/* 4.4.2.3 */
static tri_t
exchange_is_secure(const step_t *step)
{
    const signalling_t *signalling = &step->ue->signalling;

    if (!step->event->connection.id || (step->request && step->request->provisional))
        return TRI_UNKNOWN;
    if (!signalling->secure_frame)
        return signalling->seen_from_start && !signalling->mme_protects && !signalling->ue_ciphers ? TRI_NO
                                                                                                   : TRI_UNKNOWN;
    /* A log that lost the start of a new connection must not pass the old one's security on to it. */
    bool is_reply = step->request || (event_is(step->event, NAS_AUTHENTICATION_REJECT) &&
                                      step->event->time - step->ue->trace.uplink_time <= RADIO_DELAY);

    return step->event->vantage == VANTAGE_S1 || (is_reply && step->ue->trace.gap_frame <= signalling->secure_frame)
               ? TRI_YES
               : TRI_UNKNOWN;
}

static binding_t
fails(binding_failure_t failure)
{
    return (binding_t){.failure = failure};
}

static binding_t
binds_unless(doubt_set_t doubts)
{
    return (binding_t){.doubts = doubts};
}

/* 5.4.2.5: without protection it counts only while the UE waits to hear how its authentication went. */
static bool
is_stray_authentication_reject(const step_t *step)
{
    const signalling_t *signalling = &step->ue->signalling;

    return step->event->nas.type == NAS_AUTHENTICATION_REJECT && signalling->seen_from_start &&
           !signalling->authenticates;
}

/* Whether the UE may have had to discard a downlink that is unprotected, for a reason that the capture half shows. */
static bool
may_need_protection(const step_t *step, tri_t secure)
{
    const procedure_t *pending = ue_pending(step->ue);

    if (step->event->nas.type == NAS_AUTHENTICATION_REJECT && !pending->secured)
        return true;
    if (step->event->vantage == VANTAGE_NAS)
        return step->request && step->ue->signalling.secure_frame > step->request->frame;
    return secure == TRI_UNKNOWN;
}

/* Only RRC's copy has the header, and on this connection the UE may have demanded one. */
static bool
lacks_rrc_copy(const step_t *step, tri_t secure)
{
    const signalling_t *signalling = &step->ue->signalling;

    return step->event->vantage == VANTAGE_UE && step->event->direction == DIRECTION_DOWNLINK &&
           secure == TRI_UNKNOWN && (signalling->mme_protects || signalling->ue_ciphers);
}

static binding_t
check_protection(const step_t *step)
{
    const event_t *event = step->event;
    bool is_downlink = event->direction == DIRECTION_DOWNLINK;
    bool may_be_plain = nas_may_be_unprotected(&event->nas);
    tri_t secure = exchange_is_secure(step);

    if (event->protection == PROTECTION_UNKNOWN)
        return binds_unless(
            secure == TRI_YES || lacks_rrc_copy(step, secure) ||
                    (event_is(event, NAS_AUTHENTICATION_REJECT) && !step->ue->signalling.authenticates) ||
                    ((nas_is_reject(event->nas.type) || event_is_network_detach(event)) && !may_be_plain)
                ? UNLESS(STRIPPED)
                : 0);
    if (event->protection == PROTECTION_NONE) {
        if (secure == TRI_YES || !may_be_plain)
            return fails(FAILS_UNPROTECTED);
        if (is_stray_authentication_reject(step))
            return fails(FAILS_STRAY);
        return binds_unless(is_downlink && may_need_protection(step, secure) ? UNLESS(NOT_HEARD) : 0);
    }
    if (event->header != HEADER_PROTECTED || nas_is_request(event->nas.type) || secure == TRI_NO)
        return binds_unless(0);
    /* A modem may log a deciphered message under this header. */
    if (secure == TRI_YES && event->vantage != VANTAGE_NAS)
        return fails(FAILS_UNCIPHERED);
    bool may_be_secure = step->ue->signalling.secure_frame ||
                         (step->ue->signalling.mme_protects && event->vantage != VANTAGE_NAS) ||
                         ue_pending(step->ue)->obscured;

    return binds_unless(may_be_secure ? UNLESS(NOT_HEARD) : 0);
}

/* Whether the capture shows this connection whole since the UE's last request, so that none can be missing. */
static bool
shows_all_requests(const step_t *step)
{
    const ue_t *ue = step->ue;
    const request_t *request = ue->history.stories.request;

    return request && ue->signalling.open && step->event->connection.id == request->connection.id &&
           step->event->connection.id && !ue->signalling.handed_over &&
           !(ue_pending(ue)->request && ue_pending(ue)->obscured) && !(step->event->doubts & UNLESS(PAIRING)) &&
           ue->trace.gap_frame <= request->frame && ue->trace.unreadable_frame < request->frame;
}

static interval_t
guard_value(const step_t *step)
{
    timer_mode_t mode = ue_mode(step->ue, step->settings);

    if (step->request->type == NAS_TAU_REQUEST)
        return t3430_value(mode);
    return step->request->type == NAS_ATTACH_REQUEST ? t3410_value(mode) : t3417_value(mode);
}

/* The capture shows no release since the UE's last message, which was a moment ago. */
static bool
is_still_connected(const step_t *step)
{
    const ue_t *ue = step->ue;

    return (ue->signalling.open || !step->event->connection.id) &&
           step->event->time - ue->trace.uplink_time <= RADIO_DELAY;
}

/* A detach by either side ends any procedure, whether the capture shows its request or not (5.5.3.2.6 f and m). */
static bool
follows_detach(const step_t *step)
{
    const registration_t *registration = &step->ue->registration;

    return is_still_connected(step) &&
           (registration->detach_frame ||
            (registration->deregistered_by && registration->deregistered_by->type == NAS_DETACH_REQUEST &&
             step->event->nas.type != NAS_ATTACH_REJECT));
}

/* An Accept or a reject needs a running procedure that it can answer. */
static binding_t
check_procedure(const step_t *step)
{
    const request_t *request = step->request;

    /* A Service Accept may follow the bearers, which have ended its procedure already. */
    if (!request && step->event->nas.type == NAS_SERVICE_ACCEPT) {
        const request_t *other = ue_pending(step->ue)->request;

        return other && !nas_is_service_request(other->type) ? fails(FAILS_STRAY) : binds_unless(0);
    }
    if (!request && nas_is_reject(step->event->nas.type) && follows_detach(step))
        return fails(FAILS_STRAY);
    if (!request && !shows_all_requests(step))
        return binds_unless(UNLESS(UNSEEN));
    /* A tap may have lost the request. Taking an Accept can wait for its Complete, but nothing confirms a reject. */
    if (!request && nas_is_reject(step->event->nas.type) && !ue_pending(step->ue)->request &&
        !vantage_is_log(step->event->vantage))
        return (binding_t){.doubts = UNLESS(NOT_HEARD), .may_be_stray = true};
    if (!request)
        return fails(FAILS_STRAY);

    interval_t guard = guard_value(step);
    usec_t elapsed = step->event->time - request->time;

    /* The guard timer stands still after an authentication failure (5.4.2.7). */
    if (elapsed > plus_margin(step->settings, guard.latest) && !ue_pending(step->ue)->obscured && !request->provisional)
        return fails(FAILS_LATE);
    /* What we couldn't follow may have ended the procedure. */
    if (ue_pending(step->ue)->obscured && step->ue->registration.state == STATE_UNKNOWN)
        return binds_unless(UNLESS(UNSEEN));
    return binds_unless(elapsed >= guard.earliest - RADIO_DELAY ? UNLESS(NOT_HEARD) : 0);
}

/* 4.4.3.2: the UE discards a message whose NAS COUNT it has had before. In a log, it may also be another SIM's. */
static bool
may_be_replay(const step_t *step)
{
    const security_state_t *security = &step->ue->security;

    return step->event->direction == DIRECTION_DOWNLINK && !security->is_changing && !step->resent &&
           counts_hold(&security->downlink, step->event);
}

binding_t
binding_of(const step_t *step)
{
    const event_t *event = step->event;
    nas_type_t type = event->nas.type;

    if (event->misdirected || ue_has_left(step->ue, event))
        return fails(FAILS_ASTRAY);
    if (event_is_network_detach(event) && step->ue->registration.detach_frame &&
        !step->ue->registration.detach_may_resume && is_still_connected(step))
        return fails(FAILS_SWITCHING_OFF);

    binding_t binding = check_protection(step);

    if (may_be_replay(step))
        binding.doubts |= UNLESS(NOT_HEARD);
    if (!binding.failure && !step->resent && (nas_is_reject(type) || nas_is_accept(type))) {
        doubt_set_t doubts = binding.doubts;

        binding = check_procedure(step);
        binding.doubts |= doubts;
    }
    return binding;
}

reaction_t
binding_reaction(const step_t *step)
{
    static const char *const clauses[] = {
        [FAILS_UNPROTECTED] = "TS 24.301 4.4.4.2",
        [FAILS_UNCIPHERED] = "TS 24.301 4.4.5",
        [FAILS_STRAY] = "TS 24.301 7.4",
        [FAILS_LATE] = "TS 24.301 7.4",
        [FAILS_SWITCHING_OFF] = "TS 24.301 5.5.2.2.4 d",
    };
    bool is_authentication = step->binding.failure == FAILS_STRAY && step->event->nas.type == NAS_AUTHENTICATION_REJECT;

    return (reaction_t){.actions = DO(DISCARD),
                        .clause = is_authentication ? "TS 24.301 5.4.2.5" : clauses[step->binding.failure]};
}
