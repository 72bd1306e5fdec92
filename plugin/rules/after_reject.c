/* What a reject forbids or demands, other than waiting.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "rules/families.h"

/* Under "strict", a wipe that runs every 12 to 24 h is ruled out for this long after the reject. */
#define FRESH_BAN HOURS(1)

/* Only the UE's own log, or its reply, shows that the network's message arrived. */
static doubt_set_t
delivery_doubts(const judge_t *judge, const answer_t *origin)
{
    if (judge->event->vantage == VANTAGE_NAS)
        return UNLESS(DELIVERY) | UNLESS(UNSEEN);
    return judge->event->vantage == VANTAGE_UE || origin->surely_heard ? 0 : UNLESS(DELIVERY);
}

/* 5.5.2.2.2. A UE that enters a new TA before its detach is accepted updates first (5.5.2.2.4 f). */
static void
judge_own_detach(judge_t *judge)
{
    const context_t *ue = judge->ue;
    const event_t *event = judge->event;

    if (!ue->detach_frame || event->nas.type == NAS_ATTACH_REQUEST ||
        (event->nas.type == NAS_TAU_REQUEST && ue->detach_may_resume &&
         tai_list_holds(ue->tai_list, event->connection.tai) != TRI_YES))
        return;
    report(judge,
           (charge_t){.rule = RULE_NOT_REGISTERED,
                      .frame = ue->detach_frame,
                      .what = "Detach Request",
                      .doubts = context_doubts_since(ue, ue->detach_frame) |
                                (event->vantage == VANTAGE_NAS ? UNLESS(UNSEEN) : 0),
                      .clause = "TS 24.301 5.5.2.2.2",
                      .ruled_out = "an attach in between"},
           "%s from a UE that has detached and has to attach", event->nas.name);
}

static void
judge_not_registered(judge_t *judge)
{
    answer_t *origin = judge->ue->deregistered_by;
    const nas_message_t *nas = &judge->event->nas;

    if (!origin || nas->type == NAS_ATTACH_REQUEST ||
        (nas->guti.plmn && guti_is_set(origin->guti) && !guti_matches(nas->guti, origin->guti)))
        return;
    report(judge,
           (charge_t){.rule = RULE_NOT_REGISTERED,
                      .origin = origin,
                      /* An attach that we missed would have left it with a key. */
                      .doubts = delivery_doubts(judge, origin) |
                                (nas->ksi == KSI_NO_KEY && judge->event->vantage == VANTAGE_UE
                                     ? 0
                                     : context_doubts_since(judge->ue, origin->frame)),
                      .clause = origin->reaction.clause,
                      .ruled_out = "an attach in between"},
           "%s from a UE that is deregistered and has to attach", nas->name);
}

static void
judge_deleted_identity(judge_t *judge)
{
    const event_t *event = judge->event;
    answer_t *origin = judge->ue->deleted_by;

    if (!origin ||
        !(guti_matches(event->nas.guti, origin->guti) || guti_matches(event->nas.additional_guti, origin->guti)))
        return;

    /* An attach that answers the reject shows that it arrived, and leaves no time to get the GUTI again. */
    bool reacts = event->nas.type == NAS_ATTACH_REQUEST && origin->type != NAS_ATTACH_REJECT &&
                  judge->ue->last_answer == origin && judge->ue->last_answer_fresh &&
                  event->time - origin->time <= plus_margin(judge->settings, T3440_VALUE);
    /* To attach with it by right, the UE would have attached, got the very same GUTI and detached, all unseen. */
    doubt_set_t doubts = event->nas.type == NAS_ATTACH_REQUEST && judge->ue->attach_frame < origin->frame
                             ? 0
                             : context_doubts_since(judge->ue, origin->frame);

    if (event->vantage != VANTAGE_UE && !(origin->surely_heard && event->vantage != VANTAGE_NAS))
        doubts |= UNLESS(DELIVERY) | UNLESS(UNSEEN);
    if (answer_demands(origin, DO(RETRY))) /* 5.5.1.1: a power cycle among the five failures restarts the count */
        doubts |= UNLESS(POWER_CYCLE);
    report(judge,
           (charge_t){.rule = RULE_DELETED_IDENTITY,
                      .origin = origin,
                      .doubts = reacts ? 0 : doubts,
                      .clause = origin->reaction.clause,
                      .ruled_out = "a lost reject, the same GUTI assigned again"},
           "%s with GUTI %s, which the UE had to delete", event->nas.name,
           guti_label(guti_matches(event->nas.guti, origin->guti) ? event->nas.guti : event->nas.additional_guti).text);
}

