/* What the UE's messages must hold, and which it must or must not send.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "rules/families.h"

/* Common elements that follow it in a TAU Request (8.2.29.1). */
#define AFTER_LAST_VISITED_TAI (BIT(IE_DRX) | BIT(IE_BEARER_STATUS) | BIT(IE_OLD_GUTI_TYPE))

static void
judge_request_protection(judge_t *judge)
{
    const event_t *event = judge->event;
    const nas_message_t *nas = &event->nas;
    charge_t charge = {.rule = RULE_REQUEST_PROTECTION, .doubts = header_doubts(judge)};

    if (event->header == HEADER_CIPHERED) {
        charge.clause = "TS 24.301 4.4.5";
        report(judge, charge, "TAU Request sent as a ciphered message");
    } else if (nas->from_5g) {
        return;
    } else if (event->protection == PROTECTION_NONE && nas->ksi != KSI_NO_KEY) {
        if (judge->request->from_other_rat) /* early UEs give the key number of 2G or 3G here */
            charge.doubts |= UNLESS(OTHER_RELEASE);
        report(judge, charge, "TAU Request names security context %u, but is not integrity protected", nas->ksi);
    } else if (event->protection == PROTECTION_INTEGRITY && nas->ksi == KSI_NO_KEY) {
        report(judge, charge, "TAU Request says that no key is available, but is integrity protected");
    }
}

/* S1AP and RRC state a message's length, but a log record may just end early: before all of these elements. */
static doubt_set_t
length_doubts(const event_t *event, uint64_t later_elements)
{
    return event->vantage == VANTAGE_NAS && !(event->nas.present & later_elements) ? UNLESS(CUT_SHORT) : 0;
}

/* 8.2.29.8. An Accept leaves the UE with a valid last visited TAI. A reject may take that TA out of its list. */
static void
judge_last_visited_tai(judge_t *judge)
{
    const context_t *ue = judge->ue;
    const nas_message_t *nas = &judge->event->nas;
    bool accepted = ue->last_answer && ue->last_answer->reaction.status == STATUS_EU1_UPDATED;

    if (nas_has(nas, IE_LAST_VISITED_TAI) || !accepted || !guti_matches(nas->guti, ue->guti) ||
        tai_list_holds(ue->tai_list, ue->last_visited_tai) != TRI_YES)
        return;
    report(judge,
           (charge_t){.rule = RULE_REQUEST_IE,
                      .origin = ue->last_answer,
                      .doubts = context_doubts_since(ue, ue->last_answer->frame) |
                                length_doubts(judge->event, AFTER_LAST_VISITED_TAI),
                      .clause = "TS 24.301 8.2.29.8"},
           "TAU Request lacks the last visited TAI, though the UE was registered in TA %s",
           tai_label(ue->last_visited_tai).text);
}

/* 5.5.3.2.2: "periodic updating" is for a TAU that has no other reason. */
static void
judge_periodic_in_new_ta(judge_t *judge)
{
    const context_t *ue = judge->ue;
    const event_t *event = judge->event;

    /* In connected mode, a handover may have crossed the request. */
    if (event->nas.subtype != UPDATE_PERIODIC || !ue->last_answer || event->from_idle == TRI_NO ||
        tai_list_holds(ue->tai_list, event->connection.tai) != TRI_NO || event->connection.satellite == TRI_YES)
        return;
    report(judge,
           (charge_t){.rule = RULE_UPDATE_TYPE,
                      .frame = ue->last_answer->frame,
                      .what = ue->last_answer->name,
                      .doubts = ue->last_answer->doubts | context_doubts_since(ue, ue->last_answer->frame),
                      .clause = "TS 24.301 5.5.3.2.2"},
           "Update type is periodic in TA %s, which is not in the TAI list", tai_label(event->connection.tai).text);
}

