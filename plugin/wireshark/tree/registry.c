/* Registers the protocol with its fields, subtrees and expert items.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "wireshark/tree/registry.h"

int proto_emm_tau = -1;
fields_t hf;
subtrees_t ett;
experts_t ei;

#define DISPLAY(type) ((type) == FT_UINT8 || (type) == FT_UINT32 || (type) == FT_INT32 ? BASE_DEC : BASE_NONE)

/* The arrows in the packet list's margin */
static const void *
frame_link(const int *id)
{
    if (id == &hf.request_in)
        return FRAMENUM_TYPE(FT_FRAMENUM_REQUEST);
    return id == &hf.response_in ? FRAMENUM_TYPE(FT_FRAMENUM_RESPONSE) : NULL;
}

#define FIELD(member, name, title, type, description)                                                                  \
    {&hf.member, {title, "emm_tau." name, type, DISPLAY(type), NULL, 0, description, HFILL}},
static hf_register_info fields[] = {EMM_TAU_FIELDS(FIELD)};
#undef FIELD
static hf_register_info timers[TIMER_COUNT];

bool
registry_wants_details(proto_tree *tree)
{
    for (size_t i = 0; fields[i].p_id != &hf.finding; i++) {
        if (proto_field_is_referenced(tree, *fields[i].p_id))
            return true;
    }
    for (size_t i = 0; i < G_N_ELEMENTS(timers); i++) {
        if (proto_field_is_referenced(tree, *timers[i].p_id))
            return true;
    }
    return false;
}

static void
register_fields(void)
{
    for (size_t i = 0; i < G_N_ELEMENTS(fields); i++) {
        *fields[i].p_id = -1;
        fields[i].hfinfo.strings = frame_link(fields[i].p_id);
    }
    for (timer_id_t id = 0; id < TIMER_COUNT; id++) {
        hf.timer[id] = -1;
        timers[id] = (hf_register_info){&hf.timer[id],
                                        {timer_info[id].name, timer_info[id].field, FT_RELATIVE_TIME, BASE_NONE, NULL,
                                         0, timer_info[id].purpose, HFILL}};
    }
    proto_register_field_array(proto_emm_tau, fields, G_N_ELEMENTS(fields));
    proto_register_field_array(proto_emm_tau, timers, G_N_ELEMENTS(timers));
}

static void
register_subtrees(void)
{
    int *subtrees[] = {&ett.message, &ett.ue,      &ett.state, &ett.cause,  &ett.reaction,
                       &ett.action,  &ett.finding, &ett.event, &ett.problem};

    for (size_t i = 0; i < G_N_ELEMENTS(subtrees); i++)
        *subtrees[i] = -1;
    proto_register_subtree_array(subtrees, G_N_ELEMENTS(subtrees));
}

static void
register_expert(expert_module_t *module, expert_field *id, const char *name, int group, int severity,
                const char *summary)
{
    ei_register_info *info = wmem_new(wmem_epan_scope(), ei_register_info);

    *id = (expert_field)EI_INIT;
    *info = (ei_register_info){id, {name, group, severity, summary, EXPFILL}};
    expert_register_field_array(module, info, 1);
}

/* An expert item has a fixed severity, so each rule has one for each level that it can reach. */
static void
register_experts(void)
{
    static const int severities[LEVEL_COUNT] = {PI_NOTE, PI_WARN, PI_ERROR};
    expert_module_t *module = expert_register_protocol(proto_emm_tau);

    ei.finding = wmem_alloc0(wmem_epan_scope(), rule_count() * sizeof *ei.finding);
    for (size_t i = 0; i < rule_count(); i++) {
        const rule_t *rule = rule_at(i);
        level_t highest = MAX(rule->on_network, rule->on_log) == LEVEL_NOTE ? LEVEL_NOTE : LEVEL_VIOLATION;

        for (level_t level = 0; level <= highest; level++)
            register_expert(module, &ei.finding[i][level],
                            wmem_strdup_printf(wmem_epan_scope(), "emm_tau.rule.%s.%s", rule->id, level_name(level)),
                            PI_PROTOCOL, severities[level], rule->summary);
    }
    for (problem_kind_t kind = 0; kind < PROBLEM_KINDS; kind++)
        register_expert(module, &ei.problem[kind],
                        wmem_strdup_printf(wmem_epan_scope(), "emm_tau.expert.problem.%s", problem_info[kind].id),
                        PI_RESPONSE_CODE, kind == PROBLEM_NOT_GRANTED ? PI_NOTE : PI_WARN, problem_info[kind].summary);
    register_expert(module, &ei.unreadable, "emm_tau.expert.unreadable", PI_UNDECODED, PI_NOTE, "Message not checked");
    register_expert(module, &ei.caveat, "emm_tau.expert.caveat", PI_SEQUENCE, PI_NOTE, "Less certain from here on");
}

void
registry_register(void)
{
    proto_emm_tau = proto_register_protocol("EMM Tracking Area Update Analysis", "EMM TAU", "emm_tau");
    register_fields();
    register_subtrees();
    register_experts();
}
