/* Runs the events of a device's log, and runs them again when a later record tells more.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "engine/replay.h"

#include "engine/deadlines.h"

#define COPIES_MAX 6

/* What it takes to run one entry of the journal again. */
typedef struct replay {
    ue_t before;
    uint32_t steps; /* the UE's, before it */
    memo_t memo;
    result_t *result;             /* of the copy that counts */
    result_t *copies[COPIES_MAX]; /* the results of all its copies, up to the first NULL */
} replay_t;

/* Takes out of a view what a copy that is still to come may contradict. */
static void
hold_back(const journal_t *journal, const event_t *event, ue_view_t *view)
{
    if (!event->connection.tai.plmn || event->provisional) /* then only a modem's serving cell tells it */
        view->tai = event->connection.tai;
    if (event->provisional) { /* in another TA or PLMN, the counter restarts and a back-off ends */
        view->attempts = view->timer_count = 0;
        view->status = STATUS_UNKNOWN; /* its timing may show that the last reject went unheard */
    }
    if (event->frame == journal->ciphered_frame) /* it may assign another */
        view->guti = (guti_t){0};
}

/* Shows on every copy of the entry what the UE holds, having just been taken through it. */
static void
show(const engine_t *engine, const journal_t *journal, const journal_entry_t *entry, tracked_t *tracked)
{
    result_t *const *copies = entry->replay->copies;
    running_timer_t timers[TIMER_COUNT];
    ue_view_t view;

    results_view(tracked, entry->event.time, timers, &view);
    hold_back(journal, &entry->event, &view);
    for (size_t i = 0; i < COPIES_MAX && copies[i]; i++) {
        copies[i]->ue = tracked->subscriber.number;
        results_set_view(engine->results, copies[i], &view);
    }
}

void
replay_take_entry(const engine_t *engine, const journal_t *journal, journal_entry_t *entry, link_t *link)
{
    arena_t *arena = &engine->capture->arena;
    tracked_t *tracked = tracked_of(entry->subscriber);
    replay_t *replay = entry->replay ? entry->replay : arena_new(arena, replay_t);

    deadlines_catch_up(engine, tracked, link, &entry->event);
    ue_clear(&replay->before, arena);
    *replay = (replay_t){.steps = tracked->steps};
    ue_copy(&replay->before, tracked_ue(tracked), arena);
    entry->replay = replay;
    entry->before = &replay->before;
    replay->result = replay->copies[0] = results_add(engine->results, tracked, &entry->event);
    replay->result->is_lasting = true;
    pipeline_run(engine, tracked, &entry->event, replay->result, &replay->memo);
    show(engine, journal, entry, tracked);
}

/* Nothing but the journal's own entries may have changed the UE since. */
static bool
can_wind_back(const journal_t *journal, size_t from)
{
    subscriber_t *subscriber = journal_at(journal, from)->subscriber;
    uint32_t steps = journal_at(journal, from)->replay->steps;

    for (size_t i = from; i < journal->count; i++) {
        if (journal_at(journal, i)->subscriber == subscriber && journal_at(journal, i)->replay->steps != steps++)
            return false;
    }
    return steps == tracked_of(subscriber)->steps;
}

static void
run_again(const engine_t *engine, const journal_t *journal, size_t from, result_t *result)
{
    arena_t *arena = &engine->capture->arena;
    const journal_entry_t *first = journal_at(journal, from);
    tracked_t *tracked = tracked_of(first->subscriber);

    ue_copy(tracked_ue(tracked), &first->replay->before, arena);
    tracked->steps = first->replay->steps;
    for (size_t i = from; i < journal->count; i++) {
        const journal_entry_t *entry = journal_at(journal, i);

        if (entry->subscriber == first->subscriber) {
            ue_copy(&entry->replay->before, tracked_ue(tracked), arena);
            pipeline_run(engine, tracked, &entry->event, i == from ? result : NULL, &entry->replay->memo);
            show(engine, journal, entry, tracked);
        }
    }
    for (size_t i = 0; i < COPIES_MAX && first->replay->copies[i]; i++)
        first->replay->copies[i]->trigger = result->trigger;
}

