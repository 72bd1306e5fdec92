/* The problems of PDN connections and bearers (TS 24.301 6.4, 6.5).
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "diagnose/sessions.h"

#include <string.h>

#include "codec/nas/layout.h"
#include "diagnose/raise.h"
#include "spec/causes_5gs.h"
#include "spec/sessions_5gs.h"

#define T3482_VALUE SECONDS(8)
#define T3580_VALUE SECONDS(16)
#define T3482_LONGEST SECONDS(188) /* in NB-S1 mode */

static pdn_request_t *
find_request(const look_t *look)
{
    exchange_t *exchange = look->diagnosis->exchange;
    uint8_t transaction = look->step->event->nas.esm.transaction;

    for (size_t i = 0; exchange && transaction && i < PDN_REQUESTS_MAX; i++) {
        if (exchange->pdns[i].transaction == transaction)
            return &exchange->pdns[i];
    }
    return NULL;
}

const char *
session_apn(const look_t *look)
{
    const char *apn = look->step->event->nas.esm.apn;
    const pdn_request_t *request = find_request(look);

    return *apn ? TEXT(look, "%s", apn) : request ? request->apn : NULL;
}

/* The gateway's failure since the request that the event answers, or NULL. */
static const part_state_t *
gateway_failure(const look_t *look)
{
    const pdn_request_t *request = find_request(look);
    const part_state_t *part = look->flow ? &look->flow->parts[PART_GATEWAY] : NULL;

    return part && request && part->frame > request->mark.frame && part->procedure == CORE_CREATE_SESSION &&
                   look->step->event->direction == DIRECTION_DOWNLINK
               ? part
               : NULL;
}

reason_t
session_reason(const look_t *look)
{
    const event_t *event = look->step->event;
    esm_cause_t cause = esm_cause_in(event->system, event->nas.esm.cause);
    const char *apn = session_apn(look);

    if (event->nas.n1.is_returned) {
        const cause_t *why = cause_in(SYSTEM_5GS, event->nas.cause);

        return shown(TEXT(look, "The AMF sent the request back with #%u (%s)%s%s%s", event->nas.cause, why->name,
                          apn ? ", for APN \"" : "", apn ? apn : "", apn ? "\"" : ""),
                     why->check, event->frame, 0);
    }

    const part_state_t *failure = gateway_failure(look);
    const char *text = apn ? TEXT(look, "ESM #%u (%s) for APN \"%s\"", event->nas.esm.cause, cause.name, apn)
                           : TEXT(look, "ESM #%u (%s)", event->nas.esm.cause, cause.name);

    if (failure)
        return shown(TEXT(look, "%s. %s", text, core_failure_text(look, failure)),
                     failure->unanswered ? "The gateway, and the link to it" : "The gateway's log for this session",
                     event->frame, failure->frame);
    return shown(text, cause.check, event->frame, 0);
}

const char *
rejected_slices_text(const look_t *look)
{
    const rejected_slices_t *rejected = &look->step->event->nas.n1.rejected;
    const char *text = NULL;

    for (size_t i = 0; i < rejected->count; i++)
        text = TEXT(look, "%s%sSlice %s is %s", text ? text : "", text ? ". " : "",
                    slice_label(rejected->slices[i]).text, slice_cause_find(rejected->causes[i])->name);
    return text;
}

const char *
session_shortfall(const look_t *look)
{
    static const char *const types[] = {NULL, "IPv4", "IPv6", "IPv4v6"};
    const nas_message_t *nas = &look->step->event->nas;
    const pdn_request_t *request = nas->esm.type == NAS_ACTIVATE_DEFAULT_BEARER ? find_request(look) : NULL;
    unsigned asked = request ? request->pdn_type : 0;
    unsigned given = nas->esm.pdn_type;

    if (!asked || !given || MAX(asked, given) >= G_N_ELEMENTS(types) || !(asked & ~given))
        return NULL;
    if (nas->esm.cause)
        return TEXT(look, "%s was asked for, and %s given with ESM #%u (%s)", types[asked], types[given],
                    nas->esm.cause, esm_cause_in(nas->system, nas->esm.cause).name);
    return TEXT(look, "%s was asked for, and %s given with no ESM cause", types[asked], types[given]);
}

