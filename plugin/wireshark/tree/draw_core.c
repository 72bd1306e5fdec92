/* Draws the core network's part: a message's place in its flow, the kind of TAU, its time and its root cause.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "wireshark/tree/draw.h"

static void
draw_place(const draw_t *draw, proto_tree *tree, const core_view_t *core)
{
    draw_string(draw, tree, hf.via, core->interface);
    if (core->step)
        draw_string(draw, tree, hf.step, core->step);
    if (core->procedure_frame)
        draw_number(draw, tree, hf.procedure, core->procedure_frame);
    if (core->request_frame) {
        draw_number(draw, tree, hf.request_in, core->request_frame);
        draw_time(draw, tree, hf.response_time, core->response_time);
    }
    if (core->response_frame)
        draw_number(draw, tree, hf.response_in, core->response_frame);
}

void
draw_core(const draw_t *draw, proto_tree *tree)
{
    const int times[PART_COUNT] = {[PART_CONTEXT] = hf.time_context,
                                   [PART_GATEWAY] = hf.time_gateway,
                                   [PART_HSS] = hf.time_hss,
                                   [PART_SGS] = hf.time_sgs};
    const core_view_t *core = draw->result->core;

    for (tau_kind_t kind = 0; draw->result->kinds >> kind; kind++) {
        if (draw->result->kinds & BIT(kind))
            proto_item_set_text(draw_string(draw, tree, hf.kind, tau_kinds[kind].id), "Kind: %s", tau_kinds[kind].text);
    }
    if (!core)
        return;
    if (core->interface)
        draw_place(draw, tree, core);
    for (core_part_t part = PART_CONTEXT; part < PART_COUNT; part++) {
        if (core->time_spent[part])
            draw_time(draw, tree, times[part], core->time_spent[part]);
    }
    if (core->root_cause)
        proto_item_set_text(draw_number(draw, tree, hf.root_cause, core->root_cause_frame), "Root cause: %s",
                            core->root_cause);
}
