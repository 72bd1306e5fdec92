/* The problem "rejected", and the reasons for a reject that a capture can show.
 *
 * Each function of the table below gives a reason only where the frames point to it. The usual reason of the cause
 * comes last.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "diagnose/rejected.h"

#include "diagnose/raise.h"
#include "diagnose/sessions.h"

#define SHORT_SEQUENCES 32u

static const reason_t none;

static bool
has_cause(const look_t *look, unsigned cause)
{
    return look->step->answer->cause_number == cause;
}

static bool
says_ue_is_unknown(const look_t *look)
{
    return has_cause(look, CAUSE_IDENTITY_UNKNOWN) || has_cause(look, CAUSE_IMPLICITLY_DETACHED);
}

static reason_t
core_failed(const look_t *look, const exchange_t *exchange)
{
    static const char *const checks[PART_COUNT] = {
        [PART_CONTEXT] = "Whether the old node still has this UE, and the link to it",
        [PART_GATEWAY] = "The gateway's log for this session",
        [PART_HSS] = "The subscription in the HSS, and the HSS's log",
    };
    const part_state_t *part = look->flow ? flow_failure(look->flow, false) : NULL;

    (void)exchange;
    if (!part)
        return none;
    return shown(core_failure_text(look, part),
                 !part->unanswered && core_result_is_misrouting(core_procedures[part->procedure].protocol, part->result)
                     ? "The realm in the request, the Diameter routes, and the link to the HSS"
                     : checks[part - look->flow->parts],
                 part->frame, 0);
}

static reason_t
session_failed(const look_t *look, const exchange_t *exchange)
{
    if (!look->step->event->nas.esm.cause)
        return none;

    reason_t why = session_reason(look);

    if (exchange->question)
        return shown(TEXT(look, "%s. The UE did not answer the network's %s", why.reason, exchange->question),
                     CHECK_DOWNLINK, look->step->event->frame, exchange->question_frame);
    return why;
}

static reason_t
was_cancelled(const look_t *look, const exchange_t *exchange)
{
    const diagnosis_t *diagnosis = look->diagnosis;

    (void)exchange;
    if (diagnosis->mishap != MISHAP_CANCELLED || !event_is_network_detach(look->step->event) ||
        diagnosis->mishap_frame < look->step->ue->trace.uplink_frame)
        return none;
    return shown("The HSS had sent a Cancel Location for this subscriber",
                 "Its cancellation type, and the subscription in the HSS", diagnosis->mishap_frame, 0);
}

static reason_t
authentication_failed(const look_t *look, const exchange_t *exchange)
{
    if (!exchange->failure.frame)
        return none;
    return shown(TEXT(look, "The UE had refused the network's authentication with #%u", exchange->failure_cause),
                 "The keys and the sequence number in the USIM and the HSS", exchange->failure.frame, 0);
}

static reason_t
lacks_s_tmsi(const look_t *look, const exchange_t *exchange)
{
    if (!exchange->lacks_s_tmsi || !says_ue_is_unknown(look))
        return none;
    return shown(TEXT(look, "The base station sent the request with no S-TMSI, so the %s could not tell whose it was",
                      node_of(look)),
                 "Why the base station leaves out the S-TMSI, and whether the UE gave it one", exchange->mark.frame, 0);
}

static reason_t
comes_from_other_plmn(const look_t *look, const exchange_t *exchange)
{
    plmn_t here = look->step->answer->tai.plmn;

    if (!says_ue_is_unknown(look) || !exchange->guti_plmn || !here || here == exchange->guti_plmn)
        return none;
    return shown(TEXT(look, "Its GUTI is from PLMN %s, and this cell is in %s", plmn_label(exchange->guti_plmn).text,
                      plmn_label(here).text),
                 TEXT(look, "Why the UE left %s here, or whether the two networks should exchange contexts",
                      plmn_label(exchange->guti_plmn).text),
                 exchange->mark.frame, 0);
}

/* 4.4.3.1: a Service Request shows five bits of its NAS COUNT, and its short MAC covers all of it. */
static reason_t
skipped_sequence(const look_t *look, const exchange_t *exchange)
{
    if (!exchange->skipped || !has_cause(look, CAUSE_IDENTITY_UNKNOWN) ||
        exchange->request->type != NAS_SERVICE_REQUEST || exchange->request->in_5gs)
        return none;
    return shown(TEXT(look, "The UE's sequence number had skipped from %u to %u since its last message here",
                      (exchange->sequence - exchange->skipped - 1u) % SHORT_SEQUENCES, exchange->sequence),
                 TEXT(look,
                      "Whether the %s checks the short MAC with the request's own sequence number; #9 is also its "
                      "answer to a MAC that fails",
                      node_of(look)),
                 exchange->mark.frame, 0);
}

