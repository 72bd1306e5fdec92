/* Draws the cause of an answer, what the UE must do about it, and whether it did.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "procedure/duties.h"
#include "spec/causes_5gs.h"
#include "spec/sessions_5gs.h"
#include "wireshark/tree/draw.h"

static void
draw_remark(const draw_t *draw, proto_tree *tree, const char *heading, const char *text)
{
    if (text && draw_wants(tree, hf.remark)) {
        const char *remark = wmem_strdup_printf(draw->scope, "%s: %s", heading, text);

        draw_labelled(draw, tree, hf.remark, remark, remark);
    }
}

static void
draw_side_effects(const draw_t *draw, proto_tree *tree, const answer_t *answer)
{
    const cause_t *cause = answer->cause;

    draw_remark(draw, tree, "On 2G and 3G, GMM", cause->gmm);
    if (answer->request) {
        draw_remark(draw, tree, "On 2G and 3G, MM", answer->request->combined ? cause->mm_combined : cause->mm_normal);
    } else {
        draw_remark(draw, tree, "MM, if the request was not combined", cause->mm_normal);
        draw_remark(draw, tree, "MM, if the request was combined", cause->mm_combined);
    }
}

static void
draw_cause(const draw_t *draw, proto_tree *tree)
{
    const answer_t *answer = draw->result->answer;
    const cause_t *cause = cause_in(draw->result->system, draw->result->cause);
    proto_item *item = draw_number(draw, tree, hf.cause, draw->result->cause);
    proto_tree *subtree = proto_item_add_subtree(item, ett.cause);

    proto_item_set_text(item, "Cause: #%u %s", draw->result->cause, cause->name);
    if (answer && !answer->cause) /* the UE is to ignore it */
        return;
    draw_remark(draw, subtree, "Usual reason", cause->usually);
    draw_remark(draw, subtree, "Check", cause->check);
    if (!answer)
        return;
    if (answer->condition_met != TRI_YES && cause->condition)
        draw_remark(draw, subtree,
                    answer->condition_met == TRI_NO ? "Abnormal case, since it applies only if" : "Applies only if",
                    condition_text(cause->condition));
    if (answer->type == NAS_RAU_REJECT && !answer->reaction.abnormal)
        draw_remark(draw, subtree, "GMM", cause->gmm);
    if (answer->type == NAS_TAU_REJECT && !answer->reaction.abnormal && !answer_demands(answer, DO(DISCARD)))
        draw_side_effects(draw, subtree, answer);
    if (nas_is_reject(answer->type) && answer->protection != PROTECTION_INTEGRITY)
        draw_remark(draw, subtree,
                    answer->protection == PROTECTION_NONE ? "Since it is unprotected" : "If it was unprotected",
                    in_terms_of(draw->result->system, reaction_if_unprotected(cause)));
    if (answer->type == NAS_TAU_REJECT)
        draw_remark(draw, subtree, "In Release 8", cause->rel8);
}

static void
draw_duty(const draw_t *draw, proto_item *action, const duty_t *duty)
{
    static const char *const outcomes[] = {
        [DUTY_NOT_SEEN] = "not seen", [DUTY_DONE] = "done", [DUTY_SEEMS_BROKEN] = "broken", [DUTY_BROKEN] = "broken"};
    proto_tree *tree = proto_item_add_subtree(action, ett.action);
    proto_item *item = draw_string(draw, tree, hf.outcome, outcomes[duty->outcome]);

    if (duty->outcome != DUTY_NOT_SEEN) {
        proto_item_append_text(action, ": %s in frame %u%s", outcomes[duty->outcome], duty->frame,
                               duty->outcome == DUTY_SEEMS_BROKEN ? " (suspect)" : "");
        draw_number(draw, tree, hf.outcome_in, duty->frame);
    } else if (!PINFO_FD_VISITED(draw->pinfo)) {
        proto_item_append_text(item, " yet (tshark -2 looks ahead)");
    }
}

