/* Follows a UE's EPS security context through its messages (TS 24.301 4.4.2, 4.4.3, 5.4.3).
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "procedure/context.h"

#include "procedure/protection.h"

#define EPS_ALGORITHMS 0xffff0000u
#define EPS_OCTETS 2
#define UMTS_OCTETS 4 /* with those before them */

static void
forget_counts(security_state_t *security)
{
    security->uplink = security->downlink = (count_window_t){0};
    security->proof_time = 0;
}

static void
begin_connection(const step_t *step)
{
    security_state_t *security = &step->ue->security;

    if (security->is_changing)
        forget_counts(security);
    security->is_changing = false;
    security->was_long_idle = step->event->time - step->ue->trace.uplink_time > UNSEEN_CONTEXT_MIN;
    security->connection_frame = step->event->frame;
    security->proof_time = 0;
    security->discarded = NULL;
}

/* Whether the UE's message names another context than the one that we follow, or none. */
static bool
names_other_context(const ue_t *ue, const event_t *event)
{
    const nas_message_t *nas = &event->nas;
    bool has_attached_unseen = event_is_request(event) && nas->type != NAS_ATTACH_REQUEST &&
                               (ue->registration.detach_frame || ue->registration.deregistered_by);

    return nas_has(nas, IE_KSI) &&
           (has_attached_unseen || (ue->security.has_ksi && nas->ksi != ue->security.ksi) || nas->ksi == KSI_NO_KEY ||
            event_is_from_other_rat(event) || (nas->mapped_ksi && nas->type == NAS_ATTACH_REQUEST) ||
            (nas->guti.plmn && guti_is_set(ue->identity.guti) && !guti_matches(nas->guti, ue->identity.guti)));
}

/* The messages that name or begin a context are never ciphered, and a damaged one may have been any of them. One whose
 * direction is unknown hides a NAS COUNT, by which a later step back would show. */
static bool
may_hide_context(const event_t *event)
{
    return event->kind == EVENT_UNREADABLE &&
           (!event->direction || (event->header != HEADER_CIPHERED && event->header != HEADER_NEW_CONTEXT_CIPHERED));
}

/* Whether a Security Mode Command may start a context, as opposed to changing the algorithms of the current one. */
static bool
may_start_context(const ue_t *ue, const event_t *event)
{
    const security_state_t *security = &ue->security;

    return event->kind != EVENT_NAS || security->is_changing || !security->has_ksi || event->nas.ksi != security->ksi ||
           event->nas.mapped_ksi != security->is_mapped || !security->downlink.type ||
           ue->trace.unreadable_frame > security->connection_frame;
}

void
context_observe(const step_t *step)
{
    ue_t *ue = step->ue;
    security_state_t *security = &ue->security;
    const event_t *event = step->event;

    if (event->connection.id ? event->connection.id > ue->signalling.id : event_is_request(event))
        begin_connection(step);
    if (event->header == HEADER_NEW_CONTEXT
            ? may_start_context(ue, event)
            : may_hide_context(event) || (event_is_uplink(event) && names_other_context(ue, event)))
        forget_counts(security);
    else if (event->header == HEADER_NEW_CONTEXT_CIPHERED && !event->sequence)
        security->uplink = (count_window_t){0};
}

/* Between an authentication and the Security Mode Complete, a message may be of either context. */
static void
follow_change(security_state_t *security, const event_t *event)
{
    nas_type_t type = event->nas.type;

    if (event->header == HEADER_NEW_CONTEXT_CIPHERED) {
        if (security->downlink.type != NAS_SECURITY_MODE_COMMAND || !security->is_changing)
            security->downlink = (count_window_t){0};
        security->is_changing = false;
    } else if (type == NAS_SECURITY_MODE_COMPLETE &&
               event->header != HEADER_NEW_CONTEXT) { /* logged without a header */
        forget_counts(security);
        security->is_changing = false;
    } else if (security->is_changing || event->header == HEADER_NEW_CONTEXT || type == NAS_SECURITY_MODE_COMMAND ||
               type == NAS_AUTHENTICATION_REQUEST || type == NAS_AUTHENTICATION_RESPONSE) {
        forget_counts(security);
        security->is_changing = true;
    }
}

