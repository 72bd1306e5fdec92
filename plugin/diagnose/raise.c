/* Records a problem, and keeps the UE's outage in step with it.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "diagnose/raise.h"

mark_t
mark_here(const look_t *look)
{
    const step_t *step = look->step;

    return (mark_t){step->event->time, step->event->frame, look->ue};
}

exchange_t *
exchange_of(const look_t *look)
{
    if (!look->diagnosis->exchange)
        look->diagnosis->exchange = arena_new(look->log->arena, exchange_t);
    return look->diagnosis->exchange;
}

const char *
procedure_of(nas_type_t type, direction_t direction)
{
    occasion_t occasion = procedure_occasion(type, direction);

    return occasion.kind ? procedure_info[occasion.subject].id : NULL;
}

const char *
node_of(const look_t *look)
{
    return look->step->ue->registration.system == SYSTEM_5GS ? "AMF" : "MME";
}

const char *
core_failure_text(const look_t *look, const part_state_t *part)
{
    const core_procedure_info_t *info = &core_procedures[part->procedure];
    const char *name = core_result_name(info->protocol, part->result);
    unsigned number = part->result & ~RESULT_EXPERIMENTAL;

    if (part->unanswered)
        return TEXT(look, "%s had not answered the %s", info->responder, info->names[ROLE_REQUEST]);
    if (info->protocol == CORE_SGSAP)
        return TEXT(look, "%s rejected the location update", info->responder);
    if (core_result_is_misrouting(info->protocol, part->result))
        return TEXT(look, "The request did not reach the HSS: Diameter answered %u (%s)", number, name);
    return name ? TEXT(look, "%s answered %u (%s)", info->responder, number, name)
                : TEXT(look, "%s answered %u", info->responder, number);
}

const char *
radio_cause_text(const look_t *look)
{
    return look->step->event->radio_cause ? TEXT(look, " (%s)", look->step->event->radio_cause) : "";
}

static problem_t *
find_problem(const look_t *look, problem_kind_t kind, mark_t mark)
{
    for (const problem_link_t *link = problem_log_links(look->log, mark.frame); link; link = link->next) {
        if (link->ue == mark.ue && link->problem->kind == kind && !link->is_hindsight)
            return link->problem;
    }
    return NULL;
}

/* At the request if that is known, since a failure may show only long after it. */
static int16_t
signal_near(const look_t *look, const request_t *request)
{
    const exchange_t *exchange = look->diagnosis->exchange;

    return request && exchange && exchange->request == request && exchange->rsrp ? exchange->rsrp
                                                                                 : event_rsrp(look->step->event);
}

problem_t *
raise_problem(const look_t *look, problem_kind_t kind, mark_t mark, const request_t *request, const char *text)
{
    const event_t *event = look->step->event;
    const connection_t *connection =
        request && request->connection.tai.plmn ? &request->connection : &event->connection;
    bool in_5gs = request ? request->in_5gs : look->step->ue->registration.system == SYSTEM_5GS;
    problem_t *problem = find_problem(look, kind, mark);

    if (!problem) {
        problem = problem_log_add(look->log);
        problem_log_link(look->log, mark.frame, (problem_link_t){.problem = problem, .ue = mark.ue});
        if (mark.frame != look->frame)
            problem_log_link(look->log, look->frame,
                             (problem_link_t){.problem = problem, .ue = look->ue, .is_hindsight = true});
    }
    *problem = (problem_t){
        .next = problem->next,
        .owner = look->owner,
        .kind = kind,
        .procedure =
            request ? procedure_of(request->type, DIRECTION_UPLINK) : procedure_of(event->nas.type, event->direction),
        .text = text,
        .why = problem->why,
        .time = request ? request->time : mark.time,
        .tai = connection->tai.plmn ? connection->tai : look->step->ue->registration.tai,
        .cell = connection->cell,
        .rsrp = signal_near(look, request),
        .frame = mark.frame,
        .first_frame = request ? request->frame : mark.frame,
        .last_frame = mark.frame,
        .count = 1,
    };
    if (in_5gs)
        problem->tai.system = SYSTEM_5GS; /* even if the area is unknown */
    if (request && request->registration_type)
        problem->procedure = "registration";
    if (request && !in_5gs && kind < PROBLEM_PDN && ue_awaits(look->step->ue, WAIT_FALLBACK))
        problem->text = TEXT(look, "During an EPS fallback: %s", text);
    return problem;
}

void
withdraw_problem(const look_t *look, problem_t *problem)
{
    outage_t *outage = look->diagnosis->outage;

    if (!problem || problem->is_withdrawn)
        return;
    problem->is_withdrawn = true;
    if (outage && outage->is_open && outage->first_frame == problem->first_frame) {
        outage->is_withdrawn = true;
        outage->is_open = false;
    }
}

static void
count_until(diagnosis_t *diagnosis, usec_t time)
{
    diagnosis->outage->duration += MAX(time - diagnosis->outage_clock, 0);
    diagnosis->outage_clock = time;
}

void
outage_begin(const look_t *look, const request_t *request)
{
    diagnosis_t *diagnosis = look->diagnosis;
    const event_t *event = look->step->event;
    outage_t *outage = diagnosis->outage;

    if (look->is_rerun && outage && request && outage->last_frame > request->frame && !outage->is_open &&
        outage->ended_by != request)
        return; /* a later request has ended it already */
    if (!outage || outage->is_withdrawn || !(outage->is_open || (request && outage->ended_by == request))) {
        outage = diagnosis->outage = problem_log_add_outage(look->log);
        outage->owner = look->owner;
        outage->first_frame = request ? request->frame : event->frame;
        outage->time = diagnosis->outage_clock = request ? request->time : event->time;
    }
    outage->is_open = true;
    outage->last_frame = MAX(event->frame, outage->first_frame);
    outage->is_out_of_sight = !look->step->imsi && !vantage_is_log(event->vantage) &&
                              answer_demands(look->step->answer, DO(DELETE_IDENTITIES));
}

void
outage_end(const look_t *look, const request_t *request)
{
    bool is_readable = look->step->event->kind != EVENT_UNREADABLE;
    outage_t *outage = look->diagnosis->outage;

    if (!outage || !(outage->is_open || (outage->may_go_on && outage->ended_by == request && is_readable)))
        return;
    count_until(look->diagnosis, look->step->event->time);
    outage->may_go_on = !is_readable;
    outage->is_open = false;
    outage->ended_by = request;
    outage->last_frame = look->step->event->frame;
}

void
outage_skip_break(const look_t *look)
{
    diagnosis_t *diagnosis = look->diagnosis;

    if (!diagnosis->outage || !diagnosis->outage->is_open)
        return;
    count_until(diagnosis, look->step->ue->trace.uplink_time);
    diagnosis->outage_clock = look->step->event->time;
}