/* The GUTI is gone, but the eKSI or the last visited TAI is not. Either could also be from a later registration. */
static void
judge_deleted_rest(judge_t *judge)
{
    const nas_message_t *nas = &judge->event->nas;
    answer_t *origin = judge->ue->deleted_by;
    bool has_key = nas->ksi != KSI_NO_KEY;

    if (origin && origin == judge->ue->last_answer && judge->ue->last_answer_fresh && nas->imsi &&
        (has_key || tai_same(nas->last_visited_tai, judge->ue->last_visited_tai) == TRI_YES))
        report(judge,
               (charge_t){.rule = RULE_DELETED_IDENTITY,
                          .origin = origin,
                          .doubts = UNLESS(UNSEEN),
                          .clause = origin->reaction.clause},
               "%s with %s, which the UE had to delete", nas->name, has_key ? "an eKSI" : "the last visited TAI");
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
    if (ban->action == ACTION_USIM_INVALID)
        return NULL;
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
    bool on_gprs = judge->event->kind == EVENT_GPRS || origin->type > NAS_GPRS_BASE;
    bool same_ta = !on_gprs && tai_same(tai, origin->tai) == TRI_YES;

    if (ban->lapses && judge->event->time >= ban->lapses - margin_for(judge->settings, T3247_RANGE.earliest))
        return false;
    if (judge->event->time - origin->time >= LIST_WIPE_RANGE.earliest && ban->action != ACTION_FORBID_PLMN &&
        ban->action != ACTION_FORBID_PLMN_GPRS && ban->action != ACTION_USIM_INVALID)
        return false;
    switch (ban->action) {
    case ACTION_USIM_INVALID:
        return same_ta || !ban->lapses || origin->type > NAS_GPRS_BASE;
    case ACTION_FORBID_PLMN:
    case ACTION_FORBID_PLMN_GPRS:
        return same_ta ||
               (tai.plmn == origin->tai.plmn && (!ban->lapses || imsi_is_at_home(judge->imsi, tai.plmn) == TRI_NO ||
                                                 (origin->type > NAS_GPRS_BASE && !judge->imsi)));
    default:
        return same_ta;
    }
}

static doubt_set_t
ban_doubts(const judge_t *judge, const ban_t *ban)
{
    const event_t *event = judge->event;
    const answer_t *origin = ban->origin;
    bool is_plmn = ban->action == ACTION_FORBID_PLMN || ban->action == ACTION_FORBID_PLMN_GPRS;
    bool may_have_restarted = event->nas.type == NAS_ATTACH_REQUEST || event->kind == EVENT_GPRS ||
                              judge->request->from_other_rat || judge->ue->attach_frame > origin->frame;
    doubt_set_t doubts = context_doubts_since(judge->ue, origin->frame);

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
    return doubts;
}

