/* Follows the UEs of an S1 interface (TS 36.413): turns each S1AP message into events for its UE.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "correlate/s1/s1ap.h"

#include "correlate/copies.h"
#include "correlate/nas_pdu.h"

/* One message on its way. */
typedef struct {
    const correlator_t *correlator;
    const s1_pdu_t *pdu;
    link_t *link;
    s1_connection_t *s1;
} message_t;

static void
set_up(const message_t *message)
{
    const s1_pdu_t *pdu = message->pdu;
    enodeb_t *enodeb = message->link->enodeb;

    enodeb->set_up = true;
    enodeb->nb_iot_tac_count = pdu->nb_iot_tac_count;
    enodeb->nb_iot_tacs =
        wmem_memdup(message->correlator->capture->memory, pdu->nb_iot_tacs, pdu->nb_iot_tac_count * sizeof(uint16_t));
    link_break(message->link, LINK_RESET, message->correlator->capture->frame);
}

static timer_mode_t
mode_of(const enodeb_t *enodeb, const s1_pdu_t *pdu)
{
    if (pdu->in_nr_cell) /* timers are longer only over a satellite (TS 24.501 4.23.4) */
        return pdu->satellite ? MODE_CE : MODE_NORMAL;
    if (pdu->system == SYSTEM_5GS)
        return MODE_UNKNOWN;
    for (size_t i = 0; i < enodeb->nb_iot_tac_count; i++) {
        if (enodeb->nb_iot_tacs[i] == pdu->tac)
            return MODE_NB_S1;
    }
    if (pdu->access == ACCESS_EXCEPTION_DATA)
        return MODE_NB_S1;
    if (pdu->ce_mode_b || (pdu->satellite && enodeb->set_up))
        return MODE_CE;
    return enodeb->set_up && enodeb->nb_iot_tac_count < NB_IOT_TACS_MAX ? MODE_NORMAL : MODE_UNKNOWN;
}

static void
locate(const message_t *message, nas_connection_t *signalling)
{
    const s1_pdu_t *pdu = message->pdu;

    if (pdu->cell)
        signalling->connection.cell = pdu->cell;
    if (pdu->tai_plmn)
        signalling->connection.tai =
            (tai_t){message->link->enodeb->nas_digit_order ? pdu->tai_plmn : plmn_from_s1ap(pdu->tai_plmn),
                    pdu->tac & 0xffffff, pdu->system};
}

/* Some eNodeBs and MMEs code a three-digit MNC in S1AP as in NAS. A GUTI with the same octets gives them away. */
static void
check_digit_order(const message_t *message, plmn_t nas_plmn)
{
    tai_t *tai = &message->s1->signalling->connection.tai;

    if (nas_plmn && tai->plmn != nas_plmn && tai->plmn == plmn_from_s1ap(nas_plmn)) {
        message->link->enodeb->nas_digit_order = true;
        tai->plmn = nas_plmn;
    }
}

/* The UE has sent its request through the target of a handover, and this goes to the source. */
static bool
goes_to_source(const message_t *message)
{
    const nas_connection_t *signalling = message->s1->signalling;
    const subscriber_t *subscriber = subscriber_resolve(signalling->subscriber);

    if (signalling->current == message->s1 || !signalling->current || !subscriber ||
        message->pdu->direction != DIRECTION_DOWNLINK || !message->pdu->nas_count)
        return false;
    return ue_pending(subscriber_ue(subscriber))->frame > signalling->current->frame &&
           signalling->current->frame > message->s1->frame;
}

static event_t
new_event(const message_t *message, event_kind_t kind)
{
    event_t event = capture_event(message->correlator->capture, kind, message->pdu->name, VANTAGE_S1);

    event.system = message->pdu->system;
    event.falls_back = message->pdu->falls_back;
    event.direction = message->pdu->direction;
    if (message->s1) {
        event.connection = message->s1->signalling->connection;
        event.doubts |= message->s1->signalling->ambiguous ? UNLESS(OTHER_UE) | UNLESS(PAIRING) : 0;
        event.misdirected = (message->s1->link != message->link && message->s1->second_path != message->link) ||
                            goes_to_source(message);
    }
    return event;
}

