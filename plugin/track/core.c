/* Joins a core network message to its UE and to that UE's procedure.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "track/bearers.h"
#include "track/directory.h"
#include "track/intake.h"
#include "track/joins.h"
#include "track/links.h"
#include "track/step.h"
#include "track/transactions.h"

/* One message on its way. */
typedef struct {
    analysis_t *analysis;
    const path_t *path;
    const core_pdu_t *pdu;
    link_t *link;
    transaction_t *transaction;
    join_t tunnel; /* that the header's TEID names */
    subscriber_t *ue;
} core_t;

/* F-TEID interface types of the control plane (TS 29.274 8.22) */
static interface_t
tunnel_interface(unsigned type)
{
    static const interface_t interfaces[] = {
        [6] = INTERFACE_S5,   [7] = INTERFACE_S5,   [10] = INTERFACE_S11, [11] = INTERFACE_S11_OR_S4,
        [12] = INTERFACE_S10, [13] = INTERFACE_S3,  [14] = INTERFACE_S3,  [17] = INTERFACE_S4,
        [18] = INTERFACE_S16, [40] = INTERFACE_N26,
    };

    return type < G_N_ELEMENTS(interfaces) ? interfaces[type] : INTERFACE_UNKNOWN;
}

static bool
is_context_interface(interface_t interface)
{
    return interface >= INTERFACE_S10 && interface <= INTERFACE_GN;
}

static interface_t
gtpv2_interface(const core_t *core, bool from_5g)
{
    const core_pdu_t *pdu = core->pdu;
    bool is_context = pdu->procedure == CORE_CONTEXT;
    interface_t known =
        core->transaction && core->transaction->request.frame ? core->transaction->request.interface : core->tunnel.interface;

    /* An MME's end of N26 has the type of S10, so the AMF's answer may know better. */
    for (size_t i = 0; i < pdu->tunnel_count; i++) {
        interface_t named = tunnel_interface(pdu->tunnels[i].type);

        if (named && is_context == is_context_interface(named) &&
            (!known || named == INTERFACE_N26 || (pdu->role == ROLE_REQUEST && named != INTERFACE_S11_OR_S4))) {
            known = named;
            break;
        }
    }
    if (pdu->role == ROLE_ACKNOWLEDGE && core->transaction && core->transaction->response.frame)
        known = core->transaction->response.interface;
    return known == INTERFACE_S10 && from_5g ? INTERFACE_N26 : known;
}

static interface_t
interface_of(const core_t *core, bool from_5g)
{
    switch (core->pdu->protocol) {
    case CORE_GTPV2:
        return gtpv2_interface(core, from_5g);
    case CORE_GTPV1:
        return INTERFACE_GN;
    case CORE_SGSAP:
        return INTERFACE_SGS;
    default:
        if (core->pdu->role == ROLE_RESPONSE && core->transaction && core->transaction->request.frame)
            return core->transaction->request.interface;
        return !core->pdu->from_mme             ? INTERFACE_S6A_OR_S6D
               : core->pdu->from_mme == TRI_YES ? INTERFACE_S6A
                                                : INTERFACE_S6D;
    }
}

static subscriber_t *
by_old_identity(const core_t *core, const nas_message_t *quoted)
{
    const core_pdu_t *pdu = core->pdu;
    subscriber_t *ue = directory_by_guti(core->analysis, pdu->guti, 0);

    ue = ue ? ue : joins_by_gprs_id(core->analysis, pdu->gprs);
    ue = ue ? ue : directory_by_message(core->analysis, quoted);
    if (!ue && !pdu->imsi && (pdu->guti.plmn || pdu->gprs.has_p_tmsi)) {
        ue = directory_add(core->analysis);
        joins_alias(core->analysis, ue, pdu->guti.plmn ? pdu->guti : gprs_to_mapped_guti(pdu->gprs));
    }
    return ue;
}

static bool
names_its_sender(const core_pdu_t *pdu)
{
    for (size_t i = 0; i < pdu->tunnel_count; i++) {
        if (tunnel_interface(pdu->tunnels[i].type) == INTERFACE_S11)
            return true;
    }
    return false;
}

