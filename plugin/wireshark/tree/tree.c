/* Shows a result in the packet details, the Info column and Expert Information.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "wireshark/tree/tree.h"

#include <epan/exceptions.h>
#include <epan/show_exception.h>

#include "wireshark/file/modem.h"
#include "wireshark/tree/draw.h"

static tri_t first_pass_wants_details;
static dissector_handle_t plain_nas_handle;
static dissector_handle_t nas_5gs_handle;

void
tree_init(void)
{
    plain_nas_handle = find_dissector_add_dependency("nas-eps_plain", proto_emm_tau);
    nas_5gs_handle = find_dissector_add_dependency("nas-5gs", proto_emm_tau);
}

static void
draw_pairing(const draw_t *draw, proto_tree *tree)
{
    const result_t *result = draw->result;
    const request_t *request = result->request;

    if (words_update_type(request))
        draw_string(draw, tree, hf.update_type, words_update_type(request));
    if (result->type != request->type) {
        draw_number(draw, tree, hf.request_in, request->frame);
        draw_time(draw, tree, hf.response_time, MAX(result->time - request->time, 0));
    } else if (request->answer_frame) {
        draw_number(draw, tree, hf.response_in, request->answer_frame);
    }
}

/* The procedures that run beside an attach, TAU or service request */
static void
draw_dialogues(const draw_t *draw, proto_tree *tree)
{
    const result_t *result = draw->result;

    if (result->closes) {
        draw_number(draw, tree, hf.request_in, result->closes->frame);
        draw_time(draw, tree, hf.response_time, result->closes->response_time);
    }
    if (result->opens && result->opens->answer_frame)
        draw_number(draw, tree, hf.response_in, result->opens->answer_frame);
}

static void
draw_message(const draw_t *draw, proto_tree *tree)
{
    static const char *const protections[] = {
        [PROTECTION_UNKNOWN] = "unknown", [PROTECTION_NONE] = "none", [PROTECTION_INTEGRITY] = "protected"};
    const result_t *result = draw->result;
    proto_item *item = draw_string(draw, tree, hf.name, result->name);
    proto_tree *subtree = proto_item_add_subtree(item, ett.event);

    if (result->type < NAS_GPRS_BASE || result->system == SYSTEM_5GS)
        draw_string(draw, subtree, hf.system, system_name(result->system));
    if (result_counts(result) && nas_is_emm(result->type) && result->system == SYSTEM_EPS)
        proto_item_set_text(draw_number(draw, subtree, hf.message, result->type), "Message type: 0x%02x", result->type);
    if ((result->type && (result->type < NAS_GPRS_BASE || result->system == SYSTEM_5GS)) || result->protection) {
        draw_string(draw, subtree, hf.protection, protections[result->protection]);
        if (result->protection == PROTECTION_NONE)
            proto_item_append_text(item, ", not integrity protected");
    }
    if (result->mac) {
        draw_string(draw, subtree, hf.mac, result->mac == MAC_GOOD ? "good" : "bad");
        proto_item_append_text(item, ", MAC %s", result->mac == MAC_GOOD ? "good" : "bad");
    }
    if (result->copy_of)
        draw_number(draw, tree, hf.copy_of, result->copy_of);
    if (result->copy_in)
        draw_number(draw, tree, hf.copy_in, result->copy_in);
    if (result->request && !result->copy_of)
        draw_pairing(draw, tree);
    else
        draw_dialogues(draw, tree);
    if (result->fallback_frame) {
        draw_number(draw, tree, hf.fallback_in, result->fallback_frame);
        draw_time(draw, tree, hf.fallback_time, result->fallback_time);
    }
    if (result->trigger)
        proto_item_set_text(draw_string(draw, tree, hf.trigger, trigger_info[result->trigger].id), "Likely trigger: %s",
                            in_terms_of(result->system, trigger_info[result->trigger].text));
}

/* Some fields have a second, shorter name. */
static void
draw_twice(const draw_t *draw, proto_tree *tree, int id, int short_id, const char *value)
{
    draw_string(draw, tree, id, value);
    proto_item_set_hidden(draw_string(draw, tree, short_id, value));
}

static void
draw_finding(const draw_t *draw, proto_tree *tree, const finding_t *finding)
{
    const int levels[LEVEL_COUNT] = {hf.note, hf.suspect, hf.violation};
    const charge_t *charge = &finding->charge;
    const rule_t *rule = finding->rule;
    const char *text = words_finding(draw->scope, finding);
    proto_item *item = draw_labelled(draw, tree, hf.finding, rule->id, text);
    proto_tree *subtree = proto_item_add_subtree(item, ett.finding);

    if (charge->frame) {
        proto_item_set_text(draw_number(draw, subtree, hf.evidence, charge->frame), "Evidence: %s",
                            words_evidence(draw->scope, finding));
        proto_item_set_hidden(draw_number(draw, subtree, hf.short_evidence, charge->frame));
    }
    if (charge->ruled_out)
        draw_string(draw, subtree, hf.ruled_out, charge->ruled_out);
    for (doubt_t doubt = 0; doubt < DOUBT_COUNT; doubt++) {
        if (charge->doubts & BIT(doubt))
            draw_twice(draw, subtree, hf.unless, hf.short_unless, in_terms_of(draw->result->system, doubt_text(doubt)));
    }
    draw_string(draw, subtree, levels[finding->level], rule->id);
    draw_twice(draw, subtree, hf.side, hf.short_side, side_name(charge->side));
    draw_twice(draw, subtree, hf.clause, hf.short_clause, charge->clause);
    expert_add_info_format(draw->pinfo, item, &ei.finding[rule_index(finding->rule)][finding->level], "UE %u: %s",
                           draw->result->ue, text);
    col_append_fstr(draw->pinfo->cinfo, COL_INFO, " [%s: %s]", level_name(finding->level), rule->id);
}

