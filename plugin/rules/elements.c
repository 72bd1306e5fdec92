/* Elements that a message outside the TAU must hold: mandatory causes and values, and the identity in an attach.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "rules/common.h"
#include "rules/families.h"

/* A record of NAS alone may just end early. */
static charge_t
lacking(const judge_t *judge, const char *clause)
{
    return (charge_t){.side = sender_of(judge->event),
                      .doubts = judge->event->vantage == VANTAGE_NAS ? UNLESS(CUT_SHORT) : 0,
                      .clause = clause};
}

static void
check_attach_accept(judge_t *judge)
{
    const nas_message_t *nas = &judge->event->nas;
    const request_t *request = judge->request;
    charge_t charge = lacking(judge, NAS("8.2.1.5"));

    if (nas_has_reserved_result(nas)) {
        report(judge, (charge_t){.side = SIDE_NETWORK, .clause = NAS("9.9.3.10")},
               "Attach Accept with the reserved attach result %u", nas->subtype);
    } else if (request && request->combined && !nas_is_combined(nas) && !nas_has(nas, IE_CAUSE)) {
        charge.frame = request->frame;
        charge.what = "Attach Request";
        charge.doubts |= request_doubts(judge, request);
        report(judge, charge, "A combined attach was accepted for EPS only, with no EMM cause");
    }
}

/* 6.2.2, 8.3.6.8 */
static void
check_pdn_type(judge_t *judge)
{
    const ue_t *ue = judge->ue;
    const esm_message_t *esm = &judge->event->nas.esm;
    const procedure_t *asked = procedures_find(ue->procedures, PROCEDURE_PDN_CONNECTIVITY, esm->transaction);
    charge_t charge = lacking(judge, NAS("6.2.2"));

    if (!asked || asked->pdn_type != PDN_IPV4V6 || esm->cause ||
        (esm->pdn_type != PDN_IPV4 && esm->pdn_type != PDN_IPV6))
        return;
    charge.frame = asked->frame;
    charge.what = "The request for IPv4v6";
    charge.doubts |= judge->request ? request_doubts(judge, judge->request) : ue_doubts_since(ue, asked->frame);
    charge.doubts |= downlink_doubts(judge);
    report(judge, charge, "The UE asked for IPv4v6 and got %s only, with no ESM cause (#%u or #52) to say why",
           pdn_type_name(esm->pdn_type), esm->pdn_type == PDN_IPV4 ? 50 : 51);
}

static void
check_imeisv(judge_t *judge)
{
    const ue_t *ue = judge->ue;
    charge_t charge = lacking(judge, NAS("5.4.3.3"));

    if (!procedures_find(ue->procedures, PROCEDURE_SECURITY_MODE, 0) || !ue->security.command.asks_imeisv ||
        nas_has(&judge->event->nas, IE_MS_IDENTITY))
        return;
    charge.frame = ue->security.command.frame;
    charge.what = "Security Mode Command";
    charge.doubts |= command_doubts(judge);
    report(judge, charge, "Security Mode Complete lacks the IMEISV that the command asked for");
}

static void
check_mandatory_element(judge_t *judge)
{
    const nas_message_t *nas = &judge->event->nas;

    if (nas->type == NAS_ATTACH_ACCEPT)
        check_attach_accept(judge);
    if (nas->esm.type == NAS_ACTIVATE_DEFAULT_BEARER)
        check_pdn_type(judge);
    if (nas->type == NAS_SECURITY_MODE_COMPLETE)
        check_imeisv(judge);
    if (nas->type == NAS_AUTHENTICATION_FAILURE && nas->cause == CAUSE_SYNCH_FAILURE && !nas_has(nas, IE_AUTS))
        report(judge, lacking(judge, NAS("8.2.5.2")), "Authentication Failure for a synch failure lacks the AUTS");
    if (nas->type == NAS_SERVICE_REJECT && nas->cause == CAUSE_CS_TEMPORARILY_UNAVAILABLE && !nas_has(nas, IE_T3442))
        report(judge, lacking(judge, NAS("8.2.24.2")), "Service Reject #39 lacks T3442");
    /* The container goes with a failed ESM procedure, but no clause keeps the cause for those. */
    if (nas->type == NAS_ATTACH_REJECT && nas->cause == CAUSE_ESM_FAILURE && !nas_has(nas, IE_ESM_CONTAINER))
        report(judge, (charge_t){.side = SIDE_NETWORK, .is_note = true, .clause = NAS("5.5.1.2.5")},
               "Attach Reject #19 holds no PDN Connectivity Reject to say what failed");
}

