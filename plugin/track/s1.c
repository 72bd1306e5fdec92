/* Follows the UEs of an S1 interface (TS 36.413): turns each S1AP message into events for its UE.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include <string.h>

#include "track/bearers.h"
#include "track/directory.h"
#include "track/echoes.h"
#include "track/intake.h"
#include "track/legs.h"
#include "track/step.h"

/* One message on its way. */
typedef struct {
    analysis_t *analysis;
    const s1_pdu_t *pdu;
    link_t *link;
    leg_t *leg;
} s1_t;

static void
set_up(const s1_t *s1)
{
    const s1_pdu_t *pdu = s1->pdu;
    enodeb_t *enodeb = s1->link->enodeb;

    enodeb->set_up = true;
    enodeb->nb_iot_tac_count = pdu->nb_iot_tac_count;
    enodeb->nb_iot_tacs = wmem_memdup(s1->analysis->memory, pdu->nb_iot_tacs, pdu->nb_iot_tac_count * sizeof(uint16_t));
    s1->link->reset_frame = s1->analysis->frame;
}

static timer_mode_t
mode_of(const enodeb_t *enodeb, const s1_pdu_t *pdu)
{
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
locate(const s1_t *s1, session_t *session)
{
    const s1_pdu_t *pdu = s1->pdu;

    if (pdu->tai_plmn)
        session->connection.tai = (tai_t){
            s1->link->enodeb->nas_digit_order ? pdu->tai_plmn : plmn_from_s1ap(pdu->tai_plmn), pdu->tac, SYSTEM_EPS};
}

/* Some eNodeBs and MMEs code a three-digit MNC in S1AP as in NAS. A GUTI with the same octets gives them away. */
static void
check_digit_order(const s1_t *s1, plmn_t nas_plmn)
{
    tai_t *tai = &s1->leg->session->connection.tai;

    if (nas_plmn && tai->plmn != nas_plmn && tai->plmn == plmn_from_s1ap(nas_plmn)) {
        s1->link->enodeb->nas_digit_order = true;
        tai->plmn = nas_plmn;
    }
}

static event_t
new_event(const s1_t *s1, event_kind_t kind)
{
    event_t event = analysis_event(s1->analysis, kind, s1->pdu->name, VANTAGE_S1);

    event.direction = s1->pdu->direction;
    if (s1->leg) {
        event.connection = s1->leg->session->connection;
        event.doubts |= s1->leg->session->ambiguous ? UNLESS(OTHER_UE) | UNLESS(PAIRING) : 0;
        event.misdirected = s1->leg->link != s1->link && s1->leg->second_path != s1->link;
    }
    return event;
}

static subscriber_t *
ue_of(const s1_t *s1)
{
    return s1->leg ? directory_resolve(s1->leg->session->ue) : NULL;
}

static void
take_nas(const s1_t *s1, const glance_t *glance, tri_t from_idle)
{
    session_t *session = s1->leg->session;
    subscriber_t *ue = ue_of(s1);

    if (!ue && s1->pdu->direction == DIRECTION_UPLINK)
        ue = directory_by_message(s1->analysis, &glance->nas);
    if (!ue)
        ue = directory_add(s1->analysis);
    check_digit_order(s1, glance->nas.guti.plmn);

    event_t event = new_event(s1, EVENT_NAS);

    event.from_idle = from_idle;
    session->ue = intake(s1->analysis, ue, s1->link, glance, &event);
    if (!event.misdirected)
        session->ue->mme = legs_mme(s1->link);
}

static subscriber_t *
identify(const s1_t *s1, const nas_message_t *nas)
{
    const s1_pdu_t *pdu = s1->pdu;
    subscriber_t *ue = directory_by_message(s1->analysis, nas);

    /* NAS knows best. The S-TMSI helps where NAS has no identity, or one from another RAT. */
    if (!ue && !nas->imsi && (!nas->guti.plmn || nas->mapped_guti || nas->from_5g))
        ue = directory_by_guti(s1->analysis, pdu->s_tmsi, legs_mme(s1->link));
    if (!ue) {
        ue = directory_add(s1->analysis);
        if (!nas->imsi && !nas->guti.plmn)
            ue->context.identity.guti = pdu->s_tmsi;
    }
    return ue;
}

static void
open_connection(s1_t *s1)
{
    analysis_t *analysis = s1->analysis;
    const s1_pdu_t *pdu = s1->pdu;
    glance_t glance = intake_glance(&pdu->nas[0], DIRECTION_UPLINK);
    leg_t *earlier = legs_find_open(analysis, s1->link, pdu->enb_id);
    subscriber_t *earlier_ue = earlier ? directory_resolve(earlier->session->ue) : NULL;

    if (earlier_ue && intake_find_copy(analysis, earlier_ue, &glance, earlier->session->connection.id)) {
        s1->leg = earlier;
        take_nas(s1, &glance, TRI_YES);
        return;
    }

    subscriber_t *ue = identify(s1, &glance.nas);
    bool may_be_copy = ue->link != s1->link || legs_has_just_closed(analysis, s1->link, pdu->enb_id);
    const recent_t *original = may_be_copy ? intake_find_copy(analysis, ue, &glance, 0) : NULL;
    session_t *session = legs_new_session(analysis);

    /* Seen at a second tap, or rerouted to another MME: it is still the same connection. */
    if (original)
        session->connection.id = original->connection;
    else
        memset(ue->recent, 0, sizeof ue->recent); /* nothing on a new connection repeats the old one */
    session->ue = ue;
    session->connection.access = pdu->access;
    session->connection.mode = mode_of(s1->link->enodeb, pdu);
    session->connection.csg_cell = tri(pdu->csg_cell);
    session->connection.satellite = tri(pdu->satellite);
    /* Without addresses, two eNodeBs may use one id at once. The first answer could then be either's. */
    if (earlier_ue && earlier_ue != ue && !earlier->has_mme_id && !s1->link->enodeb->uplink.source.address &&
        analysis->time - earlier->opened < SECONDS(2)) {
        session->ambiguous = true;
        step_lose_track(s1->analysis, earlier_ue);
    }
    if (earlier && s1->link->enodeb->uplink.source.address)
        legs_abandon(earlier); /* the capture lacks its release */
    locate(s1, session);
    s1->leg = session->leg = legs_open(analysis, s1->link, pdu, session);
    take_nas(s1, &glance, TRI_YES);
}

static void
page(const s1_t *s1)
{
    const s1_pdu_t *pdu = s1->pdu;
    subscriber_t *ue = pdu->imsi ? directory_by_imsi(s1->analysis, pdu->imsi)
                                 : directory_by_guti(s1->analysis, pdu->s_tmsi, legs_mme(s1->link));
    event_t event = new_event(s1, EVENT_PAGING);

    event.paged_by_imsi = pdu->imsi && !pdu->cs_domain;
    if (ue)
        step(s1->analysis, ue, s1->link, &event);
}

static void
arrive(const s1_t *s1)
{
    session_t *session = s1->leg->session;

    session->leg = s1->leg;
    session->connection.tai = (tai_t){0};
    session->connection.csg_cell = session->connection.satellite = TRI_UNKNOWN;
    locate(s1, session);
}

static void
open_handover_leg(s1_t *s1)
{
    session_t *session = legs_find_source(s1->analysis, s1->link, s1->pdu);

    if (!session)
        session = legs_new_session(s1->analysis);
    s1->leg = legs_open(s1->analysis, s1->link, s1->pdu, session);
    s1->leg->taken_over = true;
    if (!session->leg)
        session->leg = s1->leg;
}

/* What the message means for the UE, apart from any NAS in it. */
static event_kind_t
follow_connection(const s1_t *s1)
{
    leg_t *leg = s1->leg;
    session_t *session = leg->session;
    bool is_current = session->leg == leg;

    switch (s1->pdu->kind) {
    case S1_PATH_SWITCH:
    case S1_HANDOVER_NOTIFY:
        arrive(s1);
        return EVENT_HANDOVER;
    case S1_HANDOVER_REQUIRED:
        legs_prepare_handover(s1->analysis, session, s1->pdu->container);
        return EVENT_OTHER;
    case S1_BEARER_SETUP:
        return EVENT_BEARERS;
    case S1_NOT_DELIVERED:
        return EVENT_NOT_DELIVERED;
    case S1_RESET:
    case S1_RELEASE_COMPLETE:
        legs_close(s1->analysis, leg);
        return is_current ? EVENT_RELEASE : EVENT_OTHER;
    case S1_RELEASE:
    case S1_SUSPEND:
        return is_current ? EVENT_RELEASE : EVENT_OTHER;
    case S1_RESUME:
        session->connection.id = ++s1->analysis->connection_count;
        session->connection.access = s1->pdu->access;
        return EVENT_HANDOVER; /* like it, this brings the bearers along */
    default:
        return EVENT_OTHER;
    }
}

static void
continue_connection(s1_t *s1)
{
    const s1_pdu_t *pdu = s1->pdu;
    bool has_nas = pdu->nas_count > 0 && pdu->kind != S1_NOT_DELIVERED && pdu->kind != S1_REROUTE;

    if (!s1->leg && !has_nas)
        return;
    if (!s1->leg) {
        session_t *session = legs_new_session(s1->analysis);

        s1->leg = session->leg = legs_open(s1->analysis, s1->link, pdu, session);
    }
    if (has_nas && pdu->direction == DIRECTION_UPLINK) {
        /* The UE is here, even if the capture lacks the end of its handover. */
        s1->leg->session->leg = s1->leg;
        locate(s1, s1->leg->session);
    }

    event_kind_t kind = follow_connection(s1);

    for (size_t i = 0; has_nas && i < pdu->nas_count; i++) {
        glance_t glance = intake_glance(&pdu->nas[i], pdu->direction);

        take_nas(s1, &glance, TRI_NO);
    }

    subscriber_t *ue = ue_of(s1);
    event_t event = new_event(s1, kind);
    memo_t memo = {0};

    event.release = pdu->release;
    if (!ue || (event.misdirected && has_nas))
        return;
    if (event.misdirected)
        event.kind = EVENT_OTHER;
    else if (!(event.doubts & UNLESS(OTHER_UE)))
        bearers_offer(s1->analysis, ue, pdu);
    /* The NAS message has its own result, so the bearer set-up around it needs none. */
    if (!has_nas)
        step(s1->analysis, ue, s1->link, &event);
    else if (kind != EVENT_OTHER)
        step_run(s1->analysis, ue, &event, NULL, &memo);
}

static void
note_direction(const s1_t *s1)
{
    const s1_pdu_t *pdu = s1->pdu;
    const leg_t *leg = s1->leg;
    bool is_at_home = !leg || leg->link == s1->link;
    bool is_reply = pdu->direction == DIRECTION_DOWNLINK
                        ? pdu->has_enb_id
                        : pdu->kind == S1_RELEASE_COMPLETE || pdu->kind == S1_BEARER_SETUP;

    directions_note(&s1->link->directions, pdu->direction, is_reply && is_at_home, s1->analysis->time);
    /* A multi-homed association may send each direction over a path of its own. */
    if (!is_at_home && leg->second_path == s1->link) {
        directions_note(&leg->link->directions, pdu->direction, false, s1->analysis->time);
        s1->link->directions.has_uplink |= leg->link->directions.has_uplink;
        s1->link->directions.has_downlink |= leg->link->directions.has_downlink;
    }
}

void
analysis_s1ap(analysis_t *analysis, const path_t *path, const s1_pdu_t *pdu)
{
    s1_t s1 = {.analysis = analysis, .pdu = pdu, .link = legs_link(analysis, path, pdu)};
    bool needs_nas = pdu->kind == S1_INITIAL_UE_MESSAGE || pdu->kind == S1_NAS_TRANSPORT;
    bool continues = pdu->kind != S1_INITIAL_UE_MESSAGE && (pdu->has_enb_id || pdu->has_mme_id);

    if (echoes_take_s1ap(analysis, s1.link, pdu))
        return;
    if (!continues)
        note_direction(&s1);
    if (needs_nas && (!pdu->has_enb_id || pdu->nas_count == 0)) {
        analysis_link_damaged(analysis, LINK_ASSOCIATION, path, UNREADABLE_CARRIER);
    } else if (pdu->kind == S1_SETUP) {
        set_up(&s1);
    } else if (pdu->kind == S1_PAGING) {
        page(&s1);
    } else if (pdu->kind == S1_INITIAL_UE_MESSAGE) {
        open_connection(&s1);
    } else if (continues) {
        if (pdu->kind == S1_PATH_SWITCH || pdu->kind == S1_HANDOVER_REQUEST)
            open_handover_leg(&s1);
        else
            s1.leg = legs_find(analysis, s1.link, path, pdu);
        note_direction(&s1);
        continue_connection(&s1);
    } else if (pdu->kind == S1_RESET) {
        s1.link->reset_frame = analysis->frame;
    }
}