/* Wireshark's own NAS dissector shows the plain message, in a data tab of its own. */
static void
draw_deciphered(const draw_t *draw, proto_tree *tree)
{
    const result_t *result = draw->result;
    packet_info *pinfo = draw->pinfo;
    tvbuff_t *plain =
        tvb_new_child_real_data(draw->tvb, result->deciphered, result->deciphered_length, result->deciphered_length);
    int link_dir = pinfo->link_dir;
    bool names_protocols = col_get_writable(pinfo->cinfo, COL_PROTOCOL);

    add_new_data_source(pinfo, plain, "Deciphered NAS");
    col_set_writable(pinfo->cinfo, COL_PROTOCOL, FALSE);
    pinfo->link_dir = result->direction == DIRECTION_UPLINK ? P2P_DIR_UL : P2P_DIR_DL;
    TRY
    {
        call_dissector(result->system == SYSTEM_5GS ? nas_5gs_handle : plain_nas_handle, plain, pinfo, tree);
    }
    CATCH_NONFATAL_ERRORS
    {
        show_exception(plain, pinfo, tree, EXCEPT_CODE, GET_MESSAGE);
    }
    ENDTRY;
    pinfo->link_dir = link_dir;
    col_set_writable(pinfo->cinfo, COL_PROTOCOL, names_protocols);
}

static void
draw_unreadable(const draw_t *draw, proto_tree *tree)
{
    const char *reason = unreadable_reason(draw->result->unreadable);
    proto_item *item = draw_string(draw, tree, hf.unreadable, reason);

    if (draw->result->is_resolved)
        proto_item_set_text(item, "Ciphered here, and checked in frame %u", draw->result->copy_in);
    else
        expert_add_info_format(draw->pinfo, item, &ei.unreadable, "Not checked: %s", reason);
}

static void
draw_heading(const draw_t *draw, proto_item *item, const shown_problems_t *shown)
{
    const result_t *result = draw->result;
    const finding_t *worst = worst_finding(result);

    proto_item_set_text(item, "EMM TAU: ");
    if (result->ue)
        proto_item_append_text(item, "UE %u, ", result->ue);
    proto_item_append_text(item, "%s%s", words_message(draw->scope, result), result->copy_of ? " (copy)" : "");
    if (worst)
        proto_item_append_text(item, ", %s %s", level_name(worst->level), worst->rule->id);
    if (shown->count)
        proto_item_append_text(item, ", problem %s", problem_info[shown->problems[0]->kind].id);
}

static void
draw_findings(const draw_t *draw, proto_tree *tree, bool notes)
{
    for (const finding_t *finding = draw->result->findings; finding; finding = finding->next) {
        if ((finding->level == LEVEL_NOTE) == notes)
            draw_finding(draw, tree, finding);
    }
}

static void
draw_background(const draw_t *draw, proto_tree *tree)
{
    const result_t *result = draw->result;

    if (result->name)
        draw_message(draw, tree);
    draw_core(draw, tree);
    if (result->ue) {
        draw_identity(draw, tree);
        draw_state(draw, tree);
    }
}

/* Nobody asks for a label by a filter, so only a tree that somebody looks at wants one. */
static bool
is_shown(proto_tree *tree)
{
    return draw_wants(tree, hf_text_only);
}

/* Asking for each field takes long, and the answer holds until frames are visited again, as for another filter. */
static bool
are_details_wanted(const packet_info *pinfo, proto_tree *tree)
{
    if (PINFO_FD_VISITED(pinfo) || is_shown(tree))
        return registry_wants_details(tree);
    if (!first_pass_wants_details)
        first_pass_wants_details = tri(registry_wants_details(tree));
    return first_pass_wants_details == TRI_YES;
}

void
tree_forget_wishes(void)
{
    first_pass_wants_details = TRI_UNKNOWN;
}

/* The answer comes first: who broke a rule, what went wrong and why, and what the UE must do. The rest follows. */
void
tree_draw(tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree, const result_t *result, const shown_problems_t *shown)
{
    bool has_news = result->findings || shown->count || result->unreadable || result->caveat;
    bool wants_modem = result->modem && modem_wants_state(tree);
    bool is_wanted = wants_modem || draw_wants(tree, proto_emm_tau);
    bool wants_details = wants_modem || (is_wanted && are_details_wanted(pinfo, tree));

    if (!has_news && (!result->name || (!is_wanted && !result->deciphered)))
        return;

    draw_t draw = {tvb, pinfo, pinfo->pool, result};
    proto_item *item = generated(proto_tree_add_item(tree, proto_emm_tau, tvb, 0, 0, ENC_NA));
    proto_tree *subtree = proto_item_add_subtree(item, ett.message);

    if (wants_details && is_shown(tree))
        draw_heading(&draw, item, shown);
    draw_findings(&draw, subtree, false);
    for (size_t i = 0; i < shown->count; i++)
        draw_problem(&draw, subtree, shown->problems[i]);
    if (wants_details && !result->copy_of)
        draw_answer(&draw, subtree);
    draw_findings(&draw, subtree, true);
    if (result->unreadable)
        draw_unreadable(&draw, subtree);
    if (result->caveat)
        expert_add_info_format(pinfo, draw_string(&draw, subtree, hf.caveat, result->caveat), &ei.caveat, "Caveat: %s",
                               result->caveat);
    if (wants_details)
        draw_background(&draw, subtree);
    if (result->deciphered && plain_nas_handle && nas_5gs_handle)
        draw_deciphered(&draw, subtree);
}