/* A Modify Bearer that passes on a bearer of a UE on S1 tells whose tunnel it travels in, and so maybe the IMSI. */
static void
follow_bearer(core_t *core)
{
    const core_pdu_t *pdu = core->pdu;
    bool modifies = pdu->procedure == CORE_MODIFY_BEARER || pdu->procedure == CORE_MODIFY_ACCESS_BEARERS;
    subscriber_t *ue = modifies && pdu->role == ROLE_REQUEST && pdu->teid ? bearers_take(core->analysis, pdu) : NULL;
    imsi_t imsi = core->tunnel.ue ? core->tunnel.ue->imsi : 0;

    if (!ue || (ue->imsi && imsi))
        return;
    /* A tunnel that is new to this MME may have changed hands where the capture doesn't reach. */
    if (!names_its_sender(pdu))
        ue = directory_claim_imsi(core->analysis, ue, imsi);
    joins_add(core->analysis, JOIN_TEID, core->path->destination.address, pdu->teid, ue, INTERFACE_S11);
    core->tunnel = (join_t){.ue = ue, .interface = INTERFACE_S11};
}

/* By sequence number, TEID, GUTI or mapped identity, and by IMSI, which overrules them. Never by time alone. */
static void
identify(core_t *core, const nas_message_t *quoted)
{
    const core_pdu_t *pdu = core->pdu;
    subscriber_t *ue = pdu->role != ROLE_REQUEST && core->transaction ? directory_resolve(core->transaction->ue) : NULL;

    if (!ue && core_procedures[pdu->procedure].part == PART_CONTEXT && pdu->role == ROLE_REQUEST)
        ue = by_old_identity(core, quoted);
    if (!ue)
        ue = core->tunnel.ue;
    if (pdu->imsi && (!ue || (ue->imsi && ue->imsi != pdu->imsi)))
        ue = directory_by_imsi(core->analysis, pdu->imsi);
    if (pdu->imsi)
        ue = directory_claim_imsi(core->analysis, ue ? ue : directory_add(core->analysis), pdu->imsi);
    core->ue = ue;
}

static void
learn(const core_t *core, interface_t interface)
{
    const core_pdu_t *pdu = core->pdu;
    analysis_t *analysis = core->analysis;
    imsi_t imsi = core->ue ? core->ue->imsi : 0;

    for (size_t i = 0; i < pdu->tunnel_count; i++) {
        const tunnel_t *tunnel = &pdu->tunnels[i];
        interface_t named = pdu->protocol == CORE_GTPV1 ? INTERFACE_GN : tunnel_interface(tunnel->type);

        if (named == INTERFACE_S11_OR_S4 && (interface == INTERFACE_S11 || interface == INTERFACE_S4))
            named = interface;
        if (named && tunnel->teid)
            joins_add(analysis, JOIN_TEID, tunnel->address ? tunnel->address : core->path->source.address, tunnel->teid,
                      core->ue, named);
    }
    for (size_t i = 0; i < pdu->key_count; i++) {
        if (pdu->keys[i].has_rand)
            keyring_add_vector(analysis->keyring, imsi, pdu->keys[i].rand, pdu->keys[i].kasme);
        else
            keyring_add_context(analysis->keyring, imsi, pdu->keys[i].kasme, pdu->nas_count);
        if (core->ue)
            core->ue->security.searches = 0;
    }
    if (pdu->protocol == CORE_SGSAP) {
        joins_add(analysis, JOIN_SGS_NODE, core->path->source.address, 0, core->ue, INTERFACE_SGS);
        joins_add(analysis, JOIN_SGS_NODE, core->path->destination.address, 0, core->ue, INTERFACE_SGS);
    }
}

/* The UE's last request owns what the core does for it soon after. Without one, a Context Request begins a flow. */
static flow_t *
flow_for(const core_t *core, const core_message_t *message)
{
    subscriber_t *ue = core->ue;
    flow_t *flow = ue->flow;
    const request_t *request = ue->last_request;
    bool begins = core_procedures[message->procedure].part == PART_CONTEXT && message->role == ROLE_REQUEST;

    if (request &&
        (message->time - request->time > FLOW_DURATION_MAX || (begins && request->outcome > OUTCOME_UNKNOWN)))
        request = ue->last_request = NULL;
    if (flow && message->role != ROLE_REQUEST && message->request_time)
        return flow;
    if (flow && flow->request == request &&
        (request || (!begins && message->time - flow->last_time <= FLOW_DURATION_MAX)))
        return flow;
    if (!flow)
        flow = ue->flow = arena_new(&core->analysis->arena, flow_t);
    *flow = (flow_t){.request = request, .frame = request ? request->frame : message->frame};
    return flow;
}

