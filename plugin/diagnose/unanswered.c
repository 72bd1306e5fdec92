/* The problem "unanswered": a request got no answer, or was released without one.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "diagnose/unanswered.h"

#include <string.h>

#include "diagnose/raise.h"
#include "diagnose/security.h"
#include "spec/causes_5gs.h"

#define T3417_VALUE SECONDS(5)
#define REPEAT_PATIENCE SECONDS(3) /* for a request that repeats an unanswered one */
#define RELEASE_PATIENCE SECONDS(10)

/* Whether the capture would show this request's success. A release may be all that answers control plane data. */
static bool
has_visible_answer(const event_t *event)
{
    if (!nas_is_service_request(event->nas.type))
        return true;
    return event->vantage != VANTAGE_NAS && event->from_idle != TRI_NO && !nas_has(&event->nas, IE_UE_REQUEST_TYPE) &&
           !(event->nas.type == NAS_CP_SERVICE_REQUEST &&
             (nas_has(&event->nas, IE_ESM_CONTAINER) || nas_has(&event->nas, IE_NAS_CONTAINER) ||
              event->system == SYSTEM_5GS));
}

/* Where the mode is unknown we take the shortest guard timer, and withdraw the problem if the answer comes after all.
 */
static usec_t
patience(const look_t *look)
{
    const step_t *step = look->step;
    timer_mode_t mode = ue_mode(step->ue, step->settings);
    interval_t guard = nas_is_service_request(step->request->type) ? t3417_value(mode) : t3410_value(mode);

    if (mode > MODE_NORMAL)
        return plus_margin(step->settings, guard.latest);
    return plus_margin(step->settings, step->request->type == NAS_SERVICE_REQUEST && !step->request->in_5gs
                                           ? T3417_VALUE
                                           : t3410_value(mode).earliest);
}

static wishes_t
wishes_of(const nas_message_t *nas)
{
    return (wishes_t){nas_timer(nas, IE_T3324), nas_timer(nas, IE_T3412_EXTENDED), nas->voice_centric,
                      nas->voice_preference == VOICE_IMS_ONLY};
}

static void
describe_request(const look_t *look, exchange_t *exchange)
{
    const event_t *event = look->step->event;
    const nas_message_t *nas = &event->nas;
    const trace_t *trace = &look->step->ue->trace;

    exchange->name = event->name;
    exchange->wishes = wishes_of(nas);
    exchange->silence = trace->uplink_frame ? event->time - trace->uplink_time : 0;
    exchange->guti_plmn = nas->guti.plmn;
    exchange->lacks_s_tmsi = event->lacks_s_tmsi && nas->type == NAS_SERVICE_REQUEST && nas->system == SYSTEM_EPS;
    exchange->sequence = event->sequence & event->sequence_mask;
    /* More than half of the numbers is rather a step back. A UE that isn't registered has a better reason to be
     * refused. */
    exchange->skipped =
        trace->skipped <= event->sequence_mask / 2 && !state_is_deregistered(look->step->ue->registration.state)
            ? trace->skipped
            : 0;
    for (const finding_t *finding = look->findings; finding; finding = finding->next) {
        if (finding->level > LEVEL_NOTE && finding->charge.side == SIDE_UE && finding->rule->group == GROUP_NONE)
            exchange->fault = finding->text;
    }
}

void
watch_request(const look_t *look)
{
    const step_t *step = look->step;
    exchange_t *exchange = exchange_of(look);
    bool is_new = exchange->request != step->request;

    if (is_new && look->is_rerun && exchange->mark.frame > step->request->frame)
        return;
    if (is_new) {
        give_up_request(look);

        exchange_t earlier = *exchange;

        *exchange = (exchange_t){.request = step->request,
                                 .mark = mark_here(look),
                                 .rsrp = event_rsrp(step->event),
                                 .release_request = earlier.release_request,
                                 .release_deadline = earlier.release_deadline};
        exchange->is_repeat = earlier.unanswered && earlier.request->type == step->request->type;
        if (step->request->type != NAS_ATTACH_REQUEST && step->event->from_idle == TRI_NO)
            memcpy(exchange->pdns, earlier.pdns, sizeof exchange->pdns);
    }
    describe_request(look, exchange);
    /* A log's request that RRC never sent asks nothing of the network. */
    exchange->deadline =
        !step->event->provisional && has_visible_answer(step->event)
            ? step->event->time + (exchange->is_repeat ? MIN(REPEAT_PATIENCE, patience(look)) : patience(look))
            : 0;
}

void
settle_request(const look_t *look)
{
    exchange_t *exchange = look->diagnosis->exchange;

    if (!exchange || (look->is_rerun && look->step->request != exchange->request))
        return;
    withdraw_problem(look, exchange->unanswered);
    exchange->unanswered = NULL;
    exchange->deadline = 0;
    if (exchange->request)
        exchange->request->is_cut_off = false;
}

