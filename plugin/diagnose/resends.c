/* The problem "unanswered" of a detach or a bearer procedure, which shows when its request is sent again.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "diagnose/resends.h"

#include "diagnose/raise.h"

#define RESEND_MIN SECONDS(3) /* a log shows some messages twice, but at once */

/* A PDN request has a deadline of its own, and ESM information is part of an attach. */
static bool
is_watched(procedure_id_t id, const nas_message_t *nas)
{
    if (id == PROCEDURE_DETACH || id == PROCEDURE_NETWORK_DETACH)
        return !nas->flag; /* nothing answers a switch-off */
    return procedure_info[id].concurrency >= RUNS_BY_TRANSACTION && id != PROCEDURE_PDN_CONNECTIVITY &&
           id != PROCEDURE_ESM_INFORMATION;
}

static void
raise_resent(const look_t *look, asked_t *asked)
{
    const event_t *event = look->step->event;
    bool by_ue = event->direction == DIRECTION_UPLINK;

    asked->unanswered =
        raise_problem(look, PROBLEM_UNANSWERED, asked->mark, NULL, TEXT(look, "%s got no answer", event->name));
    asked->unanswered->why =
        shown(TEXT(look, "The %s stayed silent, so the %s sent it again", by_ue ? node_of(look) : "UE",
                   by_ue ? "UE" : node_of(look)),
              by_ue ? TEXT(look, "Whether it reached the %s, and that node's log", node_of(look))
                    : "Whether the base station passed it on, and the UE's log for why it dropped it",
              asked->mark.frame, event->frame);
}

static void
follow_start(const look_t *look)
{
    const event_t *event = look->step->event;
    const esm_message_t *esm = &event->nas.esm;
    asked_t *asked = &exchange_of(look)->asked;
    bool repeats = asked->mark.frame && asked->type == event->nas.type && asked->direction == event->direction &&
                   asked->bearer == esm->bearer && asked->transaction == esm->transaction;

    if (!repeats)
        *asked = (asked_t){.mark = mark_here(look),
                           .type = (uint16_t)event->nas.type,
                           .direction = (uint8_t)event->direction,
                           .bearer = esm->bearer,
                           .transaction = esm->transaction};
    else if (!asked->unanswered && !look->is_one_way && event->time - asked->mark.time >= RESEND_MIN)
        raise_resent(look, asked);
}

/* Whatever the other side sends in the same sublayer may be the answer, and so may anything unreadable. */
static bool
may_answer(const asked_t *asked, const event_t *event)
{
    if (event->direction == asked->direction)
        return false;
    return event->kind != EVENT_NAS || (asked->type == NAS_DETACH_REQUEST) == !event->nas.esm.type;
}

void
diagnose_resends(const look_t *look)
{
    const step_t *step = look->step;
    exchange_t *exchange = look->diagnosis->exchange;

    if (exchange && exchange->asked.mark.frame && may_answer(&exchange->asked, step->event)) {
        withdraw_problem(look, exchange->asked.unanswered);
        exchange->asked = (asked_t){0};
    }
    if (step->occasion.kind == OCCASION_START && is_watched(step->occasion.subject, &step->event->nas))
        follow_start(look);
}