static reason_t
follows_mishap(const look_t *look, const exchange_t *exchange)
{
    static const char *const reasons[] = {
        [MISHAP_RESET] = "The UE's link had been reset since it was last served",
        [MISHAP_ABORT] = "The SCTP association had been aborted since the UE was last served",
        [MISHAP_UNRELEASED] = "The release request for the UE's last connection had got no answer",
    };
    const diagnosis_t *diagnosis = look->diagnosis;

    (void)exchange;
    if (!diagnosis->mishap || diagnosis->mishap == MISHAP_CANCELLED || !says_ue_is_unknown(look))
        return none;
    return (reason_t){reasons[diagnosis->mishap],
                      TEXT(look,
                           diagnosis->mishap == MISHAP_UNRELEASED
                               ? "Whether the %s still held the ids of the unreleased connection"
                               : "Whether the %s crashed or restarted when the link broke",
                           node_of(look)),
                      {diagnosis->mishap_frame},
                      false};
}

/* 5.3.5 */
static reason_t
was_silent(const look_t *look, const exchange_t *exchange)
{
    usec_t t3412 = ue_t3412(look->step->ue, look->step->settings);

    if (!says_ue_is_unknown(look) || !t3412 || exchange->skipped || exchange->silence < t3412 + MOBILE_REACHABLE_EXTRA)
        return none;
    return shown(TEXT(look, "The UE had been silent for %.0f min, with its periodic timer at %.0f min",
                      in_seconds(exchange->silence) / 60, in_seconds(t3412) / 60),
                 "Why the periodic update stayed away: no coverage, or the UE was off", exchange->mark.frame, 0);
}

/* TS 24.501 4.8.2.3: with N26 the new node fetches the UE's context. Without it, a UE that updates anyway gets #9. */
static reason_t
lacks_context_from_other_system(const look_t *look, const request_t *request)
{
    const char *from = request->in_5gs ? "LTE" : "5G";
    tri_t has_n26 = look->step->ue->abilities.has_n26;

    if (has_n26 == TRI_NO)
        return shown(
            TEXT(look,
                 "The UE came from %s, and the network had told it that it has no N26, so this reject is expected",
                 from),
            "Why the UE updates here, where it could attach and bring its sessions along by handover", request->frame,
            0);
    if (has_n26 == TRI_YES)
        return shown(TEXT(look,
                          "The UE came from %s, and the network had told it that it has N26, so its context should "
                          "have come along",
                          from),
                     "The N26 link, and whether the new node finds the old one from the mapped identity",
                     request->frame, 0);
    return likely(
        TEXT(look, "The UE came from %s, and the %s could not get its context from there", from, node_of(look)),
        "Whether N26 is set up; without it, this reject and a new attach are the normal way");
}

static reason_t
lacks_slices(const look_t *look, const exchange_t *exchange)
{
    const char *slices = rejected_slices_text(look);

    (void)exchange;
    return slices ? shown(slices, CHECK_SLICES, look->step->event->frame, 0) : none;
}

static reason_t
comes_from_other_system(const look_t *look, const exchange_t *exchange)
{
    const request_t *request = exchange->request;

    if (!has_cause(look, CAUSE_IDENTITY_UNKNOWN) || !request || !request->from_other_rat ||
        (look->flow && look->flow->context_interface))
        return none;
    if (request->from_5g || request->in_5gs)
        return lacks_context_from_other_system(look, request);
    return likely(
        TEXT(look, "The UE came from another system, and the %s could not get its context from there", node_of(look)),
        "The link to the old node, and the DNS entries for its area");
}

static reason_t
has_no_bearer(const look_t *look, const exchange_t *exchange)
{
    const request_t *request = exchange->request;

    if (!has_cause(look, CAUSE_NO_BEARER) || !request || !request_has(request, IE_BEARER_STATUS) || request->bearers)
        return none;
    return shown("The request says that the UE has no bearer left", "Where the UE lost its last PDN connection",
                 request->frame, 0);
}

static reason_t
blames_request(const look_t *look, const exchange_t *exchange)
{
    const cause_t *cause = look->step->answer->cause;

    if (!exchange->request || !cause ||
        !(has_cause(look, CAUSE_CONDITIONAL_ELEMENT) || (cause->protocol_error && cause->number != CAUSE_UNSPECIFIED)))
        return none;
    if (exchange->fault)
        return shown(exchange->fault, "The UE's coding of its request", exchange->mark.frame, 0);
    return shown(TEXT(look, "The request is well formed, and an %s must ignore elements that it doesn't know (7.6.1)",
                      node_of(look)),
                 TEXT(look, "The %s's log for the element that it stumbles on", node_of(look)), exchange->mark.frame,
                 0);
}