/* The frame of the message that this one repeats, or 0. */
static uint32_t
original_of(const core_t *core)
{
    const transaction_t *transaction = core->transaction;
    bool is_sgs = core->pdu->protocol == CORE_SGSAP;

    if (!transaction || directory_resolve(transaction->ue) != core->ue)
        return 0;
    if (core->pdu->role == ROLE_REQUEST) /* SGsAP has no sequence numbers, and doesn't retransmit */
        return is_sgs ? 0 : transaction->request.frame;
    return core->pdu->role == ROLE_RESPONSE ? transaction->response.frame : transaction->acknowledge_frame;
}

static void
pair(core_t *core, core_message_t *message, core_view_t *view, result_t *result)
{
    if (message->role == ROLE_REQUEST || (!core->transaction && message->role == ROLE_RESPONSE)) {
        core->transaction = transactions_open(core->analysis, core->path, core->pdu);
        if (!core->transaction)
            result->caveat = "too many core network requests are open, so this one is not paired";
    }

    transaction_t *transaction = core->transaction;

    if (!transaction)
        return;
    transaction->ue = core->ue;
    if (message->role == ROLE_REQUEST) {
        transaction->request = *message;
        transaction->request_view = view;
    } else {
        const core_message_t *before = message->role == ROLE_RESPONSE ? &transaction->request : &transaction->response;

        message->request_time = before->frame ? before->time : 0;
        view->request_frame = before->frame;
        view->response_time = before->frame ? MAX(message->time - before->time, 0) : 0;
        if (message->role == ROLE_ACKNOWLEDGE)
            transaction->acknowledge_frame = message->frame;
        else
            transaction->response = *message;
        if (message->role == ROLE_RESPONSE && transaction->request_view)
            transaction->request_view->response_frame = message->frame;
    }
}

static void
take(core_t *core, interface_t interface)
{
    analysis_t *analysis = core->analysis;
    const core_pdu_t *pdu = core->pdu;
    core_message_t message = {
        .procedure = pdu->procedure,
        .role = pdu->role,
        .interface = interface,
        .frame = analysis->frame,
        .time = analysis->time,
        .sender = core->path->source.address,
        .receiver = core->path->destination.address,
        .result = pdu->result,
        .failed = core_result_is_failure(pdu->protocol, pdu->result),
        .operation_indication = pdu->operation_indication,
        .sgw_change = pdu->sgw_change,
    };
    event_t event = analysis_event(analysis, EVENT_OTHER, pdu->name, VANTAGE_S1);
    result_t *result = results_add(analysis, core->ue, &event);
    core_view_t *view = arena_new(&analysis->arena, core_view_t);

    result->core = view;
    result->copy_of = original_of(core);
    view->interface = interface_name(interface);
    if (!result->copy_of)
        pair(core, &message, view, result);
    if (core->transaction)
        transactions_wait(analysis, core->link, core->transaction);
    if (result->copy_of) {
        view->procedure_frame = core->ue->flow ? core->ue->flow->frame : 0;
        return;
    }

    flow_t *flow = flow_for(core, &message);
    judge_t judge = step_judge(analysis, core->ue, &event);

    judge.flow = flow;
    judge.core = &message;
    judge.occasion = moment(MOMENT_CORE_MESSAGE);
    rules_run(&judge);
    results_keep_findings(analysis, &judge, result, NULL);
    flow_apply(flow, &message);
    view->step = flow_step(flow, &message);
    view->procedure_frame = flow->frame;
}

void
analysis_core(analysis_t *analysis, const path_t *path, const core_pdu_t *pdu)
{
    core_t core = {.analysis = analysis, .path = path, .pdu = pdu, .link = link_get(analysis, LINK_NODES, path)};

    link_note_sender(core.link, path->source.address);
    if (pdu->procedure == CORE_OTHER)
        return;

    /* The TAU Request in a Context Request is a quotation: it names the UE, and is no new request. */
    glance_t quoted = intake_glance(&pdu->quoted, DIRECTION_UPLINK);

    core.transaction = transactions_find(analysis, path, pdu);
    if (!core.transaction && pdu->role != ROLE_REQUEST)
        transactions_note_stray(analysis, pdu);
    if (pdu->teid)
        core.tunnel = joins_find(analysis, JOIN_TEID, path->destination.address, pdu->teid);
    follow_bearer(&core);
    identify(&core, &quoted.nas);

    interface_t interface = interface_of(&core, quoted.nas.from_5g);

    learn(&core, interface);
    if (core.ue)
        take(&core, interface);
}
