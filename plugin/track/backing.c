/* Ties an Accept or a reject to what the core network did for its request.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "track/backing.h"

#include "track/joins.h"
#include "track/legs.h"

const flow_t *
backing_flow(const subscriber_t *ue, const step_t *step)
{
    const flow_t *flow = ue->flow;

    if (!flow || !step->answer || step->event->direction != DIRECTION_DOWNLINK)
        return NULL;
    if (step->request)
        return flow->request == step->request ? flow : NULL;
    return !flow->request && step->event->time - flow->last_time <= CORE_ANSWER_GRACE ? flow : NULL;
}

void
backing_explain(analysis_t *analysis, const flow_t *flow, const step_t *step, result_t *result)
{
    const nas_message_t *nas = &step->event->nas;
    bool is_accept = nas->type == NAS_TAU_ACCEPT || nas->type == NAS_ATTACH_ACCEPT;
    bool is_eps_only = is_accept && step->request && step->request->combined && !nas_is_combined(nas);

    if (step->answer && (nas->type == NAS_TAU_ACCEPT || nas->type == NAS_TAU_REJECT))
        result->kinds = (uint16_t)flow_kinds(flow, step->request, step->ue->identity.guti, nas);
    if (!flow || nas->type == NAS_DETACH_REQUEST)
        return;

    const part_state_t *failure =
        is_eps_only || (!is_accept && step->answer && step->answer->cause) ? flow_failure(flow, is_eps_only) : NULL;
    core_view_t *view = arena_new(&analysis->arena, core_view_t);

    for (core_part_t part = 0; part < PART_COUNT; part++)
        view->time_spent[part] = flow->parts[part].time_spent;
    if (failure) {
        view->root_cause = flow_describe_failure(analysis->memory, failure);
        view->root_cause_frame = failure->frame;
    }
    result->core = view;
}

bool
backing_shows_sgs(analysis_t *analysis, const subscriber_t *ue, const flow_t *flow)
{
    return (flow && joins_find(analysis, JOIN_SGS_NODE, flow->serving_node, 0).interface) ||
           (ue->link && ue->link->enodeb &&
            joins_find(analysis, JOIN_SGS_NODE, ue->link->enodeb->uplink.destination.address, 0).interface);
}
