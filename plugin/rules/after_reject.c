/* What a reject forbids or demands, other than waiting.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include <string.h>

#include "rules/common.h"
#include "rules/families.h"

#define MCC_DIGITS 3

/* Only the UE's own log, or its reply, shows that the network's message arrived. */
static doubt_set_t
delivery_doubts(const judge_t *judge, const answer_t *origin)
{
    if (judge->event->vantage == VANTAGE_NAS)
        return UNLESS(DELIVERY) | UNLESS(UNSEEN);
    /* A UE that has asked to attach is deregistered whether it hears the reject or not. */
    if (origin->type == NAS_ATTACH_REJECT && origin->request)
        return 0;
    return judge->event->vantage == VANTAGE_UE || origin->surely_heard ? 0 : UNLESS(DELIVERY);
}

/* 5.5.2.2.2. A UE that enters a new TA before its detach is accepted updates first (5.5.2.2.4 f). */
static void
check_own_detach(judge_t *judge)
{
    const ue_t *ue = judge->ue;
    const event_t *event = judge->event;

    if (!ue->registration.detach_frame || event->nas.type == NAS_ATTACH_REQUEST ||
        (event->nas.type == NAS_TAU_REQUEST && ue->registration.detach_may_resume &&
         tai_list_holds(ue->registration.tai_list, event->connection.tai) != TRI_YES))
        return;
    doubt_set_t doubts = ue_doubts_since(ue, ue->registration.detach_frame);

    if (event->vantage == VANTAGE_NAS)
        doubts |= UNLESS(UNSEEN);
    if (ue->registration.detach_may_be_forged)
        doubts |= UNLESS(OTHER_UE);
    /* A log that lost one SIB1 hides the new TA. */
    if (event->nas.type == NAS_TAU_REQUEST && ue->registration.detach_may_resume && event->vantage == VANTAGE_UE)
        doubts |= UNLESS(NO_CELL);
    report(judge,
           (charge_t){.frame = ue->registration.detach_frame,
                      .what = "Detach Request",
                      .doubts = doubts,
                      .clause = "TS 24.301 5.5.2.2.2",
                      .ruled_out = "an attach in between"},
           "%s from a UE that has detached and has to attach", event->nas.name);
}

static void
check_deregistered(judge_t *judge)
{
    answer_t *origin = judge->ue->registration.deregistered_by;
    const nas_message_t *nas = &judge->event->nas;

    if (!origin || nas->type == NAS_ATTACH_REQUEST ||
        (nas->guti.plmn && guti_is_set(origin->guti) && !guti_matches(nas->guti, origin->guti)))
        return;
    report(judge,
           (charge_t){.origin = origin,
                      /* An attach that we missed would have left it with a key. */
                      .doubts = delivery_doubts(judge, origin) |
                                (nas->ksi == KSI_NO_KEY && judge->event->vantage == VANTAGE_UE
                                     ? 0
                                     : ue_doubts_since(judge->ue, origin->frame)),
                      .clause = origin->reaction.clause,
                      .ruled_out = "an attach in between"},
           "%s from a UE that is deregistered and has to attach", nas->name);
}

static void
check_not_registered(judge_t *judge)
{
    check_deregistered(judge);
    check_own_detach(judge);
}

/* TS 24.501 5.5.1.3.5: a reject that is about this place leaves a UE on another access with its 5G-GUTI and ngKSI. */
static doubt_set_t
other_access_doubts(const answer_t *origin)
{
    return answer_system(origin) == SYSTEM_5GS &&
                   !answer_demands(origin, DO(USIM_INVALID) | DO(FORBID_PLMN) | DO(ATTACH))
               ? UNLESS(OTHER_ACCESS)
               : 0;
}