static void
judge_ban(judge_t *judge, const ban_t *ban)
{
    const char *exemption = ban_exemption(judge, ban);
    char place[64];
    charge_t charge = {
        .rule = RULE_FORBIDDEN_TA,
        .origin = ban->origin,
        .doubts = ban_doubts(judge, ban),
        .clause = ban->origin->reaction.clause,
        .is_note = exemption != NULL,
    };

    if (ban->action == ACTION_USIM_INVALID) {
        charge.rule = RULE_USIM_INVALID;
        g_strlcpy(place, "with a USIM that is invalid for EPS", sizeof place);
    } else if (ban->action == ACTION_FORBID_PLMN || ban->action == ACTION_FORBID_PLMN_GPRS) {
        charge.rule = RULE_FORBIDDEN_PLMN;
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

/* The widest ban first: the actions are in that order. */
void
judge_bans(judge_t *judge)
{
    const ban_list_t *bans = judge->ue->bans;
    const ban_t *widest = NULL;

    for (size_t i = 0; bans && i < bans->count; i++) {
        if (ban_covers(judge, &bans->entries[i]) && (!widest || bans->entries[i].action < widest->action))
            widest = &bans->entries[i];
    }
    if (widest)
        judge_ban(judge, widest);
}

/* 5.5.3.3.5 for #13, #15 and #25; 5.2.3.2.7 after an Accept for EPS only. */
static void
judge_imsi_attach_due(judge_t *judge)
{
    const context_t *ue = judge->ue;
    const event_t *event = judge->event;
    answer_t *origin = ue->imsi_attach_due;

    if (!origin || event->nas.type != NAS_TAU_REQUEST || event->nas.subtype == UPDATE_COMBINED_IMSI_ATTACH ||
        ue->combined_barred_by)
        return;
    /* While it waits in ATTEMPTING-TO-UPDATE-MM, only a new TA prescribes the type. */
    if ((timer_surely_runs(&ue->timers[T3411], event->time, judge->settings) ||
         timer_surely_runs(&ue->timers[T3402], event->time, judge->settings)) &&
        tai_list_holds(ue->tai_list, event->connection.tai) != TRI_NO)
        return;
    report(judge,
           (charge_t){.rule = RULE_UPDATE_TYPE,
                      .origin = origin,
                      .doubts = context_doubts_since(ue, origin->frame) |
                                (judge->request->combined ? 0 : UNLESS(MODE_CHANGE)),
                      .clause = origin->reaction.clause},
           "Update type is %s, where combined with IMSI attach is due", nas_update_type_name(event->nas.subtype));
}

/* 5.5.3.3.4.3 for #2 and #18 */
static void
judge_combined_barred(judge_t *judge)
{
    answer_t *origin = judge->ue->combined_barred_by;
    plmn_t plmn = judge->event->connection.tai.plmn;
    bool everywhere = answer_demands(origin, DO(USIM_INVALID_CS));

    if (!origin || !judge->request->combined || (!everywhere && plmn && origin->tai.plmn && plmn != origin->tai.plmn))
        return;
    report(judge,
           (charge_t){.rule = RULE_UPDATE_TYPE,
                      .origin = origin,
                      .doubts = context_doubts_since(judge->ue, origin->frame) | UNLESS(POWER_CYCLE) |
                                (everywhere || (plmn && origin->tai.plmn) ? 0 : UNLESS(NO_CELL)) |
                                (everywhere && judge->event->time - origin->time > FRESH_BAN ? UNLESS(WIPE) : 0),
                      .clause = origin->reaction.clause},
           "Combined %s, though the network has ruled out non-EPS services", judge->event->nas.name);
}

/* After #42 the UE waits twice its PLMN search period; after #31, as long as its vendor likes. */
static void
judge_barred_return(judge_t *judge)
{
    answer_t *origin = judge->ue->eutra_disabled_by;
    plmn_t plmn = judge->event->connection.tai.plmn;

    if (!origin || is_emergency(judge) || (plmn && origin->tai.plmn && plmn != origin->tai.plmn))
        return;
    if (judge->event->time - origin->time <
        less_margin(judge->settings,
                    origin->cause_number == CAUSE_SEVERE_NETWORK_FAILURE ? 2 * SEARCH_PERIOD_DEFAULT : T3402_DEFAULT))
        report(judge, (charge_t){.rule = RULE_BARRED_RETURN, .origin = origin},
               "Back on E-UTRA %.1f s after being told to keep off it", seconds_since(judge, origin->time));
}

void
judge_after_reject(judge_t *judge)
{
    judge_not_registered(judge);
    judge_own_detach(judge);
    judge_deleted_identity(judge);
    judge_deleted_rest(judge);
    judge_bans(judge);
    judge_barred_return(judge);
}

void
judge_update_type(judge_t *judge)
{
    judge_imsi_attach_due(judge);
    judge_combined_barred(judge);
}

void
judge_attach_missing(judge_t *judge)
{
    answer_t *origin = judge->ue->deregistered_by;

    if (origin)
        report(judge,
               (charge_t){.rule = RULE_ATTACH_MISSING,
                          .origin = origin,
                          .doubts = UNLESS(UNSEEN),
                          .clause = origin->reaction.clause},
               "No attach in the %.1f s since the network demanded one", seconds_since(judge, origin->time));
}
