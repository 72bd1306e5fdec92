/* What a UE holds, as far as the capture shows it.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "model/context.h"

#include <string.h>

const plmn_list_t no_eplmns = {0};

void
context_drop_timers(context_t *context)
{
    memset(context->timers, 0, sizeof context->timers);
    memset(context->due, 0, sizeof context->due);
    context->attempts = 0;
    context->stories.failures = context->stories.quick_returns = 0;
    context->t3412_origin = NULL;
    context->tau_owed = true; /* so that no periodic TAU is timed against what came before */
    context->eutra_disabled_by = NULL;
}

void
context_forget(context_t *context)
{
    context_drop_timers(context);
    context->state = context->resting_state = STATE_UNKNOWN;
    context->status = STATUS_UNKNOWN;
    context->guti_certain = context->old_guti_replaced = false;
    context->guti_origin = context->deleted_by = NULL;
    context->tai_list = NULL;
    context->eplmns = NULL;
    context->bans = NULL;
    context->deregistered_by = context->not_updated_by = NULL;
    context->imsi_attach_due = context->combined_barred_by = NULL;
    context->cs_attached = context->isr = TRI_UNKNOWN;
    context->has_bearer_list = context->knows_t3402 = context->knows_t3412 = false;
    context->bearers_settled = false;
    context->t3447 = 0;
    context->pending.obscured = context->signalling.authenticates = true;
    if (context->pending.request && context->pending.request->outcome == OUTCOME_OPEN)
        context->pending.request->outcome = OUTCOME_UNKNOWN;
    context->accepted = (accepted_t){0};
    context->last_answer = NULL;
    context->stories = (stories_t){0};
    context->set_aside = NULL;
    context->detach_frame = 0;
    context->ignore = IGNORE_NOTHING;
    context->detach = NULL;
}

doubt_set_t
context_doubts_since(const context_t *context, uint32_t frame)
{
    return (context->gap_frame > frame ? UNLESS(UNSEEN) : 0) |
           (context->unreadable_frame > frame ? UNLESS(UNREADABLE) : 0);
}

tri_t
context_supports(const context_t *context, uint32_t capabilities)
{
    return context->capability_print ? tri((context->capability & capabilities) == capabilities) : TRI_UNKNOWN;
}

timer_mode_t
context_mode(const context_t *context, const settings_t *settings)
{
    if (settings->mode != MODE_UNKNOWN)
        return settings->mode;
    if (context->on_satellite && context->mode == MODE_UNKNOWN &&
        context_supports(context, CAPABILITY_CP_CIOT) == TRI_NO)
        return MODE_CE; /* 4.8.2 */
    /* 5.5.3.2.2: every UE in NB-S1 mode announces control plane CIoT. */
    if (context->mode == MODE_NORMAL ||
        (context->mode == MODE_UNKNOWN && context_supports(context, CAPABILITY_CP_CIOT) == TRI_NO))
        return context_supports(context, CAPABILITY_RESTRICT_EC) == TRI_YES ? MODE_CE : MODE_NORMAL;
    return context->mode;
}

tri_t
context_plmns_equivalent(const context_t *context, plmn_t a, plmn_t b)
{
    bool has_a = false;
    bool has_b = false;

    if (a && a == b)
        return TRI_YES;
    if (!a || !b || !context->eplmns)
        return TRI_UNKNOWN;
    for (size_t i = 0; i < context->eplmns->count; i++) {
        has_a |= context->eplmns->plmns[i] == a;
        has_b |= context->eplmns->plmns[i] == b;
    }
    return tri(has_a && has_b);
}

usec_t
context_t3402(const context_t *context, const settings_t *settings)
{
    return context->knows_t3402 ? SECONDS(context->t3402) : settings->t3402;
}

usec_t
context_t3412(const context_t *context, const settings_t *settings)
{
    return context->knows_t3412 ? SECONDS(context->t3412) : settings->t3412;
}

void
timer_start(ue_timer_t *timer, const event_t *event, interval_t duration, answer_t *origin)
{
    *timer = (ue_timer_t){
        .origin = origin,
        .start = event->time,
        .frame = event->frame,
        .earliest = (int32_t)MIN(duration.earliest / G_USEC_PER_SEC, INT32_MAX),
        .latest = (int32_t)MIN((duration.latest + G_USEC_PER_SEC - 1) / G_USEC_PER_SEC, INT32_MAX),
    };
}