const char *
session_missing_version(const look_t *look)
{
    return look->step->event->nas.esm.pdn_type == PDN_IPV4 ? "IPv6" : "IPv4";
}

const char *
session_shortfall_check(const look_t *look)
{
    if (!look->step->event->nas.esm.cause && look->step->event->system == SYSTEM_EPS)
        return "Why the MME leaves out ESM #50, #51 or #52 (6.2.2), without which the UE may ask again";
    return "The PDN types that the subscription and the gateway allow for this APN";
}

static void
note_request(const look_t *look)
{
    const step_t *step = look->step;
    const nas_message_t *nas = &step->event->nas;
    exchange_t *exchange = exchange_of(look);
    pdn_request_t *request = find_request(look);

    if (request && request->mark.frame) /* sent again, or a log's copy */
        return;
    if (!request) {
        memmove(exchange->pdns + 1, exchange->pdns, sizeof exchange->pdns - sizeof *exchange->pdns);
        request = exchange->pdns;
    }
    *request = (pdn_request_t){.transaction = nas->esm.transaction,
                               .pdn_type = nas->esm.pdn_type,
                               .apn = *nas->esm.apn ? TEXT(look, "%s", nas->esm.apn) : NULL};
    /* Inside an attach, it shares the fate of that. */
    if (nas->type != NAS_ATTACH_REQUEST) {
        request->mark = mark_here(look);
        request->deadline = step->event->time +
                            plus_margin(step->settings, ue_mode(step->ue, step->settings) > MODE_NORMAL ? T3482_LONGEST
                                                        : nas->system == SYSTEM_5GS                     ? T3580_VALUE
                                                                                                        : T3482_VALUE);
    }
}

static void
note_answer(const look_t *look)
{
    pdn_request_t *request = find_request(look);

    if (!request)
        return;
    withdraw_problem(look, request->unanswered);
    request->unanswered = NULL;
    request->mark = (mark_t){0};
    request->deadline = 0;
}

/* A reject, a status, or the end of a bearer that neither the UE asked for nor the network calls regular. */
static bool
is_refusal(const esm_message_t *esm)
{
    static const nas_type_t refusals[] = {NAS_PDN_CONNECTIVITY_REJECT,
                                          NAS_DEFAULT_BEARER_REJECT,
                                          NAS_DEDICATED_BEARER_REJECT,
                                          NAS_MODIFY_BEARER_REJECT,
                                          NAS_BEARER_ALLOCATION_REJECT,
                                          NAS_BEARER_MODIFICATION_REJECT,
                                          NAS_ESM_STATUS};

    if (esm->type == NAS_DEACTIVATE_BEARER)
        return !esm->transaction && esm->cause && esm->cause != ESM_CAUSE_REGULAR_DEACTIVATION &&
               esm->cause != ESM_CAUSE_REACTIVATION;
    for (size_t i = 0; i < G_N_ELEMENTS(refusals); i++) {
        if (esm->type == refusals[i])
            return true;
    }
    return false;
}

static void
raise_refusal(const look_t *look)
{
    const event_t *event = look->step->event;
    const nas_message_t *nas = &event->nas;
    const char *name = nas->type == nas->esm.type ? event->name : nas_type_name(nas->esm.type);
    problem_t *problem =
        raise_problem(look, PROBLEM_PDN, mark_here(look), NULL,
                      TEXT(look, "%s #%u", nas->n1.is_returned ? "PDN Connectivity Request returned with" : name,
                           nas->n1.is_returned ? nas->cause : nas->esm.cause));

    problem->procedure = nas->esm.type == NAS_ESM_STATUS ? "esm_status" : procedure_of(nas->esm.type, event->direction);
    problem->cause = nas->n1.is_returned ? nas->cause : 0;
    problem->esm_cause = nas->esm.cause;
    problem->apn = session_apn(look);
    problem->why = session_reason(look);
}

void
session_await_other_version(const look_t *look, problem_t *problem)
{
    const esm_message_t *esm = &look->step->event->nas.esm;

    if (esm->cause != ESM_CAUSE_SINGLE_ADDRESS)
        return;
    exchange_of(look)->single_stack = problem;
    exchange_of(look)->given_version = esm->pdn_type;
}