static subscriber_t *
subscriber_of(const message_t *message)
{
    return message->s1 ? subscriber_resolve(message->s1->signalling->subscriber) : NULL;
}

static void
take_nas(const message_t *message, const glance_t *glance, tri_t from_idle)
{
    nas_connection_t *signalling = message->s1->signalling;
    subscriber_t *subscriber = subscriber_of(message);

    if (!subscriber && message->pdu->direction == DIRECTION_UPLINK)
        subscriber = directory_by_message(message->correlator->directory, &glance->nas);
    if (!subscriber)
        subscriber = directory_add(message->correlator->directory);
    check_digit_order(message, glance->nas.guti.plmn);

    event_t event = new_event(message, EVENT_NAS);

    event.from_idle = from_idle;
    event.lacks_s_tmsi = from_idle == TRI_YES && !message->pdu->has_s_tmsi;
    signalling->subscriber = nas_pdu_emit(message->correlator, subscriber, message->link, glance, &event);
    if (!event.misdirected)
        signalling->subscriber->mme = link_mme(message->link);
}

static subscriber_t *
identify(const message_t *message, const nas_message_t *nas)
{
    const s1_pdu_t *pdu = message->pdu;
    subscriber_t *subscriber = directory_by_message(message->correlator->directory, nas);

    /* NAS knows best. The S-TMSI helps where NAS has no identity, or one from another RAT. */
    if (!subscriber && !nas->imsi && (!nas->guti.plmn || nas->mapped_guti || nas->from_5g || nas->n1.from_eps))
        subscriber = directory_by_guti(message->correlator->directory, pdu->s_tmsi, link_mme(message->link));
    return subscriber ? subscriber : correlator_add_subscriber(message->correlator, nas, pdu->s_tmsi);
}

static void
open_connection(message_t *message)
{
    const correlator_t *correlator = message->correlator;
    const s1_pdu_t *pdu = message->pdu;
    glance_t glance = glance_at(&pdu->nas[0], DIRECTION_UPLINK);
    s1_connection_t *earlier = s1_find_open(correlator->s1_connections, message->link, pdu->enb_id);
    subscriber_t *earlier_owner = earlier ? subscriber_resolve(earlier->signalling->subscriber) : NULL;

    if (earlier_owner &&
        copies_find_original(correlator->capture, earlier_owner, &glance, earlier->signalling->connection.id)) {
        message->s1 = earlier;
        take_nas(message, &glance, TRI_YES);
        return;
    }

    subscriber_t *subscriber = identify(message, &glance.nas);
    bool may_be_copy =
        subscriber->link != message->link || s1_has_just_closed(correlator->s1_connections, message->link, pdu->enb_id);
    const recent_t *original = may_be_copy ? copies_find_original(correlator->capture, subscriber, &glance, 0) : NULL;
    bool has_addresses = message->link->enodeb->uplink.source.address != 0;

    if (earlier && has_addresses)
        s1_abandon(correlator->s1_connections, earlier);
    message->s1 = s1_open(correlator->s1_connections, message->link, pdu, NULL);

    nas_connection_t *signalling = message->s1->signalling;

    /* Seen at a second tap, or rerouted to another MME: it is still the same connection. */
    if (original)
        signalling->connection.id = original->connection;
    else
        copies_forget(correlator->capture, subscriber); /* nothing on a new connection repeats the old one */
    signalling->subscriber = subscriber;
    signalling->connection.access = pdu->access;
    signalling->connection.mode = mode_of(message->link->enodeb, pdu);
    signalling->connection.csg_cell = tri(pdu->csg_cell);
    signalling->connection.satellite = tri(pdu->satellite);
    /* Without addresses, two eNodeBs may use one id at once. The first answer could then be either's. */
    if (earlier_owner && earlier_owner != subscriber && !earlier->has_mme_id && !has_addresses &&
        correlator->capture->time - earlier->opened < SECONDS(2)) {
        signalling->ambiguous = true;
        correlator_conclude(message->correlator, earlier_owner, EVENT_LOST_TRACK);
    }

    locate(message, signalling);

    take_nas(message, &glance, TRI_YES);
}