static void
draw_actions(const draw_t *draw, proto_tree *tree, const answer_t *answer)
{
    const reaction_t *reaction = &answer->reaction;
    proto_item *item = draw_string(draw, tree, hf.reaction, reaction->clause);
    proto_tree *subtree = proto_item_add_subtree(item, ett.reaction);

    proto_item_set_text(item, "The UE must (%s)", reaction->clause);
    if (reaction->state)
        proto_item_append_text(item, ": enter %s", words_state(answer_system(answer), reaction->state));
    if (reaction->status)
        proto_item_append_text(item, "%s set %s", reaction->state ? "," : ":",
                               words_status(answer_system(answer), reaction->status));
    for (action_t action = 0; action < ACTION_COUNT; action++) {
        if (!answer_demands(answer, BIT(action)))
            continue;

        const duty_t *duty = duties_find(answer, action);
        const char *label = draw_wants(subtree, hf.action) ? words_action(draw->scope, answer, action) : "";

        item = draw_labelled(draw, subtree, hf.action, action_info[action].id, label);
        if (duty)
            draw_duty(draw, item, duty);
    }
}

static void
draw_esm_cause(const draw_t *draw, proto_tree *tree, unsigned number)
{
    system_t system = draw->result->system;
    esm_cause_t cause = esm_cause_in(system, number);
    proto_item *item = draw_number(draw, tree, hf.esm_cause, number);
    proto_tree *subtree = proto_item_add_subtree(item, ett.cause);

    proto_item_set_text(item, "%s cause: #%u %s", in_terms_of(system, "ESM"), number, cause.name);
    draw_remark(draw, subtree, "Usual reason", cause.usually);
    draw_remark(draw, subtree, "Check", cause.check);
    draw_remark(draw, subtree, "The UE must (TS 24.501 6.4.1.4)", words_session_duty(draw->result));
}

static void
draw_rejected_slices(const draw_t *draw, proto_tree *tree, const rejected_slices_t *rejected)
{
    for (size_t i = 0; i < rejected->count; i++) {
        const refusal_cause_t *cause = slice_cause_find(rejected->causes[i]);
        proto_item *item = draw_string(draw, tree, hf.rejected_slice, slice_label(rejected->slices[i]).text);
        proto_tree *subtree = proto_item_add_subtree(item, ett.cause);

        proto_item_append_text(item, ", %s", cause->name);
        draw_remark(draw, subtree, "Usual reason", cause->usually);
        draw_remark(draw, subtree, "The UE must (TS 24.501 4.6.2.2)", cause->duty);
    }
}

static void
draw_esm_actions(const draw_t *draw, proto_tree *tree, const esm_reaction_t *reaction)
{
    proto_item *item = draw_string(draw, tree, hf.reaction, reaction->clause);
    proto_tree *subtree = proto_item_add_subtree(item, ett.reaction);

    proto_item_set_text(item, "The UE must (%s)", reaction->clause);
    for (esm_action_t action = 0; action < ESM_ACTION_COUNT; action++) {
        if (reaction->actions & BIT(action))
            draw_labelled(draw, subtree, hf.action, esm_action_id(action),
                          words_esm_action(draw->scope, draw->result, action));
    }
}

void
draw_answer(const draw_t *draw, proto_tree *tree)
{
    const answer_t *answer = draw->result->answer;
    const esm_view_t *esm = draw->result->esm;

    if (draw->result->has_cause)
        draw_cause(draw, tree);
    if (esm)
        draw_esm_cause(draw, tree, esm->cause);
    if (draw->result->rejected_slices)
        draw_rejected_slices(draw, tree, draw->result->rejected_slices);
    if (draw->result->apn)
        draw_string(draw, tree, hf.apn, draw->result->apn);
    if (answer && answer->type == NAS_TAU_ACCEPT)
        draw_flag(draw, tree, hf.complete_due, answer_demands(answer, DO(SEND_COMPLETE)));
    if (answer && answer->reaction.actions)
        draw_actions(draw, tree, answer);
    if (esm && esm->reaction.actions)
        draw_esm_actions(draw, tree, &esm->reaction);
}
