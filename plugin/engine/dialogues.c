/* Pairs the messages of the procedures that run beside an attach, TAU or service request.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "engine/dialogues.h"

/* A request is sent five times at most, and each time its timer runs for at most this long (10.2, 10.3). */
#define SENDS_MAX 5
#define LONGEST_WAIT(mode) ((mode) == MODE_NORMAL ? SECONDS(15) : SECONDS(255))

/* One event of one UE. */
typedef struct {
    const engine_t *engine;
    tracked_t *tracked;
    const event_t *event;
    result_t *result;
} turn_t;

static bool
is_networks(const dialogue_t *dialogue)
{
    return procedure_info[dialogue->id].direction == DIRECTION_DOWNLINK;
}

/* The network's procedures end with their connection. The UE's go on until their timers give up. */
static bool
has_lapsed(const turn_t *turn, const dialogue_t *dialogue)
{
    const event_t *event = turn->event;
    uint32_t connection = event->connection.id;
    timer_mode_t mode = ue_mode(tracked_ue(turn->tracked), &turn->engine->capture->settings);

    if (event->time - dialogue->time > SENDS_MAX * LONGEST_WAIT(mode) || event_is(event, NAS_ATTACH_REQUEST))
        return true;
    if (!is_networks(dialogue))
        return false;
    if (event_is_request(event) && event->from_idle != TRI_NO)
        return true;
    if (event->kind == EVENT_RELEASE)
        return !connection || connection >= dialogue->connection;
    return event->kind == EVENT_NAS && dialogue->connection && connection > dialogue->connection;
}

static bool
may_hide_answer(const event_t *event, const dialogue_t *dialogue)
{
    if (event->kind == EVENT_UNREADABLE)
        return event->direction != procedure_info[dialogue->id].direction;
    return event->kind == EVENT_CAPTURE_GAP || event->kind == EVENT_LOST_TRACK || event->kind == EVENT_MAYBE_ITS_OWN;
}

static void
review(const turn_t *turn)
{
    for (dialogue_t **link = &turn->tracked->dialogues; *link;) {
        dialogue_t *dialogue = *link;

        dialogue->is_closed |= has_lapsed(turn, dialogue);
        if (dialogue->is_closed) {
            *link = dialogue->next;
            if (dialogue->in_attach) /* no result points to it */
                arena_give_back(&turn->engine->capture->arena, dialogue, sizeof *dialogue);
            continue;
        }
        if (dialogue->outcome == OUTCOME_OPEN && may_hide_answer(turn->event, dialogue))
            dialogue->outcome = OUTCOME_UNKNOWN;
        link = &dialogue->next;
    }
}

static dialogue_t *
find(const turn_t *turn, procedure_id_t id, unsigned key)
{
    dialogue_t *dialogue = turn->tracked->dialogues;

    while (dialogue && (dialogue->is_closed || dialogue->id != id || dialogue->key != key))
        dialogue = dialogue->next;
    return dialogue;
}

static void
open_dialogue(const turn_t *turn, procedure_id_t id, unsigned key)
{
    const event_t *event = turn->event;
    const nas_message_t *nas = &event->nas;
    dialogue_t *dialogue = find(turn, id, key);

    if (dialogue && dialogue->answer_frame) /* a second authentication */
        dialogue->is_closed = true;
    if (!dialogue || dialogue->is_closed) {
        dialogue = arena_new(&turn->engine->capture->arena, dialogue_t);
        *dialogue = (dialogue_t){
            .next = turn->tracked->dialogues,
            .apn = turn->result->apn,
            .time = event->time,
            .frame = event->frame,
            .connection = event->connection.id,
            .id = (uint8_t)id,
            .key = (uint8_t)key,
            .system = (uint8_t)event->system,
            .in_attach = nas->type == NAS_ATTACH_REQUEST || nas->type == NAS_ATTACH_ACCEPT,
        };
        turn->tracked->dialogues = dialogue;
    }
    if (id == PROCEDURE_DETACH && nas->flag)
        dialogue->needs_no_answer = dialogue->is_closed = true;
    if (!dialogue->in_attach)
        turn->result->opens = dialogue;
}

/* An answered authentication stays open, since the network may still refuse the answer. */
static void
answer(const turn_t *turn, dialogue_t *dialogue, occasion_kind_t role)
{
    const event_t *event = turn->event;

    if (!dialogue || (dialogue->answer_frame && role != OCCASION_ABORT))
        return;
    if (!dialogue->answer_frame) {
        dialogue->answer_frame = event->frame;
        dialogue->response_time = (uint32_t)CLAMP(event->time - dialogue->time, 0, (usec_t)UINT32_MAX);
    }
    dialogue->outcome = role == OCCASION_ACCEPT ? OUTCOME_ACCEPTED : OUTCOME_REJECTED;
    dialogue->is_closed = role != OCCASION_ACCEPT || !procedure_info[dialogue->id].abort;
    if (role == OCCASION_REJECT)
        dialogue->cause = dialogue_is_esm(dialogue) ? event->nas.esm.cause : event->nas.cause;
    if (!turn->result->apn)
        turn->result->apn = dialogue->apn;
    if (!dialogue->apn)
        dialogue->apn = turn->result->apn;
    if (!dialogue->in_attach && role != OCCASION_ABORT)
        turn->result->closes = dialogue;
}