void
follow_exchange(const look_t *look)
{
    const step_t *step = look->step;
    const event_t *event = step->event;
    exchange_t *exchange = look->diagnosis->exchange;
    bool is_downlink = event->direction == DIRECTION_DOWNLINK;
    bool is_common = step->occasion.kind && procedure_info[step->occasion.subject].concurrency == RUNS_BESIDE;

    if (!exchange || !exchange->request)
        return;

    bool asks = is_downlink && (is_common || event->nas.type == NAS_ESM_INFORMATION_REQUEST);
    bool is_status = is_downlink && event->nas.type == NAS_EMM_STATUS;
    /* 5.6.1.4: any other message shows that the network serves a service request. */
    bool serves =
        is_downlink && !asks && !is_status && nas_is_service_request(exchange->request->type) && !step->answer;

    if (event->nas.n1.repeats) /* the request had only its cleartext elements */
        exchange->wishes = wishes_of(&event->nas);
    exchange->is_identified |= event->nas.type == NAS_IDENTITY_RESPONSE;
    if (!is_downlink)
        exchange->setback = (reason_t){0};
    if (event->nas.type == NAS_DETACH_REQUEST) {
        exchange->deadline = 0;
    } else if (serves || step->occasion.kind == OCCASION_COMPLETE) { /* whose Accept the capture lacks */
        settle_request(look);
        outage_end(look, exchange->request);
    } else if (is_status) {
        exchange->status_frame = event->frame;
        exchange->status_cause = event->nas.cause;
    } else if (asks) {
        exchange->question = event->name;
        exchange->question_frame = event->frame;
    } else if (!is_downlink) {
        exchange->question = NULL;
        exchange->reply_frame = event->frame;
    }
}

void
note_setback(const look_t *look)
{
    const event_t *event = look->step->event;
    exchange_t *exchange = look->diagnosis->exchange;
    const char *cause = radio_cause_text(look);

    if (!exchange || !exchange->deadline)
        return;
    if (!event->direction) /* either side may send an Error Indication */
        exchange->setback =
            shown(TEXT(look, "An %s%s came, and no answer", event->name, cause), CHECK_CONNECTION_IDS, event->frame, 0);
    else
        exchange->setback = shown(TEXT(look, "The base station could not deliver the network's %s%s",
                                       exchange->question ? exchange->question : "message", cause),
                                  "The radio conditions, and any handover at that moment", event->frame, 0);
}

static reason_t
reason_from_link(const look_t *look)
{
    const event_t *event = look->step->event;
    const flow_t *flow = look->flow;
    uint32_t deletion = flow ? flow->deletion_frame : 0;
    const char *end = event->link_break == LINK_ABORTED_BY_CORE
                          ? TEXT(look, "the %s aborted its SCTP association", node_of(look))
                      : event->link_break == LINK_ABORTED ? "the SCTP association was aborted"
                                                          : "the link was reset";

    return shown(deletion ? TEXT(look, "The UE's session was deleted, and then %s", end)
                          : TEXT(look, "Before any answer, %s", end),
                 TEXT(look, "Whether the %s or the base station crashed or restarted, and on what", node_of(look)),
                 deletion ? deletion : event->frame, deletion ? event->frame : 0);
}

static reason_t
reason_from_release(const look_t *look)
{
    const event_t *event = look->step->event;

    if (event->extended_wait)
        return shown(TEXT(look, "The cell sent the UE away with an extended wait time of %u s", event->extended_wait),
                     TEXT(look, "Overload control in the cell and in the %s", node_of(look)), event->frame, 0);
    if (event->release == RELEASE_REFUSED)
        return shown("The cell refused the RRC connection", "The load and the barring of that cell", event->frame, 0);
    if (event->release == RELEASE_RADIO_LOST && event->radio_cause)
        return shown(TEXT(look, "The base station ended the connection first: %s", event->radio_cause),
                     "The radio conditions in that cell", event->frame, 0);
    if (event->release == RELEASE_BY_MME)
        return shown(TEXT(look, "The %s released the connection instead of answering", node_of(look)),
                     TEXT(look, "The %s's log for this request", node_of(look)), event->frame, 0);
    return (reason_t){0};
}

