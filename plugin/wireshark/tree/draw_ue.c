/* Draws who the UE is, and what it holds after this message.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "wireshark/tree/draw.h"

#include "wireshark/file/modem.h"

void
draw_identity(const draw_t *draw, proto_tree *tree)
{
    const result_t *result = draw->result;
    const ue_view_t *view = result->view;
    proto_item *item = draw_number(draw, tree, hf.ue, result->ue);
    proto_tree *subtree = proto_item_add_subtree(item, ett.ue);

    if (view->imsi && draw_wants(tree, hf.imsi)) {
        label_t imsi = imsi_label(view->imsi);

        proto_item_append_text(item, ", IMSI %s", imsi.text);
        draw_string(draw, subtree, hf.imsi, imsi.text);
    }
    if (view->guti.plmn && draw_wants(tree, hf.guti)) {
        label_t guti = guti_label(view->guti);

        proto_item_append_text(item, ", %s %s", in_terms_of(view->guti.system, "GUTI"), guti.text);
        draw_string(draw, subtree, hf.guti, guti.text);
    }
    if (view->tai.plmn && draw_wants(tree, hf.tai)) {
        label_t tai = tai_label(view->tai);

        proto_item_append_text(item, ", in TA %s", tai.text);
        draw_string(draw, subtree, hf.tai, tai.text);
    }
    if (result->cell)
        draw_number(draw, subtree, hf.cell, result->cell);
    if (result->modem && result->modem->rsrp) {
        generated(proto_tree_add_int(subtree, hf.rsrp, draw->tvb, 0, 0, result->modem->rsrp));
        generated(proto_tree_add_int(subtree, hf.rsrq, draw->tvb, 0, 0, result->modem->rsrq));
    }
    if (result->same_as)
        proto_item_append_text(draw_number(draw, tree, hf.same_as, result->same_as),
                               " (its last messages, before the IMSI showed)");
}

static void
draw_holdings(const draw_t *draw, proto_tree *tree)
{
    const ue_view_t *view = draw->result->view;

    draw_number(draw, tree, hf.attempts, view->attempts);
    if (view->tai_list && draw_wants(tree, hf.tai_list))
        draw_string(draw, tree, hf.tai_list, words_tai_list(draw->scope, view->tai_list));
    if (view->eplmns && view->eplmns->count > 1)
        draw_string(draw, tree, hf.eplmns, words_plmn_list(draw->scope, view->eplmns));
    for (size_t i = 0; view->bans && i < view->bans->count && draw_wants(tree, hf.forbidden); i++)
        draw_string(draw, tree, hf.forbidden, words_ban(draw->scope, &view->bans->entries[i]));
    for (unsigned bearer = 0; view->bearers >> bearer; bearer++) {
        if (view->bearers & BIT(bearer))
            draw_number(draw, tree, hf.bearer, bearer);
    }
    if (view->cs_attached)
        draw_flag(draw, tree, hf.cs_attached, view->cs_attached == TRI_YES);
    if (view->isr)
        draw_flag(draw, tree, hf.isr, view->isr == TRI_YES);
}

static void
draw_timer(const draw_t *draw, proto_tree *tree, const running_timer_t *timer)
{
    if (!draw_wants(tree, hf.timer[timer->id]))
        return;

    usec_t remaining = running_timer_remaining(timer, draw->result->time);
    proto_item *item = draw_time(draw, tree, hf.timer[timer->id], remaining);
    bool is_range = timer->latest > timer->earliest + 1;

    proto_item_set_text(item, "%s: %s%.1f s left of %s%s%s, started in frame %u",
                        in_terms_of(draw->result->view->system, timer_info[timer->id].name),
                        is_range ? "at least " : "", in_seconds(remaining),
                        words_duration(SECONDS(timer->earliest)).text, is_range ? " to " : "",
                        is_range ? words_duration(SECONDS(timer->latest)).text : "", timer->frame);
}

void
draw_state(const draw_t *draw, proto_tree *tree)
{
    const ue_view_t *view = draw->result->view;
    const modem_view_t *modem = draw->result->modem;
    proto_item *item = draw_string(draw, tree, hf.state, words_state(view->system, view->state));
    proto_tree *subtree = proto_item_add_subtree(item, ett.state);

    if (view->status)
        proto_item_append_text(item, ", %s", words_status(view->system, view->status));
    draw_string(draw, subtree, hf.update_status, words_status(view->system, view->status));
    if (modem && modem->status.is_known)
        generated(modem_add_state(subtree, draw->tvb, modem->status.state, modem->status.substate));
    draw_holdings(draw, subtree);
    for (size_t i = 0; i < view->timer_count; i++)
        draw_timer(draw, tree, &view->timers[i]);
}