/* 6.2.2 */
static void
note_other_version(const look_t *look)
{
    const exchange_t *exchange = look->diagnosis->exchange;
    const esm_message_t *esm = &look->step->event->nas.esm;

    if (exchange && exchange->single_stack && esm->type == NAS_ACTIVATE_DEFAULT_BEARER &&
        esm->pdn_type == (PDN_IPV4V6 ^ exchange->given_version) && session_apn(look) == exchange->single_stack->apn)
        withdraw_problem(look, exchange->single_stack);
}

static void
raise_shortfall(const look_t *look, const char *shortfall)
{
    const event_t *event = look->step->event;
    problem_t *problem = raise_problem(look, PROBLEM_NOT_GRANTED, mark_here(look), NULL,
                                       TEXT(look, "PDN connection set up without %s", session_missing_version(look)));

    problem->procedure = procedure_info[PROCEDURE_PDN_CONNECTIVITY].id;
    problem->esm_cause = event->nas.esm.cause;
    problem->apn = session_apn(look);
    problem->why = shown(shortfall, session_shortfall_check(look), event->frame, 0);
    session_await_other_version(look, problem);
}

void
diagnose_session(const look_t *look)
{
    const nas_message_t *nas = &look->step->event->nas;
    pdn_request_t *request = find_request(look);
    const char *shortfall = nas->type != NAS_ATTACH_ACCEPT ? session_shortfall(look) : NULL;

    if (nas->esm.type == NAS_PDN_CONNECTIVITY_REQUEST)
        note_request(look);
    else if (nas->esm.type == NAS_ESM_INFORMATION_RESPONSE && request)
        request->apn = session_apn(look);
    else if (is_refusal(&nas->esm) && nas->type != NAS_ATTACH_REJECT)
        raise_refusal(look);
    else if (shortfall)
        raise_shortfall(look, shortfall);
    note_other_version(look);
    if (look->step->event->direction == DIRECTION_DOWNLINK)
        note_answer(look);
}

void
diagnose_refused_bearer(const look_t *look)
{
    const event_t *event = look->step->event;
    problem_t *problem =
        raise_problem(look, PROBLEM_PDN, mark_here(look), NULL, "The base station could not set up a bearer");

    problem->procedure = "bearer_setup";
    problem->why = shown(TEXT(look, "Its %s says so%s", event->name, radio_cause_text(look)),
                         "The base station's log for that set-up: its load, the QoS, and its path to the gateway",
                         event->frame, 0);
    if (look->diagnosis->exchange)
        look->diagnosis->exchange->asked = (asked_t){0};
}

void
drop_session_deadlines(const look_t *look)
{
    for (size_t i = 0; look->diagnosis->exchange && i < PDN_REQUESTS_MAX; i++)
        look->diagnosis->exchange->pdns[i].deadline = 0;
}

void
diagnose_session_deadlines(const look_t *look)
{
    exchange_t *exchange = look->diagnosis->exchange;

    for (pdn_request_t *request = exchange->pdns; request < exchange->pdns + PDN_REQUESTS_MAX; request++) {
        if (!request->deadline || request->deadline > look->step->event->time)
            continue;
        request->deadline = 0;
        if (look->is_one_way)
            continue;
        request->unanswered = raise_problem(
            look, PROBLEM_UNANSWERED, request->mark, NULL,
            request->apn ? TEXT(look, "The request for a PDN connection to APN \"%s\" got no answer", request->apn)
                         : "The request for a PDN connection got no answer");
        request->unanswered->procedure = procedure_info[PROCEDURE_PDN_CONNECTIVITY].id;
        request->unanswered->apn = request->apn;
        request->unanswered->why =
            exchange->status_frame > request->mark.frame
                ? shown(TEXT(look, "The %s sent a status with #%u instead", node_of(look), exchange->status_cause),
                        TEXT(look, "The %s's log for this request", node_of(look)), exchange->status_frame, 0)
                : likely("The node that manages the session dropped the request, or is waiting for a gateway",
                         "That node's log, and its link to the gateways");
    }
}