static void
page(const message_t *message)
{
    const s1_pdu_t *pdu = message->pdu;
    subscriber_t *subscriber =
        pdu->imsi ? directory_by_imsi(message->correlator->directory, pdu->imsi)
                  : directory_by_guti(message->correlator->directory, pdu->s_tmsi, link_mme(message->link));
    event_t event = new_event(message, EVENT_PAGING);

    event.paged_by_imsi = pdu->imsi && !pdu->cs_domain;
    if (subscriber)
        EMIT(message->correlator->sink, message, subscriber, message->link, &event);
}

static void
arrive(const message_t *message)
{
    nas_connection_t *signalling = message->s1->signalling;

    signalling->current = message->s1;
    signalling->connection.tai = (tai_t){0};
    signalling->connection.cell = 0;
    signalling->connection.csg_cell = signalling->connection.satellite = TRI_UNKNOWN;
    locate(message, signalling);
}

static void
open_by_handover(message_t *message)
{
    nas_connection_t *signalling = s1_find_source(message->correlator->s1_connections, message->link, message->pdu);

    message->s1 = s1_open(message->correlator->s1_connections, message->link, message->pdu, signalling);
    message->s1->taken_over = true;
}

/* What the message means for the UE, apart from any NAS in it. */
static event_kind_t
follow_connection(const message_t *message)
{
    s1_connection_t *s1 = message->s1;
    nas_connection_t *signalling = s1->signalling;
    bool is_current = signalling->current == s1;

    switch (message->pdu->kind) {
    case S1_PATH_SWITCH:
    case S1_HANDOVER_NOTIFY:
        arrive(message);
        return EVENT_HANDOVER;
    case S1_HANDOVER_REQUIRED:
        s1_prepare_handover(message->correlator->s1_connections, signalling, message->pdu->container);
        return EVENT_OTHER;
    case S1_BEARER_SETUP:
        return EVENT_BEARERS;
    case S1_NOT_DELIVERED:
        return EVENT_NOT_DELIVERED;
    case S1_RESET:
    case S1_RELEASE_COMPLETE:
        s1_close(message->correlator->s1_connections, s1);
        return is_current ? EVENT_RELEASE : EVENT_OTHER;
    case S1_RELEASE:
    case S1_SUSPEND:
        return is_current ? EVENT_RELEASE : EVENT_OTHER;
    case S1_RESUME:
        signalling->connection.id = capture_next_connection(message->correlator->capture);
        signalling->connection.access = message->pdu->access;
        return EVENT_HANDOVER; /* like it, this brings the bearers along */
    default:
        return EVENT_OTHER;
    }
}

static void
continue_connection(message_t *message)
{
    const s1_pdu_t *pdu = message->pdu;
    bool has_nas = pdu->nas_count > 0 && pdu->kind != S1_NOT_DELIVERED && pdu->kind != S1_REROUTE;

    if (!message->s1 && !has_nas)
        return;
    if (!message->s1)
        message->s1 = s1_open(message->correlator->s1_connections, message->link, pdu, NULL);
    if (has_nas && pdu->direction == DIRECTION_UPLINK) {
        /* The UE is here, even if the capture lacks the end of its handover. */
        message->s1->signalling->current = message->s1;
        locate(message, message->s1->signalling);
    }

    event_kind_t kind = follow_connection(message);

    for (size_t i = 0; has_nas && i < pdu->nas_count; i++) {
        glance_t glance = glance_at(&pdu->nas[i], pdu->direction);

        take_nas(message, &glance, TRI_NO);
    }

    subscriber_t *subscriber = subscriber_of(message);

    if (!subscriber || (has_nas && kind == EVENT_OTHER && !pdu->bearer_count))
        return;

    event_t event = new_event(message, kind);

    event.release = pdu->release;
    event.asks_for_release = pdu->kind == S1_RELEASE && pdu->direction == DIRECTION_UPLINK;
    event.key_print = pdu->key_print;
    event.is_setup_failure = pdu->is_failure;
    event.radio_cause = pdu->radio_cause;
    /* A handover or an EPS fallback only puts the set-up off: the network tries again in the new cell. */
    event.refuses_bearer = pdu->confirms_setup && pdu->radio_cause && !g_str_has_suffix(pdu->radio_cause, "-triggered");
    if (event.misdirected && has_nas)
        return;
    if (event.misdirected)
        event.kind = EVENT_OTHER;
    else if (!(event.doubts & UNLESS(OTHER_UE)))
        bearers_offer(message->correlator->bearers, subscriber, pdu);
    /* The NAS message has its own result, so the bearer set-up around it needs none. */
    if (!has_nas)
        EMIT(message->correlator->sink, message, subscriber, message->link, &event);
    else if (kind != EVENT_OTHER)
        EMIT(message->correlator->sink, aside, subscriber, &event);
}

