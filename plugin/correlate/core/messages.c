/* Finds the UE of a core network message, and its place in its exchange.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "correlate/core/messages.h"

#include "correlate/glance.h"

/* One message on its way. */
typedef struct {
    const correlator_t *correlator;
    const path_t *path;
    const core_pdu_t *pdu;
    link_t *link;
    transaction_t *transaction;
    node_id_t tunnel; /* that the header's TEID names */
    subscriber_t *subscriber;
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
    subscriber_t *subscriber = directory_by_guti(core->correlator->directory, pdu->guti, 0);

    subscriber = subscriber ? subscriber : directory_by_gprs_id(core->correlator->directory, pdu->gprs);
    subscriber = subscriber ? subscriber : directory_by_message(core->correlator->directory, quoted);
    if (!subscriber && !pdu->imsi && (pdu->guti.plmn || pdu->gprs.has_p_tmsi)) {
        subscriber = directory_add(core->correlator->directory);
        directory_file_mapped(core->correlator->directory, subscriber,
                              pdu->guti.plmn ? pdu->guti : gprs_to_mapped_guti(pdu->gprs));
    }
    return subscriber;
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
    subscriber_t *subscriber =
        modifies && pdu->role == ROLE_REQUEST && pdu->teid ? bearers_take(core->correlator->bearers, pdu) : NULL;
    imsi_t imsi = core->tunnel.subscriber ? core->tunnel.subscriber->imsi : 0;

    if (!subscriber || (subscriber->imsi && imsi))
        return;
    /* A tunnel that is new to this MME may have changed hands where the capture doesn't reach. */
    if (!names_its_sender(pdu))
        subscriber = directory_claim_imsi(core->correlator->directory, subscriber, imsi);
    node_ids_add(core->correlator->node_ids, NODE_TEID, core->path->destination.address, pdu->teid, subscriber,
                 INTERFACE_S11);
    core->tunnel = (node_id_t){.subscriber = subscriber, .interface = INTERFACE_S11};
}

/* By sequence number, TEID, GUTI or mapped identity, and by IMSI, which overrules them. Never by time alone. */
static void
identify(core_t *core, const nas_message_t *quoted)
{
    const core_pdu_t *pdu = core->pdu;
    subscriber_t *subscriber =
        pdu->role != ROLE_REQUEST && core->transaction ? subscriber_resolve(core->transaction->subscriber) : NULL;

    if (!subscriber && core_procedures[pdu->procedure].part == PART_CONTEXT && pdu->role == ROLE_REQUEST)
        subscriber = by_old_identity(core, quoted);
    if (!subscriber)
        subscriber = core->tunnel.subscriber;
    if (pdu->imsi && (!subscriber || (subscriber->imsi && subscriber->imsi != pdu->imsi)))
        subscriber = directory_by_imsi(core->correlator->directory, pdu->imsi);
    if (pdu->imsi)
        subscriber =
            directory_claim_imsi(core->correlator->directory,
                                 subscriber ? subscriber : directory_add(core->correlator->directory), pdu->imsi);
    core->subscriber = subscriber;
}

static void
learn(const core_t *core, interface_t interface)
{
    const core_pdu_t *pdu = core->pdu;
    const correlator_t *correlator = core->correlator;
    imsi_t imsi = core->subscriber ? core->subscriber->imsi : 0;

    for (size_t i = 0; i < pdu->tunnel_count; i++) {
        const tunnel_t *tunnel = &pdu->tunnels[i];
        interface_t named = pdu->protocol == CORE_GTPV1 ? INTERFACE_GN : tunnel_interface(tunnel->type);

        if (named == INTERFACE_S11_OR_S4 && (interface == INTERFACE_S11 || interface == INTERFACE_S4))
            named = interface;
        if (named && tunnel->teid)
            node_ids_add(correlator->node_ids, NODE_TEID,
                         tunnel->address ? tunnel->address : core->path->source.address, tunnel->teid, core->subscriber,
                         named);
    }
    for (size_t i = 0; i < pdu->key_count; i++) {
        if (pdu->keys[i].has_rand)
            keyring_add_vector(correlator->keyring, imsi, pdu->keys[i].rand, pdu->keys[i].kasme);
        else
            keyring_add_context(correlator->keyring, imsi, pdu->keys[i].kasme, pdu->nas_count);
        if (core->subscriber)
            core->subscriber->security.searches = 0;
    }
    if (pdu->protocol == CORE_SGSAP) {
        node_ids_add(correlator->node_ids, NODE_ON_SGS, core->path->source.address, 0, core->subscriber, INTERFACE_SGS);
        node_ids_add(correlator->node_ids, NODE_ON_SGS, core->path->destination.address, 0, core->subscriber,
                     INTERFACE_SGS);
    }
}