static reason_t
core_agreed(const look_t *look, const exchange_t *exchange)
{
    const flow_t *flow = look->flow;

    if (!flow || !exchange->request || !(flow->parts[PART_GATEWAY].succeeded || flow->parts[PART_HSS].succeeded) ||
        !look->step->answer->reaction.abnormal)
        return none;
    return shown(
        TEXT(look, "Every core node in the capture accepted its part, so the %s itself rejected", node_of(look)),
        TEXT(look, "The %s's log, and the contents of the last answer that it got", node_of(look)), flow->last_frame,
        0);
}

/* The usual reasons of these causes are for a GUTI, and for a visitor. */
static reason_t
is_unusual(const look_t *look, const exchange_t *exchange)
{
    const step_t *step = look->step;
    const request_t *request = exchange->request;

    if (has_cause(look, CAUSE_IDENTITY_UNKNOWN) && request && request->registration_type && !exchange->guti_plmn)
        return likely("The network could not turn the UE's SUCI into a SUPI",
                      "The home network key, the protection scheme and the routing indicator, in the USIM and the UDM");
    if (has_cause(look, CAUSE_PLMN_NOT_ALLOWED) && imsi_is_at_home(step->imsi, step->answer->tai.plmn) == TRI_YES)
        return likely("This is the UE's home PLMN, so the network lacks the subscriber or takes it for a visitor",
                      TEXT(look, "The PLMNs that the %s serves, and whether this IMSI is provisioned", node_of(look)));
    return none;
}

static reason_t
reason_for(const look_t *look)
{
    static reason_t (*const reasons[])(const look_t *, const exchange_t *) = {
        session_failed,
        core_failed,
        authentication_failed,
        lacks_s_tmsi,
        comes_from_other_plmn,
        follows_mishap,
        skipped_sequence,
        was_silent,
        comes_from_other_system,
        lacks_slices,
        has_no_bearer,
        blames_request,
        core_agreed,
        was_cancelled,
        is_unusual,
    };
    static const exchange_t unseen;
    const exchange_t *exchange = look->diagnosis->exchange;
    const cause_t *cause = look->step->answer->cause;

    if (!exchange || !look->step->request || exchange->request != look->step->request)
        exchange = &unseen;
    for (size_t i = 0; i < G_N_ELEMENTS(reasons); i++) {
        reason_t why = reasons[i](look, exchange);

        if (why.reason)
            return why;
    }
    if (cause)
        return likely(cause->usually,
                      cause->check ? cause->check : TEXT(look, "The %s's log for this request", node_of(look)));
    return likely("The subscription changed, the UE's last session ended, or the node is being cleared",
                  TEXT(look, "The %s's log for why it detached the UE", node_of(look)));
}

static const char *
describe(const look_t *look)
{
    const answer_t *answer = look->step->answer;
    const char *what = event_is_network_detach(look->step->event) ? "The network detached the UE" : answer->name;

    if (answer->cause)
        return TEXT(look, "%s%s #%u (%s)", what, what == answer->name ? "" : " with", answer->cause_number,
                    answer->cause->name);
    return TEXT(look, "%s%s", what, answer_demands(answer, DO(ATTACH)) ? " (re-attach required)" : "");
}

/* 5.6.1.5: the UE keeps its service in LTE. */
static bool
refuses_only_call(const look_t *look)
{
    return look->step->event->nas.type == NAS_SERVICE_REJECT &&
           (has_cause(look, CAUSE_CS_NOT_AVAILABLE) || has_cause(look, CAUSE_CS_TEMPORARILY_UNAVAILABLE));
}

void
diagnose_reject(const look_t *look)
{
    const step_t *step = look->step;
    const nas_message_t *nas = &step->event->nas;
    mark_t mark = mark_here(look);
    reason_t why = reason_for(look);

    mark.frame = step->answer->frame;

    problem_t *problem = raise_problem(look, PROBLEM_REJECTED, mark, step->request, describe(look));

    problem->cause = step->answer->cause_number;
    problem->esm_cause = nas->esm.cause;
    problem->apn = nas->esm.cause ? session_apn(look) : NULL;
    if (why.is_shown || !problem->why.is_shown) /* a log's copy may come when the exchange is over */
        problem->why = why;
    if (nas->type != NAS_DETACH_REQUEST && !refuses_only_call(look))
        outage_begin(look, step->request);
}