/* The network grants a request for bearer resources by whichever bearer procedure suits it (6.5.3.3, 6.5.4.3). */
static occasion_kind_t
esm_role(procedure_id_t id, const nas_message_t *nas)
{
    bool is_for_resources = id == PROCEDURE_RESOURCE_ALLOCATION || id == PROCEDURE_RESOURCE_MODIFICATION;
    nas_type_t type = nas->esm.type;

    if (nas->system == SYSTEM_5GS && id != PROCEDURE_PDN_CONNECTIVITY && id != PROCEDURE_BEARER_DEACTIVATION)
        return OCCASION_NONE;
    if (is_for_resources &&
        (type == NAS_ACTIVATE_DEDICATED_BEARER || type == NAS_MODIFY_BEARER || type == NAS_DEACTIVATE_BEARER))
        return OCCASION_ACCEPT;
    if (nas->type == NAS_CP_SERVICE_REQUEST) /* its container may be ciphered */
        return OCCASION_NONE;
    return procedure_role(id, type, nas->direction);
}

static occasion_kind_t
role_in(procedure_id_t id, const event_t *event)
{
    const nas_message_t *nas = &event->nas;
    concurrency_t concurrency = procedure_info[id].concurrency;

    if (concurrency >= RUNS_BY_TRANSACTION)
        return nas->esm.type ? esm_role(id, nas) : OCCASION_NONE;
    if (nas->system == SYSTEM_5GS && nas->type == NAS_GUTI_REALLOCATION_COMMAND && !nas->n1.wants_complete)
        return OCCASION_NONE;
    return concurrency == RUNS_BESIDE ? procedure_role(id, nas->type, event->direction) : OCCASION_NONE;
}

/* One message may play two parts: the default bearer's activation also accepts the PDN connection. */
static void
pair_message(const turn_t *turn)
{
    const esm_message_t *esm = &turn->event->nas.esm;

    for (procedure_id_t id = 0; id < PROCEDURE_COUNT; id++) {
        occasion_kind_t role = role_in(id, turn->event);
        concurrency_t concurrency = procedure_info[id].concurrency;
        unsigned key = concurrency == RUNS_BY_BEARER        ? esm->bearer
                       : concurrency == RUNS_BY_TRANSACTION ? esm->transaction
                                                            : 0;

        if (role == OCCASION_START)
            open_dialogue(turn, id, key);
        else if (role)
            answer(turn, find(turn, id, key), role);
    }
}

static const char *
keep_apn(const engine_t *engine, const char *apn)
{
    char *kept = wmem_map_lookup(engine->apns, apn);

    if (!kept) {
        kept = wmem_strdup(engine->capture->memory, apn);
        wmem_map_insert(engine->apns, kept, kept);
    }
    return kept;
}

static void
describe_esm(const turn_t *turn)
{
    const event_t *event = turn->event;
    const esm_message_t *esm = &event->nas.esm;
    dialogue_t *pdn = find(turn, PROCEDURE_PDN_CONNECTIVITY, esm->transaction);

    if (*esm->apn)
        turn->result->apn = keep_apn(turn->engine, esm->apn);
    if (pdn && *esm->apn && esm->type == NAS_ESM_INFORMATION_RESPONSE) /* it replaces the request's (6.6.1.2.4) */
        pdn->apn = turn->result->apn;
    if (esm->cause) {
        esm_view_t *view = arena_new(&turn->engine->capture->arena, esm_view_t);

        *view = (esm_view_t){.cause = esm->cause};
        if (event->system == SYSTEM_EPS)
            view->reaction = esm_reaction_to(&event->nas, event->protection);
        turn->result->esm = view;
    }
}

static bool
is_of_request(const nas_message_t *nas)
{
    return nas_is_request(nas->type) || nas_is_accept(nas->type) || nas_is_reject(nas->type);
}

void
dialogues_follow(const engine_t *engine, tracked_t *tracked, const event_t *event, result_t *result)
{
    turn_t turn = {engine, tracked, event, result};

    review(&turn);
    if (!result)
        return;
    /* 9.3.1: only a Security Mode Complete has this header. A log goes on to show it in plain. */
    if (event->kind == EVENT_UNREADABLE && event->header == HEADER_NEW_CONTEXT_CIPHERED &&
        !vantage_is_log(event->vantage))
        answer(&turn, find(&turn, PROCEDURE_SECURITY_MODE, 0), OCCASION_ACCEPT);
    if (event->kind != EVENT_NAS)
        return;
    if (event->nas.esm.type || event->nas.esm.cause)
        describe_esm(&turn);
    if (event->nas.n1.rejected.count)
        result->rejected_slices =
            wmem_memdup(engine->capture->memory, &event->nas.n1.rejected, sizeof(rejected_slices_t));
    if (event->nas.esm.type || !is_of_request(&event->nas))
        pair_message(&turn);
}