/* Adds `latest` to the copies, and gives the earlier ones what it has told about the message. */
static void
share(replay_t *replay, result_t *latest)
{
    size_t count = 0;

    for (; count < COPIES_MAX && replay->copies[count]; count++) {
        result_t *earlier = replay->copies[count];

        earlier->name = latest->name;
        earlier->direction = latest->direction;
        earlier->protection = latest->protection;
        earlier->cell = latest->cell;
        earlier->mac = earlier->mac ? earlier->mac : latest->mac;
    }
    replay->copies[MIN(count, COPIES_MAX - 1)] = latest;
}

/* The copy that counts is the first that can be read. */
static result_t *
add_copy(const engine_t *engine, tracked_t *tracked, const journal_entry_t *entry, const event_t *copy)
{
    result_t *first = entry->replay->result;
    result_t *result = results_add(engine->results, tracked, &entry->event);

    first->copy_in = result->frame;
    result->is_lasting = true;
    result->mac = copy->security.mac;
    result->deciphered = copy->security.deciphered.data;
    result->deciphered_length = (uint16_t)copy->security.deciphered.length;
    if (first->unreadable && entry->event.kind == EVENT_NAS) {
        result->resolves = first->unreadable;
        first->is_resolved = true;
        entry->replay->result = result;
    } else {
        result->copy_of = first->frame;
        result->unreadable = first->unreadable ? READABLE : result->unreadable;
    }
    share(entry->replay, result);
    return result;
}

void
replay_take_copy(const engine_t *engine, journal_t *journal, size_t index, const event_t *copy, bool tells_more)
{
    const journal_entry_t *entry = journal_at(journal, index);
    result_t *const *copies = entry->replay->copies;
    tracked_t *tracked = tracked_of(subscriber_resolve(entry->subscriber));
    const result_t *first = entry->replay->result;
    result_t *result = add_copy(engine, tracked, entry, copy);

    if (result->resolves)
        journal->ciphered_frame = 0;
    if (tells_more && can_wind_back(journal, index)) {
        run_again(engine, journal, index, result);
    } else if (result->resolves) {
        pipeline_run(engine, tracked, &entry->event, result, &(memo_t){0});
        show(engine, journal, entry, tracked);
    } else if (tells_more) {
        /* The UE can't be wound back, so the copies gain only the cell. */
        ue_view_t view = *first->view;

        view.tai = entry->event.connection.tai;
        results_set_view(engine->results, result, &view);
        for (size_t i = 0; i < COPIES_MAX && copies[i] && copies[i] != result; i++)
            results_set_view(engine->results, copies[i], result->view);
    } else {
        results_set_view(engine->results, result, first->view);
    }
}

/* Takes a stand-in for the UE through a message that has turned out to be its own, and shows the outcome on it. */
static void
retell(const engine_t *engine, const journal_t *journal, const journal_entry_t *entry, tracked_t *stand_in)
{
    result_t *const *copies = entry->replay->copies;
    journal_entry_t certain = *entry;
    memo_t memo = {0};

    certain.event.doubts &= ~DOUBTS_OF_A_GUESS;
    pipeline_rehearse(engine, stand_in, &certain.event, &memo);
    show(engine, journal, &certain, stand_in);
    for (size_t i = 0; i < COPIES_MAX && copies[i]; i++) {
        copies[i]->request = memo.request;
        copies[i]->answer = memo.answer;
    }
}

static void
unpair(request_t *request, const answer_t *answer)
{
    if (request && answer && request->answer_frame == answer->frame) {
        request->outcome = OUTCOME_UNKNOWN;
        request->answer_frame = 0;
    }
}

void
replay_correct(const engine_t *engine, const journal_t *journal, const correction_t *correction)
{
    const journal_entry_t *request = correction->request;
    tracked_t stand_in = {.subscriber = *subscriber_resolve(request->subscriber)};
    memo_t memo = request->replay->memo;
    ue_t ue = {0};

    stand_in.subscriber.slot = (ue_slot_t){.ue = &ue};
    if (correction->mistaken)
        unpair(correction->mistaken->replay->memo.request, correction->accept->replay->memo.answer);
    ue_copy(&ue, request->before, &engine->capture->arena);
    pipeline_rehearse(engine, &stand_in, &request->event, &memo);
    retell(engine, journal, correction->accept, &stand_in);
    if (correction->complete)
        retell(engine, journal, correction->complete, &stand_in);
    ue_clear(&ue, &engine->capture->arena);
}