static reason_t
reason_for(const look_t *look, const exchange_t *exchange)
{
    const event_t *event = look->step->event;
    const part_state_t *part = look->flow ? flow_failure(look->flow, false) : NULL;
    const char *node_log = TEXT(look, "The %s's log for this request", node_of(look));
    reason_t released = event->kind == EVENT_RELEASE ? reason_from_release(look) : (reason_t){0};
    bool came_early = event->time - exchange->mark.time < T3417_VALUE || event->extended_wait;

    if (event->kind == EVENT_RESET)
        return reason_from_link(look);
    if (part)
        return shown(core_failure_text(look, part), "That node, and the link to it", part->frame, 0);
    if (exchange->setback.reason)
        return exchange->setback;
    if (exchange->status_frame)
        return shown(TEXT(look, "The %s sent a status with #%u (%s), and neither Accept nor Reject", node_of(look),
                          exchange->status_cause,
                          cause_in(look->step->ue->registration.system, exchange->status_cause)->name),
                     node_log, exchange->status_frame, 0);
    if (exchange->question && !(released.reason && came_early))
        return shown(TEXT(look, "The UE did not answer the network's %s", exchange->question), CHECK_DOWNLINK,
                     exchange->question_frame, 0);
    if (released.reason && (came_early || event->release == RELEASE_BY_MME))
        return released;
    if (exchange->reply_frame)
        return shown(TEXT(look, "The UE answered all that it was asked, and then the %s fell silent", node_of(look)),
                     node_log, exchange->reply_frame, 0);
    if (exchange->lacks_s_tmsi)
        return shown("The base station sent the request with no S-TMSI", "Why the base station leaves out the S-TMSI",
                     exchange->mark.frame, 0);
    if (event->vantage == VANTAGE_S1)
        return shown(TEXT(look, "The request got past the radio, and the %s sent nothing back", node_of(look)),
                     node_log, exchange->mark.frame, 0);
    return likely("The request or its answer was lost on the radio, or the network dropped it",
                  "The radio conditions at that time, and a trace on the network's side");
}

/* A UE may drop its request for a good reason: it has moved, or goes on in another system. */
static bool
was_abandoned(const look_t *look, const exchange_t *exchange)
{
    const event_t *event = look->step->event;
    const request_t *request = exchange->request;

    if (request->in_5gs != (look->step->ue->registration.system == SYSTEM_5GS) &&
        event->time - request->time < T3411_VALUE)
        return true;
    if (event->kind == EVENT_RELEASE)
        return event->release == RELEASE_ELSEWHERE ||
               (request_is_cs_fallback(request) && event->vantage != VANTAGE_S1 && event->release != RELEASE_REFUSED);
    if (!event_is_request(event))
        return event->kind == EVENT_GPRS;
    return event->time - request->time <
               (nas_is_service_request(request->type) ? T3417_VALUE : T3411_VALUE) - look->step->settings->margin ||
           (tai_same(event->connection.tai, request->connection.tai) == TRI_NO &&
            event->time - request->time < T3411_VALUE);
}

/* RRC never sent the request, so it has no deadline. */
static bool
is_refused_by_cell(const look_t *look, const exchange_t *exchange)
{
    const event_t *event = look->step->event;

    return event->kind == EVENT_RELEASE && event->release == RELEASE_REFUSED && !exchange->unanswered &&
           exchange->request && exchange->request == ue_pending(look->step->ue)->request;
}

void
give_up_request(const look_t *look)
{
    exchange_t *exchange = look->diagnosis->exchange;

    if (!exchange || give_up_authentication(look) || !(exchange->deadline || is_refused_by_cell(look, exchange)))
        return;
    exchange->deadline = 0;
    if (exchange->request->outcome > (exchange->setback.reason ? OUTCOME_UNKNOWN : OUTCOME_OPEN) || look->is_one_way ||
        was_abandoned(look, exchange))
        return;
    exchange->request->is_cut_off = true;
    exchange->unanswered = raise_problem(look, PROBLEM_UNANSWERED, exchange->mark, exchange->request,
                                         TEXT(look, "%s got no answer", exchange->name));
    exchange->unanswered->why = reason_for(look, exchange);
    outage_begin(look, exchange->request);
}

void
watch_release(const look_t *look)
{
    const event_t *event = look->step->event;
    exchange_t *exchange = event->asks_for_release ? exchange_of(look) : look->diagnosis->exchange;

    if (!exchange || (event->asks_for_release && exchange->release_deadline))
        return;
    exchange->release_request = mark_here(look);
    exchange->release_deadline = event->asks_for_release ? event->time + RELEASE_PATIENCE : 0;
}

void
give_up_release(const look_t *look)
{
    diagnosis_t *diagnosis = look->diagnosis;
    mark_t mark = diagnosis->exchange->release_request;

    diagnosis->exchange->release_deadline = 0;
    if (look->is_one_way)
        return;

    problem_t *problem =
        raise_problem(look, PROBLEM_UNANSWERED, mark, NULL, "The base station's release request got no answer");

    problem->procedure = "release";
    problem->why = shown(
        TEXT(look, "The %s sent no UE Context Release Command for that connection", node_of(look)),
        TEXT(look, "Whether the %s knows the connection's ids, or still holds those of an earlier one", node_of(look)),
        mark.frame, 0);
    diagnosis->mishap = MISHAP_UNRELEASED;
    diagnosis->mishap_frame = mark.frame;
}
