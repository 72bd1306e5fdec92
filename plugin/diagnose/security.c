/* The problems "authentication" and "security_mode" (TS 24.301 5.4.2, 5.4.3).
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "diagnose/security.h"

#include "diagnose/raise.h"
#include "spec/causes_5gs.h"

#define CHECK_KEYS "K, and OP or OPc, of this IMSI in the USIM and in the HSS"

static reason_t
failure_reason(const look_t *look, const exchange_t *exchange)
{
    uint32_t frame = exchange->failure.frame;

    switch (exchange->failure_cause) {
    case CAUSE_MAC_FAILURE:
        if (exchange->guti_plmn && !exchange->is_identified && !look->step->ue->identity.origin)
            return (reason_t){"The USIM found the network's MAC wrong (#20): the network took its GUTI for another "
                              "subscriber's, or K or OPc differs between the USIM and the HSS",
                              "Whose IMSI the network holds for this GUTI, and then K, and OP or OPc",
                              {frame},
                              false};
        return shown("The USIM found the network's MAC wrong (#20): K or OPc differs between the USIM and the HSS, "
                     "unless the cell is a false one",
                     CHECK_KEYS, frame, 0);
    case CAUSE_SYNCH_FAILURE:
        return shown(exchange->failures > 1
                         ? "The USIM refused the sequence number (#21) again, so the resynchronisation did not work"
                         : "The USIM refused the sequence number (#21), and no new authentication succeeded",
                     "Whether the HSS takes the AUTS and sets its SQN from it", frame, 0);
    case CAUSE_NON_EPS_AUTHENTICATION:
        return shown("The UE found the separation bit of the AMF field unset (#26)",
                     "The AMF value in the HSS, which must start with a 1 bit, as 8000 does", frame, 0);
    default:
        return shown(TEXT(look, "The UE refused the challenge with #%u (%s)", exchange->failure_cause,
                          cause_in(look->step->ue->registration.system, exchange->failure_cause)->name),
                     "The Authentication Request, and the UE's log", frame, 0);
    }
}

/* The request has failed for this reason, so it is not also unanswered. */
static problem_t *
fail_request(const look_t *look, problem_kind_t kind, mark_t mark, const char *text)
{
    exchange_t *exchange = exchange_of(look);
    const request_t *request =
        exchange->request && exchange->request == ue_pending(look->step->ue)->request ? exchange->request : NULL;

    withdraw_problem(look, exchange->unanswered);
    exchange->unanswered = NULL;
    exchange->deadline = 0;

    problem_t *problem = raise_problem(look, kind, mark, request, text);

    problem->procedure =
        procedure_info[kind == PROBLEM_AUTHENTICATION ? PROCEDURE_AUTHENTICATION : PROCEDURE_SECURITY_MODE].id;
    if (request || event_is(look->step->event, NAS_AUTHENTICATION_REJECT))
        outage_begin(look, request);
    return problem;
}

bool
give_up_authentication(const look_t *look)
{
    exchange_t *exchange = look->diagnosis->exchange;

    if (!exchange || !exchange->failure.frame)
        return false;

    problem_t *problem =
        fail_request(look, PROBLEM_AUTHENTICATION, exchange->failure, "The UE refused the network's authentication");

    problem->cause = exchange->failure_cause;
    problem->why = failure_reason(look, exchange);
    exchange->failure = (mark_t){0};
    return true;
}

static void
raise_reject(const look_t *look)
{
    exchange_t *exchange = exchange_of(look);
    mark_t mark = mark_here(look);

    mark.frame = look->step->answer->frame;
    if (look->is_rerun && problem_log_links(look->log, mark.frame))
        return;

    problem_t *problem = fail_request(look, PROBLEM_AUTHENTICATION, mark, look->step->event->name);

    if (exchange->failure.frame) {
        problem->cause = exchange->failure_cause;
        problem->why = failure_reason(look, exchange);
    } else {
        problem->why = likely("The UE's response was not the expected one: the USIM and the HSS differ in their keys "
                              "or algorithm, or the network took the UE for another",
                              CHECK_KEYS);
    }
    exchange->failure = (mark_t){0};
}

/* The rules have judged the command's contents already. */
static reason_t
command_fault(const look_t *look)
{
    for (const finding_t *finding = look->findings; finding; finding = finding->next) {
        if (finding->level > LEVEL_NOTE)
            return shown(finding->text, TEXT(look, "How the %s builds its Security Mode Command", node_of(look)),
                         look->step->event->frame, finding->charge.frame);
    }
    return (reason_t){0};
}

static void
raise_refused_command(const look_t *look)
{
    const event_t *event = look->step->event;
    unsigned cause = event->nas.cause;
    const char *text =
        event->nas.type == NAS_EMM_STATUS ? "The UE answered the Security Mode Command with a status," : event->name;
    problem_t *problem =
        fail_request(look, PROBLEM_SECURITY_MODE, mark_here(look),
                     TEXT(look, "%s #%u (%s)", text, cause, cause_in(look->step->event->nas.system, cause)->name));

    problem->cause = (uint8_t)cause;
    problem->why = exchange_of(look)->command_fault;
    if (!problem->why.reason && cause == CAUSE_CAPABILITIES_MISMATCH)
        problem->why = likely("The command's replay of the UE's capabilities is incomplete",
                              "The replayed capabilities against those of the request, octet by octet");
    else if (!problem->why.reason)
        problem->why = likely("The UE could not verify the command, since the two sides derived different keys, or it "
                              "lacks the algorithm",
                              "That the network's PLMN id is the cell's, and the chosen algorithms against the UE's");
}

static void
note_failure(const look_t *look)
{
    exchange_t *exchange = exchange_of(look);

    if (exchange->failure.frame == look->step->event->frame) /* a log's copy */
        return;
    exchange->failure = mark_here(look);
    exchange->failure_cause = look->step->event->nas.cause;
    exchange->failures += exchange->failures < UINT8_MAX;
}

void
diagnose_security(const look_t *look)
{
    const step_t *step = look->step;
    exchange_t *exchange = look->diagnosis->exchange;

    switch (step->event->nas.type) {
    case NAS_AUTHENTICATION_FAILURE:
        note_failure(look);
        break;
    case NAS_AUTHENTICATION_RESPONSE:
        if (exchange)
            exchange->failure = (mark_t){0};
        break;
    case NAS_AUTHENTICATION_REJECT:
        if (!step->binding.failure)
            raise_reject(look);
        break;
    case NAS_SECURITY_MODE_COMMAND:
        exchange = exchange_of(look);
        exchange->failure = (mark_t){0};
        if (!look->is_rerun || look->findings)
            exchange->command_fault = command_fault(look);
        break;
    case NAS_SECURITY_MODE_REJECT:
        raise_refused_command(look);
        break;
    case NAS_EMM_STATUS:
        if (step->event->direction != DIRECTION_DOWNLINK &&
            procedures_find(step->ue->procedures, PROCEDURE_SECURITY_MODE, 0))
            raise_refused_command(look);
        break;
    default:
        break;
    }
}
