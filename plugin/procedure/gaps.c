/* What a gap in the capture does to our knowledge of a UE.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "procedure/gaps.h"

#include "procedure/advance.h"
#include "procedure/handlers.h"

/* The UE's own message lifts no ban, but it may have been any request, Complete or detach. */
static void
apply_unreadable_uplink(const step_t *step)
{
    ue_t *ue = step->ue;
    procedure_t *pending = procedures_pending(ue->procedures);

    reach(step, MOMENT_UNREADABLE_UPLINK);
    drop_accepted(step);
    if (pending)
        pending->obscured = true;
    ue->trace.unreadable_frame = step->event->frame;
    ue->registration.tau_owed = true;
    ue->history.ignore = IGNORE_NOTHING;
    ue->history.is_fresh = false;
}

static void
apply_clock_break(const step_t *step)
{
    lose_time(step);
    if (step->ue->history.last_answer)
        step->ue->history.last_answer->doubts |= UNLESS(CLOCK);
}

/* A damaged packet may have been any UE's, but most likely that of a UE that was not idle. */
static void
apply_damage(const step_t *step)
{
    ue_t *ue = step->ue;

    if (ue->signalling.open || !ue->signalling.id)
        lose_track(step);
    ue->trace.unreadable_frame = step->event->frame;
    reach(step, MOMENT_CAPTURE_GAP);
}

/* TS 36.413 8.7.1: a reset ends every connection. */
static void
apply_reset(const step_t *step)
{
    ue_t *ue = step->ue;

    if (!ue->signalling.open)
        return;
    if (ue->history.is_unconfirmed || ue_pending(ue)->request)
        lose_track(step);
    ue->signalling.open = false;
    reach(step, MOMENT_RESET);
}

/* Correlation has put right whose messages were whose. The UE is not certain of its GUTI from here on. */
static void
apply_correction(const step_t *step)
{
    identity_t *identity = &step->ue->identity;
    procedure_t *pending = procedures_pending(step->ue->procedures);
    event_kind_t kind = step->event->kind;

    if (kind == EVENT_GUTI_GAINED)
        identity_gain(identity, step->event->guti);
    if (kind == EVENT_GUTI_LOST)
        identity_lose(identity, step->event->guti);
    lose_track(step);
    if (pending && kind == EVENT_MAYBE_ITS_OWN)
        pending->ambiguous = true;
    if (pending && kind == EVENT_OTHER_SUBSCRIBER) /* the request itself is this subscriber's */
        pending->obscured = false;
}

/* An attach or TAU has had no answer, or the UE has lost its keys for no reason that we saw. */
static bool
may_lack_answer(const step_t *step)
{
    const ue_t *ue = step->ue;
    const request_t *earlier = ue_pending(ue)->request;

    if (!event_is_request(step->event) || step->event->provisional)
        return false;
    return (earlier && earlier != step->request && !earlier->provisional) ||
           (step->event->protection == PROTECTION_NONE && ue->trace.sequence_mask && !ue->identity.deleted_by);
}

void
gap_observe(const step_t *step)
{
    ue_t *ue = step->ue;
    answer_t *last = ue->history.last_answer;
    bool skips = trace_skips_count(&ue->trace, step->event);

    if (!skips && !may_lack_answer(step))
        return;
    ue->trace.hole_frame = step->event->frame;
    ue->registration.eplmns = NULL;
    if (!skips)
        return;
    ue->granted.knows_t3402 = false;
    ue->sessions.settled = ue->sessions.in_step = false;
    /* The missing message may be why the last answer didn't bind: a Security Mode Complete, a detach or a status. */
    if (last && ue->trace.uplink_frame < last->frame)
        last->doubts |= UNLESS(UNSEEN);
}

void
gap_apply(const step_t *step)
{
    switch (step->event->kind) {
    case EVENT_UNREADABLE:
        (step->event->direction == DIRECTION_UPLINK ? apply_unreadable_uplink : lose_track)(step);
        break;
    case EVENT_SWITCH_OFF:
        detach_switch_off(step);
        break;
    case EVENT_CLOCK_BREAK:
        apply_clock_break(step);
        break;
    case EVENT_CAPTURE_GAP:
        apply_damage(step);
        break;
    case EVENT_RESET:
        apply_reset(step);
        break;
    case EVENT_S_TMSI:
        step->ue->identity.guti = step->event->guti;
        break;
    case EVENT_LOST_TRACK:
        lose_track(step);
        break;
    default:
        apply_correction(step);
    }
}