static void
check_deleted_guti(judge_t *judge)
{
    const event_t *event = judge->event;
    answer_t *origin = judge->ue->identity.deleted_by;

    if (!origin ||
        !(guti_matches(event->nas.guti, origin->guti) || guti_matches(event->nas.additional_guti, origin->guti)))
        return;

    /* An attach that answers the reject shows that it arrived, and leaves no time for a restart. */
    bool reacts = event->nas.type == NAS_ATTACH_REQUEST && origin->type != NAS_ATTACH_REJECT &&
                  answer_system(origin) == event->system && /* a UE with no PDU session attaches on arrival anyway */
                  judge->ue->history.last_answer == origin && judge->ue->history.is_fresh &&
                  event->time - origin->time <= plus_margin(judge->settings, REBOOT_MIN) && !event_is_emergency(event);
    /* To attach with it by right, the UE would have attached, got the very same GUTI and detached, all unseen. */
    doubt_set_t doubts = event->nas.type == NAS_ATTACH_REQUEST && judge->ue->registration.attach_frame < origin->frame
                             ? 0
                             : ue_doubts_since(judge->ue, origin->frame);

    if (event->vantage != VANTAGE_UE && !(origin->surely_heard && event->vantage != VANTAGE_NAS))
        doubts |= UNLESS(DELIVERY) | UNLESS(UNSEEN);
    if (answer_demands(origin, DO(RETRY))) /* 5.5.1.1: a power cycle among the five failures restarts the count */
        doubts |= UNLESS(POWER_CYCLE);
    report(judge,
           (charge_t){.origin = origin,
                      .doubts = (reacts ? 0 : doubts) | other_access_doubts(origin),
                      .clause = origin->reaction.clause,
                      .ruled_out = "a lost reject, the same GUTI assigned again"},
           "%s with GUTI %s, which the UE had to delete", event->nas.name,
           guti_label(guti_matches(event->nas.guti, origin->guti) ? event->nas.guti : event->nas.additional_guti).text);
}

/* The GUTI is gone, but the eKSI or the last visited TAI is not. Either could also be from a later registration. */
static void
check_deleted_rest(judge_t *judge)
{
    const nas_message_t *nas = &judge->event->nas;
    answer_t *origin = judge->ue->identity.deleted_by;
    bool has_key = nas->ksi != KSI_NO_KEY;

    if (origin && origin == judge->ue->history.last_answer && judge->ue->history.is_fresh && nas->imsi &&
        nas_is_request(nas->type) &&
        (has_key || tai_same(nas->last_visited_tai, judge->ue->registration.last_visited_tai) == TRI_YES))
        report(judge,
               (charge_t){.origin = origin,
                          .doubts = UNLESS(UNSEEN) | other_access_doubts(origin),
                          .clause = origin->reaction.clause},
               "%s with %s, which the UE had to delete", nas->name, has_key ? "an eKSI" : "the last visited TAI");
}

static void
check_deleted_identity(judge_t *judge)
{
    check_deleted_guti(judge);
    check_deleted_rest(judge);
}

static const char *
ban_exemption(const judge_t *judge, const ban_t *ban)
{
    const event_t *event = judge->event;
    const nas_message_t *nas = &event->nas;
    bool is_attach = nas->type == NAS_ATTACH_REQUEST;

    if (is_emergency(judge))
        return "emergency";
    if (is_attach && nas->subtype == ATTACH_RLOS)
        return "restricted local operator services";
    if (answer_system(ban->origin) == SYSTEM_5GS && ban->origin->reaction.alternatives & BIT(IF_HEEDING))
        return "the UE may discard that reject, which was unprotected"; /* TS 24.501 5.3.20.2 */
    if (ban->action == ACTION_USIM_INVALID)
        return NULL;
    if (ban->origin->cause_number == CAUSE_REDIRECTION_TO_5GCN) /* 5.3.7b */
        return "it may discard this reject";
    if (nas_has(nas, IE_IDENTITY) && nas->subtype == (is_attach ? ATTACH_DISASTER_ROAMING : UPDATE_DISASTER_ROAMING))
        return "disaster roaming";
    if (event->from_idle == TRI_NO && (judge->ue->signalling.handed_over || !judge->ue->signalling.seen_from_start))
        return "handover";
    return NULL;
}

/* Whether the ban covers the place of this request. After a reject that may be unprotected, only its TA is certain. */
static bool
ban_covers(const judge_t *judge, const ban_t *ban)
{
    const answer_t *origin = ban->origin;
    tai_t tai = judge->event->connection.tai;
    bool on_gprs = judge->event->kind == EVENT_GPRS || answer_is_from_gprs(origin);
    bool same_ta = !on_gprs && tai_same(tai, origin->tai) == TRI_YES;

    if (ban->lapses && judge->event->time >= ban->lapses - margin_for(judge->settings, T3247_RANGE.earliest))
        return false;
    if (judge->event->time - origin->time >= LIST_WIPE_RANGE.earliest && ban->action != ACTION_FORBID_PLMN &&
        ban->action != ACTION_FORBID_PLMN_GPRS && ban->action != ACTION_USIM_INVALID)
        return false;
    if (ban->action == ACTION_FORBID_PLMN_GPRS && judge->event->system == SYSTEM_5GS)
        return false;
    switch (ban->action) {
    case ACTION_USIM_INVALID:
        return same_ta || !ban->lapses || answer_is_from_gprs(origin);
    case ACTION_FORBID_PLMN:
    case ACTION_FORBID_PLMN_GPRS:
        return same_ta ||
               (tai.plmn == origin->tai.plmn && (!ban->lapses || imsi_is_at_home(judge->imsi, tai.plmn) == TRI_NO ||
                                                 (answer_is_from_gprs(origin) && !judge->imsi)));
    default:
        return same_ta;
    }
}

