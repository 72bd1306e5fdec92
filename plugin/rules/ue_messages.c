/* What the UE's messages must hold, and which it must or must not send.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "codec/nas5gs/elements.h"
#include "rules/common.h"
#include "rules/families.h"

/* Common elements that follow it in a TAU Request (8.2.29.1). */
#define AFTER_LAST_VISITED_TAI (BIT(IE_DRX) | BIT(IE_BEARER_STATUS) | BIT(IE_OLD_GUTI_TYPE))

static void
check_request_protection(judge_t *judge)
{
    const event_t *event = judge->event;
    const nas_message_t *nas = &event->nas;
    charge_t charge = {.doubts = header_doubts(judge)};

    /* TS 24.501 4.4.6: only an initial message goes unciphered. One from EPS may name a key that it doesn't use. */
    if (nas->system == SYSTEM_5GS && (event->from_idle != TRI_YES || nas->n1.from_eps))
        return;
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
check_last_visited_tai(judge_t *judge)
{
    const ue_t *ue = judge->ue;
    const nas_message_t *nas = &judge->event->nas;
    bool accepted = ue->history.last_answer && ue->history.last_answer->reaction.status == STATUS_EU1_UPDATED;

    if (nas_has(nas, IE_LAST_VISITED_TAI) || !accepted || !guti_matches(nas->guti, ue->identity.guti) ||
        tai_list_holds(ue->registration.tai_list, ue->registration.last_visited_tai) != TRI_YES)
        return;
    report(judge,
           (charge_t){.origin = ue->history.last_answer,
                      .doubts = ue_doubts_since(ue, ue->history.last_answer->frame) |
                                (ue->trace.hole_frame > ue->history.last_answer->frame ? UNLESS(UNSEEN) : 0) |
                                length_doubts(judge->event, AFTER_LAST_VISITED_TAI),
                      .clause = "TS 24.301 8.2.29.8"},
           "TAU Request lacks the last visited TAI, though the UE was registered in TA %s",
           tai_label(ue->registration.last_visited_tai).text);
}

/* 5.5.3.2.2: "periodic updating" is for a TAU that has no other reason. */
static void
check_periodic_in_new_ta(judge_t *judge)
{
    const ue_t *ue = judge->ue;
    const event_t *event = judge->event;

    /* In connected mode, a handover may have crossed the request. */
    if (event->nas.subtype != UPDATE_PERIODIC || !ue->history.last_answer || event->from_idle == TRI_NO ||
        tai_list_holds(ue->registration.tai_list, event->connection.tai) != TRI_NO ||
        event->connection.satellite == TRI_YES)
        return;
    report(judge,
           (charge_t){.frame = ue->history.last_answer->frame,
                      .what = ue->history.last_answer->name,
                      .doubts = ue->history.last_answer->doubts | ue_doubts_since(ue, ue->history.last_answer->frame),
                      .clause = "TS 24.301 5.5.3.2.2"},
           "Update type is periodic in TA %s, which is not in the TAI list", tai_label(event->connection.tai).text);
}

static void
check_elements(judge_t *judge)
{
    const event_t *event = judge->event;
    const nas_message_t *nas = &event->nas;
    charge_t optional = {.doubts = UNLESS(OTHER_RELEASE), .clause = "TS 24.301 5.5.3.2.2"};

    if (nas->subtype != UPDATE_PERIODIC && !nas_has(nas, IE_UE_NETWORK_CAPABILITY)) {
        report(judge,
               (charge_t){.doubts = length_doubts(event, BIT(IE_LAST_VISITED_TAI) | AFTER_LAST_VISITED_TAI),
                          .clause = "TS 24.301 8.2.29.7"},
               "TAU Request that is not periodic lacks the UE network capability");
    }
    if (nas->system == SYSTEM_5GS)
        return;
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
check_request_ie(judge_t *judge)
{
    const nas_message_t *nas = &judge->event->nas;

    /* TS 24.501 4.4.6: outside its container, a request has only the cleartext elements. */
    if (nas->system == SYSTEM_5GS && (nas->n1.is_partial || !n1_has(nas, N1_IE_CONTAINER)))
        return;
    check_elements(judge);
    check_last_visited_tai(judge);
}

/* 5.5.3.3.5 for #13, #15 and #25; 5.2.3.2.7 after an Accept for EPS only. */
static void
check_imsi_attach_due(judge_t *judge)
{
    const ue_t *ue = judge->ue;
    const event_t *event = judge->event;
    answer_t *origin = ue->registration.imsi_attach_due;

    if (!origin || event->nas.type != NAS_TAU_REQUEST || event->nas.subtype == UPDATE_COMBINED_IMSI_ATTACH ||
        ue->restrictions.combined_barred_by)
        return;
    /* While it waits in ATTEMPTING-TO-UPDATE-MM, only a new TA prescribes the type. */
    if ((timer_surely_runs(ue_timer(ue, T3411), event->time, judge->settings) ||
         timer_surely_runs(ue_timer(ue, T3402), event->time, judge->settings)) &&
        tai_list_holds(ue->registration.tai_list, event->connection.tai) != TRI_NO)
        return;
    report(
        judge,
        (charge_t){.origin = origin,
                   .doubts = ue_doubts_since(ue, origin->frame) | (judge->request->combined ? 0 : UNLESS(MODE_CHANGE)),
                   .clause = origin->reaction.clause},
        "Update type is %s, where combined with IMSI attach is due", nas_update_type_name(event->nas.subtype));
}

/* 5.5.3.3.4.3 for #2 and #18 */
static void
check_combined_barred(judge_t *judge)
{
    answer_t *origin = judge->ue->restrictions.combined_barred_by;
    plmn_t plmn = judge->event->connection.tai.plmn;
    bool everywhere = answer_demands(origin, DO(USIM_INVALID_CS));

    if (!origin || !judge->request->combined || (!everywhere && plmn && origin->tai.plmn && plmn != origin->tai.plmn))
        return;
    report(judge,
           (charge_t){.origin = origin,
                      .doubts = ue_doubts_since(judge->ue, origin->frame) | UNLESS(POWER_CYCLE) |
                                (everywhere || (plmn && origin->tai.plmn) ? 0 : UNLESS(NO_CELL)) |
                                (everywhere && judge->event->time - origin->time > FRESH_BAN ? UNLESS(WIPE) : 0),
                      .clause = origin->reaction.clause},
           "Combined %s, though the network has ruled out non-EPS services", judge->event->nas.name);
}

static void
check_update_type(judge_t *judge)
{
    check_imsi_attach_due(judge);
    check_combined_barred(judge);
    if (judge->event->nas.type == NAS_TAU_REQUEST)
        check_periodic_in_new_ta(judge);
}

static void
check_active_flag(judge_t *judge)
{
    const event_t *event = judge->event;
    const nas_message_t *nas = &event->nas;
    bool has_no_pdn = nas_has(nas, IE_BEARER_STATUS) && !nas->bearers;

    if (event_answers_paging(event) && !nas->flag && !nas->signalling_active && !has_no_pdn &&
        !nas_has(nas, IE_UE_REQUEST_TYPE))
        report(judge, (charge_t){0}, "TAU in answer to paging has no active flag");
}

static void
check_stale_guti(judge_t *judge)
{
    const ue_t *ue = judge->ue;
    const nas_message_t *nas = &judge->event->nas;
    guti_t native = judge->request->from_other_rat ? nas->additional_guti : nas->guti;

    if (ue->identity.old_is_replaced && guti_matches(native, ue->identity.old_guti))
        report(judge,
               (charge_t){.origin = ue->identity.origin,
                          .doubts = ue_doubts_since(ue, ue->identity.origin->frame) |
                                    (nas->type == NAS_ATTACH_REQUEST ? UNLESS(HELD_UP) : 0)},
               "%s with GUTI %s, which %s has replaced", nas->name, guti_label(native).text,
               guti_label(ue->identity.guti).text);
}

/* 5.6.1.1: a service request needs EU1 and a TA from the list. */
static void
check_tau_skipped(judge_t *judge)
{
    const ue_t *ue = judge->ue;
    const event_t *event = judge->event;
    charge_t charge = {.origin = ue->registration.not_updated_by};

    if (is_emergency(judge) || event->from_idle == TRI_NO)
        return;
    if (ue->registration.not_updated_by) {
        charge.doubts = ue_doubts_since(ue, ue->registration.not_updated_by->frame);
        report(judge, charge, "%s while the update status is %s", event->nas.name,
               update_status_name(ue->registration.status));
    } else if (tai_list_holds(ue->registration.tai_list, event->connection.tai) == TRI_NO && ue->history.last_answer &&
               event->connection.satellite != TRI_YES) {
        charge.origin = ue->history.last_answer;
        charge.doubts = ue_doubts_since(ue, ue->history.last_answer->frame);
        report(judge, charge, "%s from TA %s, which is not in the TAI list", event->nas.name,
               tai_label(event->connection.tai).text);
    }
}

static void
check_complete_unexpected(judge_t *judge)
{
    answer_t *accept = ue_accepted(judge->ue)->accept;

    /* With RACS, a radio capability ID may be acknowledged though this request didn't repeat the capability. */
    if (accept && !answer_demands(accept, DO(SEND_COMPLETE)) && ue_supports(judge->ue, CAPABILITY_RACS) != TRI_YES)
        report(judge, (charge_t){.origin = accept}, "TAU Complete, though the Accept assigned nothing that needs one");
}

/* The UE answers what it had to ignore: 4.4.4.2, and 5.5.3.2.6 f and g. */
static void
check_ignored(judge_t *judge, bool was_unprotected)
{
    static const struct {
        nas_type_t reply;
        bool was_unprotected;
        const char *what;
        const char *text;
    } cases[] = {
        [IGNORE_IMSI_DETACH] = {NAS_DETACH_ACCEPT, false, "Detach Request",
                                "The UE answered an IMSI detach, which it must ignore during a TAU"},
        [IGNORE_GUTI_REALLOCATION] = {NAS_GUTI_REALLOCATION_COMPLETE, false, "GUTI Reallocation Command",
                                      "The UE answered a GUTI reallocation, which it must ignore during a TAU"},
        [IGNORE_ABORTED_TAU] = {NAS_TAU_COMPLETE, false, "Detach Request",
                                "The UE completed a TAU that the network's detach had aborted"},
        [IGNORE_PLAIN_ACCEPT] = {NAS_TAU_COMPLETE, true, NULL, "The UE answered an unprotected TAU Accept"},
        [IGNORE_PLAIN_DETACH] = {NAS_DETACH_ACCEPT, true, NULL, "The UE answered an unprotected Detach Request"},
    };
    const ue_t *ue = judge->ue;

    if (!ue->history.ignore || judge->event->nas.type != cases[ue->history.ignore].reply ||
        cases[ue->history.ignore].was_unprotected != was_unprotected || judge->event->direction == DIRECTION_DOWNLINK)
        return;

    charge_t charge = {

        .origin = was_unprotected && ue->history.set_aside ? ue->history.set_aside->answer : NULL,
        .frame = ue->history.ignore_frame,
        .what = cases[ue->history.ignore].what,
        .doubts = (was_unprotected ? header_doubts(judge) : 0) |
                  (ue->history.ignore == IGNORE_ABORTED_TAU ? UNLESS(NOT_HEARD) : 0),
    };

    report(judge, charge, "%s", cases[ue->history.ignore].text);
}

/* 5.5.2.2.4 f: a UE that enters a new TA during its detach updates first. */
static void
check_detach_in_new_ta(judge_t *judge)
{
    const ue_t *ue = judge->ue;
    const event_t *event = judge->event;

    if (ue_detach(ue) && !event->nas.flag && tai_list_holds(ue->registration.tai_list, event->connection.tai) == TRI_NO)
        report(judge,
               (charge_t){.frame = ue_detach(ue)->frame, .what = "Detach Request", .clause = "TS 24.301 5.5.2.2.4 f"},
               "Detach repeated in TA %s, which is not in the TAI list, without a TAU first",
               tai_label(event->connection.tai).text);
}

static void
check_acted_on_discarded(judge_t *judge)
{
    check_ignored(judge, true);
}

static void
check_collision(judge_t *judge)
{
    if (judge->occasion.kind == OCCASION_START)
        check_detach_in_new_ta(judge);
    else
        check_ignored(judge, false);
}

static void
check_complete_missing(judge_t *judge)
{
    const ue_t *ue = judge->ue;
    const event_t *event = judge->event->revealed_by ? judge->event->revealed_by : judge->event;
    answer_t *accept = ue_accepted(ue)->accept;
    trace_t trace = ue->trace;

    if (!accept || (judge->occasion.kind != OCCASION_EXPIRY && left_undone_by_release(judge) != UNDONE_BY_UE))
        return;
    trace_follow_count(&trace, event);

    /* Only a later uplink with the very next sequence number shows that no Complete is missing from the capture. */
    bool proven = trace.gap_frame < accept->frame && ue->security.command.frame < accept->frame &&
                  ((event_is_uplink(event) && event->sequence_mask) || ue->trace.counted_frame > accept->frame);
    /* The UE missed the Accept, or its Complete was lost before RRC logged it. */
    bool starts_over =
        (event_is_request(event) && event->from_idle != TRI_NO) || (!proven && event_is(event, NAS_TAU_ACCEPT));

    report(judge,
           (charge_t){.origin = accept,
                      .doubts = (proven ? 0 : UNLESS(UNSEEN)) | (starts_over ? UNLESS(NOT_HEARD) : 0),
                      .is_note = accept->unciphered, /* 4.4.5: the UE may have discarded it */
                      .ruled_out = "a Complete missing from the capture"},
           "No TAU Complete in the %.1f s since the Accept", seconds_since(judge, accept->time));
}

/* clang-format off */
static const rule_t rules[] = {
    {"acted_on_discarded", SIDE_UE, S, S, NAS("4.4.4.2"),
        "Answer to an unprotected message that the UE had to discard",
        "A protected copy that the capture lacks, or a logger that strips headers",
        .clause_5gs = N1("4.4.4.2"),
        .on = ON(COMPLETES(P(TAU)), ACCEPTS(P(DETACH) | P(NETWORK_DETACH))), .check = check_acted_on_discarded,
        .doubts = UNLESS(UNSEEN), .breaks = DO(DISCARD), .visibility = UNSURE_IN_NAS},
    {"collision", SIDE_UE, S, S, NAS("5.5.3.2.6 f, g"),
        "Wrong handling of a TAU that collides with a detach or GUTI reallocation",
        "The TAU had already ended",
        .on = ON(STARTS(P(DETACH)), COMPLETES(P(TAU)),
                 ACCEPTS(P(DETACH) | P(NETWORK_DETACH) | P(GUTI_REALLOCATION))),
        .check = check_collision, .doubts = UNLESS(UNSEEN)},
    {"request_protection", SIDE_UE, V, V, NAS("5.5.3.2.2"),
        "TAU Request that is ciphered, or whose protection contradicts its eKSI",
        "Arrival from 5G, no key after 2G or 3G, or a logger that strips headers",
        .clause_5gs = N1("4.4.6"),
        .on = ON(STARTS(P(TAU))), .check = check_request_protection, .visibility = UNSURE_IN_NAS},
    {"request_ie", SIDE_UE, V, V, NAS("8.2.29"), "TAU Request with a missing or contradictory element",
        "A periodic TAU needs no UE network capability. Elements that older releases lack are not demanded",
        .clause_5gs = N1("8.2.6"),
        .on = ON(STARTS(P(TAU))), .check = check_request_ie},
    {"update_type", SIDE_UE, S, S, NAS("5.5.3.3.5"), "Update type that the last answer or its TAI list rules out",
        "A registration in between, a change of mode, a power cycle, or after #18 another PLMN",
        .clause_5gs = N1("5.5.1.3.2"),
        .on = ON(STARTS(REGISTRATIONS)), .check = check_update_type, .doubts = UNLESS(UNSEEN),
        .breaks = DO(TAU_IMSI_ATTACH) | DO(NO_COMBINED) | DO(USIM_INVALID_CS), .group = GROUP_ACCESS},
    {"active_flag", SIDE_UE, N, N, NAS("5.5.3.2.2 r"), "TAU in answer to paging, without the active flag",
        "The signalling active flag, no PDN connection, or a multi-USIM UE",
        .on = ON(STARTS(P(TAU))), .check = check_active_flag, .visibility = SEEN_WITH_CELL},
    {"stale_guti", SIDE_UE, N, S, NAS("5.5.3.2.4"), "Use of a GUTI that was replaced",
        "Both GUTIs are valid until the Complete. Also a mapped GUTI, or an unreadable reallocation",
        .clause_5gs = N1("5.5.1.3.4"),
        .on = ON(STARTS(REGISTRATIONS)), .check = check_stale_guti, .doubts = UNLESS(UNSEEN), .group = GROUP_ACCESS},
    {"tau_skipped", SIDE_UE, S, S, NAS("5.6.1.1"), "Service request where a TAU is due first",
        "A TAI list changed unseen, a failed TAU that kept EU1, or an emergency",
        .clause_5gs = N1("5.6.1.1"),
        .on = ON(STARTS(P(SERVICE))), .check = check_tau_skipped, .doubts = UNLESS(UNSEEN),
        .breaks = DO(TAU) | DO(TAU_IMSI_ATTACH), .group = GROUP_ACCESS},
    {"complete_unexpected", SIDE_UE, N, N, NAS("5.5.3.3.4.2"), "TAU Complete, though none is due",
        "Older UEs send one after any combined TAU",
        .on = ON(COMPLETES(P(TAU))), .check = check_complete_unexpected},
    {"complete_missing", SIDE_UE, S, V, NAS("5.5.3.2.4"), "No TAU Complete, though one is due",
        "A lost Accept or connection, a handover, a new TA, a switch-off, or an unreadable uplink",
        .clause_5gs = N1("5.5.1.3.4"),
        .on = ON(EXPIRES(WAIT_COMPLETE), AT(M(RELEASE))), .check = check_complete_missing,
        .doubts = UNLESS(NOT_HEARD), .breaks = DO(SEND_COMPLETE)},
};
/* clang-format on */

const family_t ue_message_rules = {"The UE's messages", rules, G_N_ELEMENTS(rules)};
