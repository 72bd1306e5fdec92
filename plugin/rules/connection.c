/* Faults of the exchange as a whole: no answer, a wrong connection, an early release, a shared GUTI, a loop.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "rules/common.h"
#include "rules/families.h"
#include "codec/nas/layout.h"

#define LOOP_REJECTS 4

static void
report_no_answer(judge_t *judge)
{
    const request_t *request = ue_pending(judge->ue)->request;

    if (request && !ue_pending(judge->ue)->obscured)
        report(judge, (charge_t){.frame = request->frame, .what = "TAU Request"},
               "Neither Accept nor Reject in the %.1f s since the TAU Request", seconds_since(judge, request->time));
}

/* The UE's retry ends the wait before our deadline, which allows for the longest T3430. */
static void
check_no_answer(judge_t *judge)
{
    const ue_t *ue = judge->ue;
    const request_t *request = ue_pending(ue)->request;

    if (judge->occasion.kind == OCCASION_EXPIRY) {
        report_no_answer(judge);
        return;
    }
    if (ue_awaits(ue, WAIT_ANSWER) && request &&
        tai_same(judge->event->connection.tai, request->connection.tai) != TRI_NO &&
        (judge->event->time - request->time >= t3430_value(MODE_NORMAL).earliest ||
         (!ue_pending(ue)->obscured && ue->radio.last_release == RELEASE_BY_MME && request->connection.id &&
          request->connection.id == ue->radio.released)))
        report_no_answer(judge);
}

static void
check_early_release(judge_t *judge)
{
    undone_t undone = left_undone_by_release(judge);
    charge_t charge = {.origin = ue_accepted(judge->ue)->accept, .doubts = UNLESS(UNSEEN)};

    if (undone == UNDONE_BY_EARLY_RELEASE) {
        report(judge, charge, "Release %.1f s after the Accept, before the TAU Complete that is due",
               seconds_since(judge, charge.origin->time));
    } else if (undone == UNDONE_CONNECTED_BEARERS) {
        charge.clause = "TS 23.401 5.3.3.2";
        report(judge, charge, "Release right after the TAU of a UE that was connected with bearers");
    }
}

static void
check_wrong_connection(judge_t *judge)
{
    const event_t *event = judge->event;
    const request_t *request = judge->request;

    if (judge->answer && request && request->type == NAS_TAU_REQUEST && event->vantage == VANTAGE_S1 &&
        (event->misdirected || ue_has_left(judge->ue, event)))
        report(judge, (charge_t){.frame = request->frame, .what = "TAU Request"}, "%s sent %s", event->name,
               event->misdirected ? "to another eNodeB than the request came from"
                                  : "on an old connection instead of the request's");
}

/* The MME itself releases the old connection, so the base station had not reported its end. */
static void
check_link_lost(judge_t *judge)
{
    const ue_t *ue = judge->ue;
    const event_t *event = judge->event;
    const request_t *request = ue_pending(ue)->request;

    if (request && request->from_idle == TRI_YES && ue_has_left(ue, event) && event->direction == DIRECTION_DOWNLINK &&
        event->release == RELEASE_BY_MME && event->connection.id == ue->radio.abandoned)
        report(judge, (charge_t){.frame = request->frame, .what = nas_type_name(request->type)},
               "The %s came while the old connection was still open: the radio link had been lost, and the base "
               "station had not reported it",
               nas_type_name(request->type));
}

static void
check_guti_collision(judge_t *judge)
{
    const ue_t *holder = judge->guti_holder;

    if (holder)
        report(judge, (charge_t){.frame = holder->trace.frame, .what = "The other UE"},
               "GUTI %s assigned while another UE still holds it", guti_label(judge->answer->guti).text);
}

static void
check_loop(judge_t *judge)
{
    const ue_t *ue = judge->ue;
    const event_t *event = judge->event;
    unsigned count = ue->history.rejects.count + 1;

    if (reject_run_goes_on(&ue->history.rejects, event) &&
        count >= (judge->answer->reaction.abnormal ? ATTEMPTS_MAX + 1 : LOOP_REJECTS))
        report(judge, (charge_t){.frame = ue->history.rejects.first_frame, .what = "The first"},
               "%s #%u, %u times in a row", event->name, event->nas.cause, count);
}

/* clang-format off */
static const rule_t rules[] = {
    {"no_answer", SIDE_NETWORK, N, N, NAS("5.5.3.2.6 c"), "TAU Request left unanswered",
        "The MME has no deadline. Also an unreadable answer, a lost radio link, a detach or an Authentication Reject",
        .clause_5gs = N1("5.5.1.3.7 c"),
        .on = ON(STARTS(REQUESTS), EXPIRES(WAIT_ANSWER)), .check = check_no_answer, .even_astray = true},
    {"early_release", SIDE_NETWORK, S, S, NAS("5.5.3.2.4"),
        "Release before a due Complete, or of a UE that was connected with bearers",
        "The eNodeB asked for it, or it follows a handover or a detach",
        .on = ON(AT(M(RELEASE))), .check = check_early_release, .doubts = UNLESS(OPERATOR_CHOICE),
        .visibility = SEEN_ON_S1},
    {"link_lost", SIDE_NETWORK, N, N, "TS 23.401 5.3.5", "New connection while the old one was still open",
        "The UE notices a lost radio link before the base station does",
        .on = ON(AT(M(RELEASE))), .check = check_link_lost, .visibility = SEEN_ON_S1},
    {"wrong_connection", SIDE_NETWORK, S, S, "TS 23.401 5.3.3", "Answer sent to another eNodeB or an old connection",
        "A handover, another path of a multi-homed association, or the answer to an earlier request",
        .on = ON(ACCEPTS(P(TAU)), REJECTS(P(TAU)), ABORTS(P(AUTHENTICATION))), .check = check_wrong_connection,
        .doubts = UNLESS(UNSEEN), .visibility = SEEN_ON_S1, .even_astray = true},
    {"guti_collision", SIDE_NETWORK, S, S, NAS("5.4.1.1"), "One live GUTI given to two UEs",
        "The first UE had detached, timed out or got another",
        .on = ON(ACCEPTS(REGISTRATIONS), STARTS(P(GUTI_REALLOCATION))), .check = check_guti_collision,
        .doubts = UNLESS(UNSEEN), .even_astray = true},
    {"loop", SIDE_NETWORK, N, N, NAS("5.5.3.2.5"), "The same failing exchange again and again",
        "Each round may be legal. Five attempts in an abnormal case are no loop",
        .clause_5gs = N1("5.5.1.3.5"),
        .on = ON(REJECTS(REQUESTS)), .check = check_loop, .even_astray = true},
};
/* clang-format on */

const family_t connection_rules = {"The connection", rules, G_N_ELEMENTS(rules)};