static bool
is_home_country(imsi_t imsi, plmn_t plmn)
{
    return imsi && strncmp(imsi_label(imsi).text, plmn_label(plmn).text, MCC_DIGITS) == 0;
}

static doubt_set_t
ban_doubts(const judge_t *judge, const ban_t *ban)
{
    const event_t *event = judge->event;
    const answer_t *origin = ban->origin;
    bool is_plmn = ban_is_on_plmn(ban);
    bool may_have_restarted = event->nas.type == NAS_ATTACH_REQUEST || event->kind == EVENT_GPRS ||
                              judge->request->from_other_rat || judge->ue->registration.attach_frame > origin->frame;
    doubt_set_t doubts = ue_doubts_since(judge->ue, origin->frame);

    doubts |= event->time - origin->time <= FRESH_BAN ? UNLESS(FRESH_WIPE) : UNLESS(WIPE);
    if (may_have_restarted && (ban->action != ACTION_FORBID_PLMN || ban->lapses))
        doubts |= UNLESS(POWER_CYCLE);
    if (!event->connection.access && event->nas.type != NAS_ATTACH_REQUEST)
        doubts |= UNLESS(NO_ACCESS_CAUSE);
    if (ban->action != ACTION_USIM_INVALID && origin->request && origin->request->type == NAS_TAU_REQUEST &&
        origin->request->from_idle == TRI_NO)
        doubts |= UNLESS(SHARED_NETWORK); /* 5.5.3.1 */
    if (is_plmn && (imsi_is_at_home(judge->imsi, origin->tai.plmn) == TRI_YES ||
                    (ban->lapses && !tai_equal(event->connection.tai, origin->tai))))
        doubts |= UNLESS(HOME_PLMN);
    /* Only a UE that follows 5.3.7b forbids the TA in place of its home PLMN. */
    if (origin->cause_number == CAUSE_PLMN_NOT_ALLOWED && imsi_is_at_home(judge->imsi, origin->tai.plmn) == TRI_YES)
        doubts |= UNLESS(HOME_PLMN);
    /* TS 23.122 3.1: nor does it forbid an equivalent home PLMN, and only the USIM lists those. */
    if (is_plmn && !judge->settings->strict && is_home_country(judge->imsi, origin->tai.plmn))
        doubts |= UNLESS(HOME_PLMN);
    return doubts;
}

static void
check_ban(judge_t *judge, const ban_t *ban)
{
    const char *exemption = ban_exemption(judge, ban);
    char place[64];
    charge_t charge = {
        .origin = ban->origin,
        .doubts = ban_doubts(judge, ban),
        .clause = ban->origin->reaction.clause,
        .is_note = exemption != NULL,
    };

    if (ban->action == ACTION_USIM_INVALID) {

        g_strlcpy(place, "with a USIM that is invalid for EPS", sizeof place);
    } else if (ban_is_on_plmn(ban)) {

        g_snprintf(place, sizeof place, "in forbidden PLMN %s", plmn_label(ban->origin->tai.plmn).text);
    } else {
        g_snprintf(place, sizeof place, "in forbidden TA %s", tai_label(ban->origin->tai).text);
    }
    if (exemption)
        report(judge, charge, "%s %s, allowed: %s", judge->event->nas.name, place, exemption);
    else
        report(judge, charge, "%s %s, %.1f s after the reject", judge->event->nas.name, place,
               seconds_since(judge, ban->origin->time));
}

/* Only the widest ban is reported, by the rule that it belongs to. The actions are in that order. */
static void
check_bans(judge_t *judge)
{
    const ban_list_t *bans = judge->ue->restrictions.bans;
    const ban_t *widest = NULL;

    for (size_t i = 0; bans && i < bans->count; i++) {
        if (ban_covers(judge, &bans->entries[i]) && (!widest || bans->entries[i].action < widest->action))
            widest = &bans->entries[i];
    }
    if (widest && judge->rule->breaks & BIT(widest->action))
        check_ban(judge, widest);
}