static void
note_direction(const message_t *message)
{
    const s1_pdu_t *pdu = message->pdu;
    const s1_connection_t *s1 = message->s1;
    bool is_at_home = !s1 || s1->link == message->link;
    bool is_reply = pdu->direction == DIRECTION_DOWNLINK
                        ? pdu->has_enb_id
                        : pdu->kind == S1_RELEASE_COMPLETE || pdu->kind == S1_BEARER_SETUP;

    directions_note(&message->link->directions, pdu->direction, is_reply && is_at_home,
                    message->correlator->capture->time);
    /* A multi-homed association may send each direction over a path of its own. */
    if (!is_at_home && s1->second_path == message->link) {
        directions_note(&s1->link->directions, pdu->direction, false, message->correlator->capture->time);
        message->link->directions.has_uplink |= s1->link->directions.has_uplink;
        message->link->directions.has_downlink |= s1->link->directions.has_downlink;
    }
}

void
correlate_abort(const correlator_t *correlator, const path_t *path)
{
    link_t *link = links_find(correlator->links, LINK_ASSOCIATION, path);

    if (link && link->enodeb)
        link_break(link,
                   path->source.address == link->enodeb->uplink.source.address ? LINK_ABORTED : LINK_ABORTED_BY_CORE,
                   correlator->capture->frame);
}

void
correlate_s1ap(const correlator_t *correlator, const path_t *path, const s1_pdu_t *pdu)
{
    message_t message = {.correlator = correlator, .pdu = pdu, .link = enodebs_link(correlator->enodebs, path, pdu)};
    bool needs_nas = pdu->kind == S1_INITIAL_UE_MESSAGE || pdu->kind == S1_NAS_TRANSPORT;
    bool continues = pdu->kind != S1_INITIAL_UE_MESSAGE && (pdu->has_enb_id || pdu->has_mme_id);

    if (echoes_take_s1ap(correlator->echoes, message.link, pdu))
        return;
    message.link->enodeb->non_3gpp |= pdu->non_3gpp;
    if (message.link->enodeb->non_3gpp) {
        for (size_t i = 0; i < pdu->nas_count; i++)
            EMIT(correlator->sink, unreadable, "NAS Message", UNREADABLE_NON_3GPP);
        return;
    }
    if (!continues)
        note_direction(&message);
    if (needs_nas && (!pdu->has_enb_id || pdu->nas_count == 0)) {
        correlator_note_damage(correlator, LINK_ASSOCIATION, path, UNREADABLE_CARRIER);
    } else if (pdu->kind == S1_SETUP) {
        set_up(&message);
    } else if (pdu->kind == S1_PAGING) {
        page(&message);
    } else if (pdu->kind == S1_INITIAL_UE_MESSAGE) {
        open_connection(&message);
    } else if (continues) {
        if (pdu->kind == S1_PATH_SWITCH || pdu->kind == S1_HANDOVER_REQUEST)
            open_by_handover(&message);
        else
            message.s1 = s1_find(correlator->s1_connections, message.link, path, pdu);
        note_direction(&message);
        continue_connection(&message);
    } else if (pdu->kind == S1_RESET) {
        link_break(message.link, LINK_RESET, correlator->capture->frame);
    }
}
