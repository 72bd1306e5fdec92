/* What the families of rules share.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "rules/common.h"

#define PROMPT_RELEASE SECONDS(2) /* a release this soon after an Accept is part of the TAU */

undone_t
left_undone_by_release(const judge_t *judge)
{
    const ue_t *ue = judge->ue;
    const event_t *event = judge->event;
    const procedure_t *accepted = ue_accepted(ue);
    const answer_t *accept = accepted->accept;
    bool by_mme = event->release == RELEASE_BY_MME;
    bool awaits_complete = ue_awaits(ue, WAIT_COMPLETE);

    if (!accept || !ue->signalling.open || ue_has_left(ue, event) || !(by_mme || event->release == RELEASE_BY_RAN))
        return UNDONE_NOTHING;
    if (awaits_complete &&
        (accepted->sends > 1 || !timer_surely_runs(ue_timer(ue, T3450), event->time, judge->settings)))
        return UNDONE_BY_UE;
    if (awaits_complete && by_mme && accepted->sends == 1)
        return UNDONE_BY_EARLY_RELEASE;
    if (ue_awaits(ue, WAIT_BEARERS) && (by_mme || event->vantage != VANTAGE_S1))
        return UNDONE_BEARERS;
    if (by_mme && accept->request && accept->request->from_idle == TRI_NO && ue->signalling.has_bearers &&
        event->time - accept->time < PROMPT_RELEASE)
        return UNDONE_CONNECTED_BEARERS;
    return UNDONE_NOTHING;
}

doubt_set_t
downlink_doubts(const judge_t *judge)
{
    const event_t *event = judge->event;
    const count_window_t *window = &judge->ue->security.downlink;

    return event->direction == DIRECTION_DOWNLINK && (window->mask || !judge->request) && event->sequence_mask &&
                   !counts_go_on(window, event)
               ? UNLESS(UNSEEN)
               : 0;
}

doubt_set_t
request_doubts(const judge_t *judge, const request_t *request)
{
    const ue_t *ue = judge->ue;
    const event_t *event = judge->event;
    bool is_tied = event->connection.id && event->connection.id == request->connection.id && !request->provisional &&
                   request->from_idle != TRI_UNKNOWN;
    bool may_be_superseded = event->time - request->time >= less_margin(judge->settings, T3411_VALUE) ||
                             ue->signalling.handed_over || ue_pending(ue)->failed || ue_pending(ue)->repeats;

    return (is_tied && !may_be_superseded ? 0 : UNLESS(PAIRING)) | ue_doubts_since(ue, request->frame);
}

doubt_set_t
command_doubts(const judge_t *judge)
{
    uint32_t milliseconds = (uint32_t)(judge->event->time / 1000) - judge->ue->security.command.milliseconds;

    return milliseconds > PROMPT_REPLY / 1000 ? UNLESS(UNSEEN) : 0;
}