/* After #42 the UE waits twice its PLMN search period; after #31, as long as its vendor likes. */
static void
check_barred_return(judge_t *judge)
{
    answer_t *origin = judge->ue->restrictions.eutra_disabled_by;
    plmn_t plmn = judge->event->connection.tai.plmn;

    if (!origin || is_emergency(judge) || (plmn && origin->tai.plmn && plmn != origin->tai.plmn))
        return;
    if (judge->event->time - origin->time <
        less_margin(judge->settings,
                    origin->cause_number == CAUSE_SEVERE_NETWORK_FAILURE ? 2 * SEARCH_PERIOD_DEFAULT : T3402_DEFAULT))
        report(judge, (charge_t){.origin = origin}, "Back on E-UTRA %.1f s after being told to keep off it",
               seconds_since(judge, origin->time));
}

static void
check_attach_missing(judge_t *judge)
{
    answer_t *origin = judge->ue->registration.deregistered_by;

    if (origin)
        report(judge, (charge_t){.origin = origin, .doubts = UNLESS(UNSEEN), .clause = origin->reaction.clause},
               "No attach in the %.1f s since the network demanded one", seconds_since(judge, origin->time));
}

/* clang-format off */
static const rule_t rules[] = {
    {"not_registered", SIDE_UE, V, V, NAS("5.5.3.2.5"), "TAU or service request from a deregistered UE",
        "An attach on another RAT or MME, or a reject that the UE never heard",
        .clause_5gs = N1("5.5.1.3.5"),
        .on = ON(STARTS(REQUESTS)), .check = check_not_registered, .breaks = DO(ATTACH) | DO(DELETE_IDENTITIES),
        .group = GROUP_ACCESS},
    {"deleted_identity", SIDE_UE, V, V, NAS("5.5.3.2.5"), "Use of a GUTI that the UE had to delete",
        "A reject that the UE never heard, or the same GUTI assigned again",
        .clause_5gs = N1("5.5.1.3.5"),
        .on = ON(STARTS(REQUESTS | P(DETACH))), .check = check_deleted_identity, .breaks = DO(DELETE_IDENTITIES),
        .group = GROUP_ACCESS},
    {"usim_invalid", SIDE_UE, S, S, NAS("5.5.3.2.5"), "Request with a USIM that is invalid for EPS",
        "An emergency, a power cycle, T3245, or after an unprotected reject another TA or T3247",
        .clause_5gs = N1("5.5.1.3.5"),
        .on = ON(STARTS(REQUESTS | GPRS_REQUESTS)), .check = check_bans,
        .doubts = UNLESS(POWER_CYCLE) | UNLESS(OTHER_USIM), .breaks = DO(USIM_INVALID), .group = GROUP_ACCESS},
    {"forbidden_plmn", SIDE_UE, S, S, NAS("5.5.3.2.5"), "Request in a forbidden PLMN",
        "Manual selection, an emergency, disaster roaming, the home PLMN, T3245, T3247, or after #14 a power cycle",
        .clause_5gs = N1("5.5.1.3.5"),
        .on = ON(STARTS(REQUESTS | GPRS_REQUESTS)), .check = check_bans, .doubts = UNLESS(MANUAL_SELECTION),
        .breaks = DO(FORBID_PLMN) | DO(FORBID_PLMN_GPRS), .group = GROUP_ACCESS, .visibility = SEEN_WITH_CELL},
    {"forbidden_ta", SIDE_UE, S, S, NAS("5.3.2"), "Request in a forbidden tracking area",
        "Manual selection, an emergency, a power cycle, the periodic wipe, T3247, a handover into it, paging by "
        "IMSI, or a TAI list that holds it",
        .clause_5gs = N1("5.3.13"),
        .on = ON(STARTS(REQUESTS | GPRS_REQUESTS)), .check = check_bans, .doubts = UNLESS(MANUAL_SELECTION),
        .breaks = DO(FORBID_TA_ROAMING) | DO(FORBID_TA_REGIONAL), .group = GROUP_ACCESS, .visibility = SEEN_WITH_CELL},
    {"barred_return", SIDE_UE, N, N, NAS("5.5.3.2.5"), "Early return to E-UTRA after #42 or #31",
        "The wait is the vendor's choice. Also a power cycle or an emergency",
        .on = ON(STARTS(REQUESTS)), .check = check_barred_return, .group = GROUP_ACCESS},
    {"attach_missing", SIDE_UE, N, S, NAS("5.5.3.2.5"), "No attach after the network demanded one",
        "An emergency or CS fallback, T3346, another MME, or an IMSI that the capture can't link. No deadline is "
        "specified; we allow 30 s",
        .clause_5gs = N1("5.5.1.3.5"),
        .on = ON(EXPIRES(WAIT_ATTACH)), .check = check_attach_missing, .doubts = UNLESS(HELD_UP),
        .breaks = DO(ATTACH)},
};
/* clang-format on */

const family_t after_reject_rules = {"After a reject", rules, G_N_ELEMENTS(rules)};