static void
follow_count(security_state_t *security, const event_t *event)
{
    count_window_t *window = event->direction == DIRECTION_UPLINK ? &security->uplink : &security->downlink;

    if (!event->sequence_mask || !event->direction || event->security.mac == MAC_BAD ||
        (security->is_changing && event->header != HEADER_NEW_CONTEXT))
        return;
    /* When both sides fall back, they have agreed on a context that the capture lacks. */
    if (counts_distance(window, event) < COUNT_WINDOW && security_peer_counts(security, event->direction)->fell_back)
        forget_counts(security);

    bool goes_on = counts_go_on(window, event) || event->header == HEADER_NEW_CONTEXT_CIPHERED;

    counts_add(window, event);
    if (window->fell_back)
        return;
    /* After an Authentication Response, which an unreadable uplink may be, a new context takes next to no time. */
    security->proof_time =
        goes_on && (event->kind == EVENT_NAS || event->direction == DIRECTION_DOWNLINK) ? event->time : 0;
    if (!goes_on)
        (window == &security->uplink ? &security->downlink : &security->uplink)->may_be_old = true;
}

static void
learn_algorithms(algorithms_t *algorithms, const event_t *request)
{
    const nas_message_t *nas = &request->nas;

    /* Only an attach that lacks the MS network capability shows that the MME holds none. */
    *algorithms = (algorithms_t){
        .frame = request->frame,
        .capabilities = nas->security_capabilities,
        .additional = nas->additional_security_capabilities,
        .gea = nas->gea,
        .gives_umts = (nas->security_capabilities_mask & ~EPS_ALGORITHMS) != 0,
        .knows_gea = nas->type == NAS_ATTACH_REQUEST || nas_has(nas, IE_MS_NETWORK_CAPABILITY),
    };
}

replayed_t
context_check_replay(const algorithms_t *sent, const nas_message_t *command)
{
    uint32_t differences = sent->capabilities ^ command->security_capabilities;
    bool gives_gea = command->replayed_length > UMTS_OCTETS;
    bool other_gea = sent->knows_gea && sent->gea != command->gea;

    if (!sent->frame)
        return REPLAYED_FAITHFUL;
    if (differences & command->security_capabilities_mask || (other_gea && gives_gea) ||
        (sent->additional && command->additional_security_capabilities &&
         sent->additional != command->additional_security_capabilities))
        return REPLAYED_ALTERED;
    if (differences || other_gea)
        return REPLAYED_SHORT;
    if (sent->knows_gea && !sent->gea && (gives_gea || (!sent->gives_umts && command->replayed_length > EPS_OCTETS)))
        return REPLAYED_PADDED;
    return REPLAYED_FAITHFUL;
}

static void
follow_message(security_state_t *security, const event_t *event)
{
    const nas_message_t *nas = &event->nas;

    if (nas_has(nas, IE_KSI) && (event_is_uplink(event) || nas->type == NAS_SECURITY_MODE_COMMAND)) {
        security->has_ksi = true;
        security->ksi = nas->ksi;
        security->is_mapped = nas->type == NAS_SERVICE_REQUEST ? security->is_mapped : nas->mapped_ksi;
    }
    if (nas_has(nas, IE_UE_NETWORK_CAPABILITY) && !event->provisional)
        learn_algorithms(&security->algorithms, event);
    if (nas->type == NAS_SECURITY_MODE_COMMAND)
        security->command =
            (mode_command_t){event->frame, (uint32_t)(event->time / 1000),
                             context_check_replay(&security->algorithms, nas), !nas->eia, nas->asks_imeisv};
    if (nas->type == NAS_ATTACH_REQUEST) {
        security->may_use_null = false;
        security->ordinary_since = event->frame;
    }
    security->may_use_null |= event_is_emergency(event) || nas->esm.request_type == PDN_REQUEST_RLOS ||
                              (nas->type == NAS_ATTACH_REQUEST && nas->subtype == ATTACH_RLOS);
}

static bool
breaks_the_thread(const ue_t *ue, const event_t *event)
{
    if (event->kind == EVENT_EXPIRY || event->kind == EVENT_S_TMSI)
        return false;
    return event_is_between_messages(event) || event->kind == EVENT_GPRS || event->doubts & UNLESS(OTHER_UE) ||
           (event->kind == EVENT_NAS && (event->misdirected || ue_has_left(ue, event)));
}

void
context_follow(const step_t *step)
{
    security_state_t *security = &step->ue->security;
    const event_t *event = step->event;

    if (breaks_the_thread(step->ue, event)) {
        *security = (security_state_t){.may_use_null = security->may_use_null};
        return;
    }
    protection_follow(step);
    /* The MME may send a message again, as it was, that the old cell could not deliver. */
    if (event->kind == EVENT_NOT_DELIVERED || event->kind == EVENT_HANDOVER)
        security->downlink = (count_window_t){0};
    if (event->kind == EVENT_NAS)
        follow_message(security, event);
    /* The NAS COUNTs of 5GS are not followed. */
    if ((event->kind == EVENT_NAS || event->kind == EVENT_UNREADABLE) && !event->provisional &&
        event->system == SYSTEM_EPS) {
        follow_change(security, event);
        follow_count(security, event);
    }
}
