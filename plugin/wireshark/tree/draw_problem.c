/* Draws what went wrong for the subscriber, and why.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "wireshark/tree/draw.h"

void
draw_problem(const draw_t *draw, proto_tree *tree, const problem_t *problem)
{
    const reason_t *why = &problem->why;
    problem_words_t words = words_problem(problem, problem);
    const char *id = problem_info[problem->kind].id;
    proto_item *item =
        draw_labelled(draw, tree, hf.problem, id, wmem_strdup_printf(draw->scope, "Problem: %s", words.text));
    proto_item *reason =
        draw_labelled(draw, tree, hf.problem_reason, words.reason,
                      wmem_strdup_printf(draw->scope, "%s: %s", why->is_shown ? "Why" : "Likely reason", words.reason));
    proto_tree *details = proto_item_add_subtree(reason, ett.problem);

    draw_string(draw, details, hf.problem_certainty, problem_certainty(problem));
    for (size_t i = 0; i < EVIDENCE_MAX && why->evidence[i]; i++)
        draw_number(draw, details, hf.problem_evidence, why->evidence[i]);
    if (why->check)
        draw_string(draw, tree, hf.problem_check, words.check);
    if (problem->frame != draw->result->frame)
        proto_item_append_text(item, " (frame %u)", problem->frame);
    expert_add_info_format(draw->pinfo, item, &ei.problem[problem->kind], "UE %u: %s", draw->result->ue, words.text);
    col_append_fstr(draw->pinfo->cinfo, COL_INFO, " [problem: %s]", id);
}