static void
judge_request_ie(judge_t *judge)
{
    const event_t *event = judge->event;
    const nas_message_t *nas = &event->nas;
    charge_t optional = {.rule = RULE_REQUEST_IE, .doubts = UNLESS(OTHER_RELEASE), .clause = "TS 24.301 5.5.3.2.2"};

    if (nas->subtype != UPDATE_PERIODIC && !nas_has(nas, IE_UE_NETWORK_CAPABILITY)) {
        report(judge,
               (charge_t){.rule = RULE_REQUEST_IE,
                          .doubts = length_doubts(event, BIT(IE_LAST_VISITED_TAI) | AFTER_LAST_VISITED_TAI),
                          .clause = "TS 24.301 8.2.29.7"},
               "TAU Request that is not periodic lacks the UE network capability");
    }
    if (nas->no_valid_tmsi && nas_has(nas, IE_NRI))
        report(judge, optional, "TAU Request says that the UE has no TMSI, but gives its NRI");
    if (nas->from_5g && event->from_idle == TRI_YES && !nas_has(nas, IE_BEARER_STATUS))
        report(judge, optional, "TAU Request on arrival from 5G lacks the bearer status");
    optional.is_note = true;
    if (nas_has(nas, IE_T3412_EXTENDED) && !nas_has(nas, IE_T3324))
        report(judge, optional, "TAU Request asks for an extended T3412 without T3324");
    if (nas_has(nas, IE_NONCE_UE) != nas_has(nas, IE_GPRS_CKSN))
        report(judge, optional, "TAU Request has only one of NonceUE and the GPRS key sequence number");
}

static void
judge_active_flag(judge_t *judge)
{
    const event_t *event = judge->event;
    const nas_message_t *nas = &event->nas;
    bool has_no_pdn = nas_has(nas, IE_BEARER_STATUS) && !nas->bearers;

    if (event_answers_paging(event) && !nas->flag && !nas->signalling_active && !has_no_pdn &&
        !nas_has(nas, IE_UE_REQUEST_TYPE))
        report(judge, (charge_t){.rule = RULE_ACTIVE_FLAG}, "TAU in answer to paging has no active flag");
}

static void
judge_stale_guti(judge_t *judge)
{
    const context_t *ue = judge->ue;
    const nas_message_t *nas = &judge->event->nas;
    guti_t native = judge->request->from_other_rat ? nas->additional_guti : nas->guti;

    if (ue->old_guti_replaced && guti_matches(native, ue->old_guti))
        report(judge,
               (charge_t){.rule = RULE_STALE_GUTI,
                          .origin = ue->guti_origin,
                          .doubts = context_doubts_since(ue, ue->guti_origin->frame) |
                                    (nas->type == NAS_ATTACH_REQUEST ? UNLESS(HELD_UP) : 0)},
               "%s with GUTI %s, which %s has replaced", nas->name, guti_label(native).text, guti_label(ue->guti).text);
}

/* 5.6.1.1: a service request needs EU1 and a TA from the list. */
static void
judge_tau_skipped(judge_t *judge)
{
    const context_t *ue = judge->ue;
    const event_t *event = judge->event;
    charge_t charge = {.rule = RULE_TAU_SKIPPED, .origin = ue->not_updated_by};

    if (is_emergency(judge) || event->from_idle == TRI_NO)
        return;
    if (ue->not_updated_by) {
        charge.doubts = context_doubts_since(ue, ue->not_updated_by->frame);
        report(judge, charge, "%s while the update status is %s", event->nas.name, update_status_name(ue->status));
    } else if (tai_list_holds(ue->tai_list, event->connection.tai) == TRI_NO && ue->last_answer &&
               event->connection.satellite != TRI_YES) {
        charge.origin = ue->last_answer;
        charge.doubts = context_doubts_since(ue, ue->last_answer->frame);
        report(judge, charge, "%s from TA %s, which is not in the TAI list", event->nas.name,
               tai_label(event->connection.tai).text);
    }
}

static void
judge_complete_unexpected(judge_t *judge)
{
    answer_t *accept = judge->ue->accepted.answer;

    /* With RACS, a radio capability ID may be acknowledged though this request didn't repeat the capability. */
    if (accept && !answer_demands(accept, DO(SEND_COMPLETE)) && context_supports(judge->ue, CAPABILITY_RACS) != TRI_YES)
        report(judge, (charge_t){.rule = RULE_COMPLETE_UNEXPECTED, .origin = accept},
               "TAU Complete, though the Accept assigned nothing that needs one");
}

