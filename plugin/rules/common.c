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
