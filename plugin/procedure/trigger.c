/* Why this TAU? The ids are public.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "procedure/trigger.h"

const trigger_info_t trigger_info[TRIGGER_COUNT] = {
    [TRIGGER_NOT_VISIBLE] = {"not_visible", "not visible"},
    [TRIGGER_NEW_TA] = {"new_ta", "a new tracking area"},
    [TRIGGER_PERIODIC] = {"periodic", "T3412 ran out"},
    [TRIGGER_T3411] = {"t3411", "retry after T3411"},
    [TRIGGER_T3402] = {"t3402", "retry after T3402"},
    [TRIGGER_T3346] = {"t3346", "retry after T3346"},
    [TRIGGER_PAGING] = {"paging", "paging"},
    [TRIGGER_FROM_2G_3G] = {"from_2g_3g", "arrival from 2G or 3G"},
    [TRIGGER_FROM_5G] = {"from_5g", "arrival from 5G"},
    [TRIGGER_FROM_LTE] = {"from_lte", "arrival from LTE"},
    [TRIGGER_EPS_FALLBACK] = {"eps_fallback", "EPS fallback for a voice call"},
    [TRIGGER_LOAD_BALANCING] = {"load_balancing", "release for load balancing"},
    [TRIGGER_CAPABILITY] = {"capability", "changed capabilities"},
    [TRIGGER_DRX] = {"drx", "changed DRX parameter"},
    [TRIGGER_MANUAL_CSG] = {"manual_csg", "a CSG cell, probably chosen by hand"},
    [TRIGGER_IMSI_ATTACH] = {"imsi_attach", "attach for non-EPS services"},
    [TRIGGER_AFTER_REJECT] = {"after_reject", "a cell found after a reject"},
    [TRIGGER_RECOVERY] = {"recovery", "recovery of a lost radio connection"},
};

static trigger_t
retry_trigger(const step_t *step)
{
    const struct {
        timer_id_t timer;
        trigger_t trigger;
    } retries[] = {{T3402, TRIGGER_T3402}, {T3411, TRIGGER_T3411}, {T3346, TRIGGER_T3346}};
    const ue_t *ue = step->ue;

    for (size_t i = 0; i < G_N_ELEMENTS(retries); i++) {
        const ue_timer_t *timer = ue_timer(ue, retries[i].timer);

        if (timer->frame && !timer_surely_runs(timer, step->event->time, step->settings) &&
            (ue->registration.tau_owed || ue->registration.imsi_attach_due))
            return retries[i].trigger;
    }
    return TRIGGER_NONE;
}

static trigger_t
likely_trigger(const step_t *step)
{
    const ue_t *ue = step->ue;
    const event_t *event = step->event;
    const nas_message_t *nas = &event->nas;
    tai_t tai = event->connection.tai;
    tri_t listed = tai_list_holds(ue->registration.tai_list, tai);
    bool moved = ue->history.last_answer && tai_same(tai, ue->history.last_answer->tai) == TRI_NO;
    trigger_t retry = retry_trigger(step);

    if (step->request->paged)
        return TRIGGER_PAGING;
    if (ue->registration.tau_owed && answer_demands(ue->history.last_answer, DO(SELECT_PLMN) | DO(SEARCH_CELL)))
        return TRIGGER_AFTER_REJECT;
    if (retry && (retry == TRIGGER_T3346 || !moved || ue->registration.attempts))
        return retry;
    if (step->request->from_other_rat && step->request->in_5gs)
        return TRIGGER_FROM_LTE;
    if (nas->from_5g && ue_awaits(ue, WAIT_FALLBACK))
        return TRIGGER_EPS_FALLBACK;
    if (step->request->from_other_rat)
        return nas->from_5g ? TRIGGER_FROM_5G : TRIGGER_FROM_2G_3G;
    if (nas->subtype == UPDATE_PERIODIC)
        return TRIGGER_PERIODIC;
    if (ue->radio.last_release == RELEASE_LOAD_BALANCING && event->from_idle != TRI_NO)
        return TRIGGER_LOAD_BALANCING;
    if (listed == TRI_NO || (listed == TRI_UNKNOWN && tai_same(tai, nas->last_visited_tai) == TRI_NO))
        return TRIGGER_NEW_TA;
    if (step->request->changes_capability)
        return TRIGGER_CAPABILITY;
    if (nas_has(nas, IE_DRX) && (!ue->abilities.has_drx || nas->drx != ue->abilities.drx) && ue->history.last_answer)
        return TRIGGER_DRX;
    if (nas->subtype == UPDATE_COMBINED_IMSI_ATTACH && ue->registration.cs_attached == TRI_NO)
        return TRIGGER_IMSI_ATTACH;
    if (ue->radio.last_release == RELEASE_RADIO_LOST && event->from_idle != TRI_NO)
        return TRIGGER_RECOVERY;
    if (event->connection.csg_cell == TRI_YES && listed == TRI_YES)
        return TRIGGER_MANUAL_CSG;
    return TRIGGER_NOT_VISIBLE;
}

trigger_t
trigger_of(const step_t *step)
{
    if (!event_is(step->event, NAS_TAU_REQUEST))
        return TRIGGER_NONE;

    trigger_t trigger = likely_trigger(step);
    bool is_in_request = trigger == TRIGGER_PERIODIC || trigger == TRIGGER_FROM_2G_3G || trigger == TRIGGER_FROM_5G ||
                         trigger == TRIGGER_FROM_LTE || trigger == TRIGGER_EPS_FALLBACK;
    bool is_in_cell = trigger == TRIGGER_NEW_TA && step->event->connection.tai.plmn;

    /* Any other depends on the cell and the establishment cause, which RRC has yet to show. */
    return is_in_request || is_in_cell || !step->event->provisional ? trigger : TRIGGER_NONE;
}