/* The UE answers what it had to ignore: 4.4.4.2, and 5.5.3.2.6 f and g. */
static void
judge_ignored(judge_t *judge)
{
    static const struct {
        nas_type_t reply;
        rule_id_t rule;
        const char *what;
        const char *text;
    } cases[] = {
        [IGNORE_IMSI_DETACH] = {NAS_DETACH_ACCEPT, RULE_COLLISION, "Detach Request",
                                "The UE answered an IMSI detach, which it must ignore during a TAU"},
        [IGNORE_GUTI_REALLOCATION] = {NAS_GUTI_REALLOCATION_COMPLETE, RULE_COLLISION, "GUTI Reallocation Command",
                                      "The UE answered a GUTI reallocation, which it must ignore during a TAU"},
        [IGNORE_ABORTED_TAU] = {NAS_TAU_COMPLETE, RULE_COLLISION, "Detach Request",
                                "The UE completed a TAU that the network's detach had aborted"},
        [IGNORE_PLAIN_ACCEPT] = {NAS_TAU_COMPLETE, RULE_ACTED_ON_DISCARDED, NULL,
                                 "The UE answered an unprotected TAU Accept"},
        [IGNORE_PLAIN_DETACH] = {NAS_DETACH_ACCEPT, RULE_ACTED_ON_DISCARDED, NULL,
                                 "The UE answered an unprotected Detach Request"},
    };
    const context_t *ue = judge->ue;

    if (!ue->ignore || judge->event->nas.type != cases[ue->ignore].reply)
        return;

    bool discarded = cases[ue->ignore].rule == RULE_ACTED_ON_DISCARDED;
    charge_t charge = {
        .rule = cases[ue->ignore].rule,
        .origin = discarded && ue->set_aside ? ue->set_aside->answer : NULL,
        .frame = ue->ignore_frame,
        .what = cases[ue->ignore].what,
        .doubts = (discarded ? header_doubts(judge) : 0) | (ue->ignore == IGNORE_ABORTED_TAU ? UNLESS(NOT_HEARD) : 0),
    };

    report(judge, charge, "%s", cases[ue->ignore].text);
}

/* 5.5.2.2.4 f: a UE that enters a new TA during its detach updates first. */
static void
judge_detach_in_new_ta(judge_t *judge)
{
    const context_t *ue = judge->ue;
    const event_t *event = judge->event;

    if (ue->detach && !event->nas.flag && tai_list_holds(ue->tai_list, event->connection.tai) == TRI_NO)
        report(judge,
               (charge_t){.rule = RULE_COLLISION,
                          .frame = ue->detach->frame,
                          .what = "Detach Request",
                          .clause = "TS 24.301 5.5.2.2.4 f"},
               "Detach repeated in TA %s, which is not in the TAI list, without a TAU first",
               tai_label(event->connection.tai).text);
}

void
judge_ue_message(judge_t *judge)
{
    nas_type_t type = judge->event->nas.type;

    judge_ignored(judge);
    if (type == NAS_TAU_REQUEST) {
        judge_request_protection(judge);
        judge_request_ie(judge);
        judge_last_visited_tai(judge);
        judge_update_type(judge);
        judge_periodic_in_new_ta(judge);
        judge_active_flag(judge);
    }
    if (type == NAS_ATTACH_REQUEST)
        judge_update_type(judge);
    if (type == NAS_TAU_REQUEST || type == NAS_ATTACH_REQUEST)
        judge_stale_guti(judge);
    else if (nas_is_service_request(type))
        judge_tau_skipped(judge);
    else if (type == NAS_TAU_COMPLETE)
        judge_complete_unexpected(judge);
    else if (type == NAS_DETACH_REQUEST)
        judge_detach_in_new_ta(judge);
}

void
judge_complete_missing(judge_t *judge)
{
    const context_t *ue = judge->ue;
    const event_t *event = judge->event;
    answer_t *accept = ue->accepted.answer;

    if (!accept)
        return;

    /* Only a later uplink with the very next sequence number shows that no Complete is missing from the capture. */
    bool proven = ue->gap_frame < accept->frame &&
                  ((event_is_uplink(event) && event->sequence_mask) || ue->uplink_frame > accept->frame);
    /* The UE missed the Accept, or its Complete was lost before RRC logged it. */
    bool starts_over =
        (event_is_request(event) && event->from_idle != TRI_NO) || (!proven && event_is(event, NAS_TAU_ACCEPT));

    report(judge,
           (charge_t){.rule = RULE_COMPLETE_MISSING,
                      .origin = accept,
                      .doubts = (proven ? 0 : UNLESS(UNSEEN)) | (starts_over ? UNLESS(NOT_HEARD) : 0),
                      .ruled_out = "a Complete missing from the capture"},
           "No TAU Complete in the %.1f s since the Accept", seconds_since(judge, accept->time));
}