/* The frame of the message that this one repeats, or 0. */
static uint32_t
original_of(const core_t *core)
{
    const transaction_t *transaction = core->transaction;
    bool is_sgs = core->pdu->protocol == CORE_SGSAP;

    if (!transaction || subscriber_resolve(transaction->subscriber) != core->subscriber)
        return 0;
    if (core->pdu->role == ROLE_REQUEST) /* SGsAP has no sequence numbers, and doesn't retransmit */
        return is_sgs ? 0 : transaction->request.frame;
    return core->pdu->role == ROLE_RESPONSE ? transaction->response.frame : transaction->acknowledge_frame;
}

static void
pair(core_t *core, core_event_t *event)
{
    core_message_t *message = &event->message;

    if (message->role == ROLE_REQUEST || (!core->transaction && message->role == ROLE_RESPONSE)) {
        core->transaction = transactions_open(core->correlator->transactions, core->path, core->pdu);
        if (!core->transaction)
            event->caveat = "too many core network requests are open, so this one is not paired";
    }

    transaction_t *transaction = core->transaction;

    if (!transaction)
        return;
    transaction->subscriber = core->subscriber;
    if (message->role == ROLE_REQUEST) {
        transaction->request = *message;

    } else {
        const core_message_t *before = message->role == ROLE_RESPONSE ? &transaction->request : &transaction->response;

        message->request_time = before->frame ? before->time : 0;
        event->request_frame = before->frame;
        if (message->role == ROLE_ACKNOWLEDGE)
            transaction->acknowledge_frame = message->frame;
        else
            transaction->response = *message;
        if (message->role == ROLE_RESPONSE)
            event->request = transaction->request_view;
    }
}

static void
take(core_t *core, interface_t interface)
{
    const correlator_t *correlator = core->correlator;
    const core_pdu_t *pdu = core->pdu;
    core_message_t message = {
        .procedure = pdu->procedure,
        .role = pdu->role,
        .interface = interface,
        .frame = correlator->capture->frame,
        .time = correlator->capture->time,
        .sender = core->path->source.address,
        .receiver = core->path->destination.address,
        .result = pdu->result,
        .failed = core_result_is_failure(pdu->protocol, pdu->result),
        .operation_indication = pdu->operation_indication,
        .sgw_change = pdu->sgw_change,
    };
    core_event_t event = {.name = pdu->name, .message = message, .copy_of = original_of(core)};

    if (!event.copy_of)
        pair(core, &event);

    struct core_view *view = EMIT(correlator->sink, core_message, core->subscriber, &event);

    if (core->transaction && !event.copy_of && pdu->role == ROLE_REQUEST)
        core->transaction->request_view = view;
    if (core->transaction)
        transactions_wait(correlator->transactions, core->link, core->transaction);
}

void
correlate_core(const correlator_t *correlator, const path_t *path, const core_pdu_t *pdu)
{
    core_t core = {
        .correlator = correlator, .path = path, .pdu = pdu, .link = links_get(correlator->links, LINK_NODES, path)};

    link_note_sender(core.link, path->source.address);
    if (pdu->procedure == CORE_OTHER)
        return;

    /* The TAU Request in a Context Request is a quotation: it names the UE, and is no new request. */
    glance_t quoted = glance_at(&pdu->quoted, DIRECTION_UPLINK);

    core.transaction = transactions_find(correlator->transactions, path, pdu);
    if (!core.transaction && pdu->role != ROLE_REQUEST)
        transactions_note_stray(correlator->transactions, pdu);
    if (pdu->teid)
        core.tunnel = node_ids_find(correlator->node_ids, NODE_TEID, path->destination.address, pdu->teid);
    follow_bearer(&core);
    identify(&core, &quoted.nas);

    interface_t interface = interface_of(&core, quoted.nas.from_5g);

    learn(&core, interface);
    if (core.subscriber)
        take(&core, interface);
}