/* Whether this PLMN is the one in which the UE was last registered, or an equivalent of that. */
static tri_t
is_in_registered_plmn(const judge_t *judge)
{
    const registration_t *registration = &judge->ue->registration;

    return registration_equates(registration, judge->event->connection.tai.plmn, registration->last_visited_tai.plmn);
}

/* Whatever deletes the GUTI deletes the eKSI too. A UE without either is judged only as it reacts to the network. */
static void
check_imsi_for_guti(judge_t *judge)
{
    const ue_t *ue = judge->ue;
    const event_t *event = judge->event;
    const answer_t *last = ue->history.last_answer;
    const answer_t *origin = ue->identity.origin;
    plmn_t plmn = event->connection.tai.plmn;
    bool has_key = event->nas.ksi != KSI_NO_KEY && ue->security.has_ksi && event->nas.ksi == ue->security.ksi;
    bool reacts = answer_demands(last, DO(ATTACH)) && ue->history.is_fresh &&
                  event->time - last->time <= REACTION_GRACE && !(last->request && last->request->from_other_rat);

    if (!ue->identity.is_certain || (origin && !origin->surely_heard && origin == last) || !(has_key || reacts) ||
        (plmn && is_in_registered_plmn(judge) != TRI_YES))
        return;

    uint32_t since = reacts ? last->frame : ue->trace.uplink_frame;
    bool is_prompt =
        reacts && event->time - last->time <= PROMPT_REPLY && tai_same(event->connection.tai, last->tai) == TRI_YES;
    /* A UE drops from its equivalent PLMNs one that it has forbidden, perhaps before the capture began. */
    bool is_same_plmn = !plmn || (plmn == ue->registration.last_visited_tai.plmn && plmn == ue->identity.guti.plmn);
    /* The cells of two SIMs in one log are easily mixed up. */
    bool goes_on = has_key && event->sequence_mask && !ue_doubts_since(ue, since) && !event->shares_log;
    bool shows_all = is_same_plmn && (is_prompt || goes_on);

    report(judge,
           (charge_t){.frame = since,
                      .what = reacts ? last->name : "The UE's last message",
                      .doubts = (shows_all ? 0 : UNLESS(UNSEEN)) | (plmn ? 0 : UNLESS(NO_CELL)) |
                                (reacts ? last->doubts & ~UNLESS(DELIVERY) : 0),
                      .ruled_out = "a reject or paging that deleted the GUTI, a change of PLMN"},
           "Attach Request gives the IMSI, though the UE holds GUTI %s", guti_label(ue->identity.guti).text);
}

static void
check_attach_identity(judge_t *judge)
{
    const ue_t *ue = judge->ue;
    const event_t *event = judge->event;
    const nas_message_t *nas = &event->nas;

    if (is_emergency(judge) || nas->subtype == ATTACH_RLOS)
        return;
    if (nas->has_imei)
        report(judge, (charge_t){0}, "Attach Request gives the IMEI, which is only for emergencies");
    else if (nas->imsi && !ue->security.may_use_null)
        check_imsi_for_guti(judge);
    else if (nas->guti.plmn && event->connection.mode == MODE_NB_S1 && is_in_registered_plmn(judge) == TRI_NO &&
             guti_matches(nas->guti, ue->identity.guti) && ue->identity.origin)
        report(judge,
               (charge_t){
                   .frame = ue->identity.origin->frame, .what = ue->identity.origin->name, .doubts = UNLESS(UNSEEN)},
               "Attach Request gives a GUTI in a new PLMN, where NB-IoT demands the IMSI");
}

/* clang-format off */
static const rule_t rules[] = {
    {"mandatory_element", SIDE_EITHER, V, V, NAS("8.2"), "A mandatory cause or element is missing, or a result is reserved",
     "An answer to another request, or a record that the logger cut short. The TAU's messages have rules of their own",
     .on = ON(AT(M(MESSAGE))), .check = check_mandatory_element, .visibility = UNSURE_IN_NAS},
    {"attach_identity", SIDE_UE, V, V, NAS("5.5.1.2.2"), "Attach with the wrong kind of identity",
     "A reject, paging by IMSI or five failures deleted the GUTI; a new PLMN, another USIM, or an emergency",
     .on = ON(STARTS(P(ATTACH))), .check = check_attach_identity, .visibility = UNSURE_IN_NAS},
};
/* clang-format on */

const family_t element_rules = {"Elements", rules, G_N_ELEMENTS(rules)};
