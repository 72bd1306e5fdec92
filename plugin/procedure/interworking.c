/* A UE's moves between EPS and 5GS. Clauses are those of TS 24.501.
 *
 * A UE has one set of procedures and timers, for the system that it is in. Across a move it keeps what the two systems
 * share: T3346, the bans, and what a reject has done to both registrations. Of the system that it has left, we keep
 * only the GUTI.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "procedure/interworking.h"

#include "codec/nas5gs/elements.h"
#include "procedure/advance.h"
#include "procedure/timing.h"
#include "spec/causes_5gs.h"

static bool
shows_system(const ue_t *ue, const event_t *event)
{
    return (event->kind == EVENT_NAS || event->kind == EVENT_UNREADABLE || event->kind == EVENT_GPRS ||
            event->kind == EVENT_HANDOVER) &&
           !event->misdirected && !ue_has_left(ue, event);
}

static bool
deletes_in_both(const answer_t *answer)
{
    return answer && answer->cause && !answer->reaction.abnormal &&
           actions_in_other_system(answer->cause, answer->reaction.actions) & DO(DELETE_IDENTITIES);
}

static void
carry_registration(ue_t *ue, system_t system)
{
    const registration_t old = ue->registration;
    answer_t *deregistered_by = old.deregistered_by;

    ue->registration = (registration_t){
        .system = system,
        .eplmns = old.eplmns,
        .attach_frame = old.attach_frame,
        .tau_owed = true,
        .deregistered_by =
            deletes_in_both(deregistered_by) || answer_demands(deregistered_by, DO(ATTACH)) ? deregistered_by : NULL,
    };
}

void
interworking_observe(const step_t *step)
{
    ue_t *ue = step->ue;
    const event_t *event = step->event;

    if (event->system == ue->registration.system || !shows_system(ue, event))
        return;
    reach(step, MOMENT_OTHER_SYSTEM);
    procedures_end(&ue->procedures, step->arena, procedures_pending(ue->procedures));
    drop_accepted(step);
    identity_change_system(&ue->identity, event->system, deletes_in_both(ue->identity.deleted_by));
    carry_registration(ue, event->system);
    ue->granted = (granted_t){0};
    ue->security = (security_state_t){.may_use_null = ue->security.may_use_null};
    ue->abilities = (abilities_t){
        .knows_release_10 = TRI_YES, .has_n26 = ue->abilities.has_n26, .registers_once = ue->abilities.registers_once};
    ue->sessions.knows_bearers = ue->sessions.settled = false;
    ue->sessions.bearers = ue->sessions.pending = ue->sessions.emergency_bearer = 0;
    ue->radio.mode = MODE_UNKNOWN;
    ue->history.set_aside = NULL;
    ue->history.ignore = IGNORE_NOTHING;
    ue->history.rejects.count = 0;
}

bool
interworking_is_traced(const ue_t *ue, const event_t *request)
{
    return event_is_from_other_system(request) && guti_matches(request->nas.guti, ue->identity.other_guti);
}

/* 5.4.4.3, 5.4.5.3.3, 5.4.7.2.2, 5.6.3.2: the network has something for the UE, which then no longer backs off. */
static bool
ends_backoff(const event_t *event)
{
    nas_type_t type = event->nas.type;

    return event->direction == DIRECTION_DOWNLINK &&
           (type == NAS_GUTI_REALLOCATION_COMMAND || type == NAS_DOWNLINK_TRANSPORT || !nas_is_emm(type)) &&
           type != NAS_AUTHENTICATION_RESULT;
}

static bool
is_on_5gs_area(const ban_t *ban, const void *unused G_GNUC_UNUSED)
{
    return ban_is_on_ta(ban) && ban->origin->tai.system == SYSTEM_5GS;
}

void
interworking_apply(const step_t *step)
{
    ue_t *ue = step->ue;
    const nas_message_t *nas = &step->event->nas;

    /* 4.8.2.2, 4.8.2.3.2: only a UE in single-registration mode updates with a mapped identity. */
    if (nas->type == NAS_TAU_REQUEST && event_is_from_other_system(step->event))
        ue->abilities.registers_once = true;
    if (nas->system != SYSTEM_5GS)
        return;
    /* 4.8.3: dual registration needs a network that interworks without N26. */
    if (nas->type == NAS_ATTACH_ACCEPT || nas->type == NAS_TAU_ACCEPT)
        ue->abilities.registers_once = !nas->n1.without_n26 || (ue->abilities.registers_once && step->request &&
                                                                step->request->type == NAS_TAU_REQUEST);
    if (n1_has(nas, N1_IE_FEATURES))
        ue->abilities.has_n26 = tri(!nas->n1.without_n26);
    if (ends_backoff(step->event))
        timing_stop(step, T3346);
    if (n1_has(nas, N1_IE_SERVICE_AREAS)) /* 5.3.13: an allowed area is no longer forbidden. We don't read which. */
        restrictions_lift(&ue->restrictions, step->arena, is_on_5gs_area, NULL);
    if (nas->n1.all_plmn_area)
        ue->registration.tai_list = NULL;
}
