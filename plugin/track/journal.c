/* Puts together the copies of a message in a device's log.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "track/journal.h"

#include "track/directory.h"

#define LAYER_DELAY SECONDS(2)   /* between the NAS and the RRC record of one message */
#define ACCESS_DELAY SECONDS(15) /* the same, where RRC has to connect first */
#define REPEAT_DELAY SECONDS(1)  /* between two equal records */
#define PADDING_MAX 8

static journal_entry_t *
entry_at(journal_t *journal, size_t index)
{
    return &journal->entries[index % JOURNAL_MAX];
}

static size_t
first_index(const journal_t *journal)
{
    return journal->count > JOURNAL_MAX ? journal->count - JOURNAL_MAX : 0;
}

static void
measure(journal_entry_t *entry, const glance_t *glance, form_t form)
{
    octets_t body = glance->envelope.body;
    bool is_ciphertext = envelope_is_ciphered(&glance->envelope) && !glance->readable;
    bool is_blank = glance->envelope.header == HEADER_SERVICE_REQUEST && service_request_is_blank(body);

    entry->forms = form;
    entry->pdu_print = fingerprint(glance->pdu->octets);
    entry->length = body.length;
    while (body.length > 0 && !body.data[body.length - 1])
        body.length--;
    entry->body_print = is_ciphertext || is_blank ? 0 : fingerprint(body);
    entry->least_length = form == FORM_IN_RRC || is_blank
                              ? entry->length
                              : MAX(body.length, entry->length - MIN(entry->length, PADDING_MAX));
}

void
journal_add(analysis_t *analysis, journal_t *journal, ue_t *ue, link_t *link, const event_t *event,
            const glance_t *glance, form_t form)
{
    overdue_catch_up(analysis, ue, link, event);

    journal_entry_t *entry = entry_at(journal, journal->count++);

    *entry = (journal_entry_t){.ue = ue, .steps = ue->steps, .before = ue->context, .event = *event};
    if (glance)
        measure(entry, glance, form);
    entry->result = results_add(analysis, ue, event);
    step_run(analysis, ue, event, entry->result, &entry->memo);
}

static bool
same_content(const journal_entry_t *a, const journal_entry_t *b)
{
    if (a->body_print && b->body_print)
        return a->body_print == b->body_print;
    return a->least_length <= b->length && b->least_length <= a->length;
}

journal_entry_t *
journal_find(const analysis_t *analysis, journal_t *journal, const glance_t *glance, direction_t direction, form_t form)
{
    journal_entry_t copy;
    journal_entry_t *newest = NULL;
    journal_entry_t *match = NULL;

    measure(&copy, glance, form);
    if (!direction)
        direction = glance->nas.direction;
    for (size_t i = first_index(journal); i < journal->count; i++) {
        journal_entry_t *entry = entry_at(journal, i);
        usec_t delay = ABS(analysis->time - entry->event.time);

        if (!entry->forms)
            continue;
        newest = entry;
        if (direction && entry->event.direction && direction != entry->event.direction)
            continue;
        /* RRC sends the newest of several equal requests. Otherwise copies come in the order of their originals. */
        if (!(entry->forms & form) && same_content(entry, &copy) &&
            delay <= (entry->event.provisional ? ACCESS_DELAY : LAYER_DELAY) && (!match || match->event.provisional))
            match = entry;
        if (!match && entry->forms & form && glance->envelope.header && entry->pdu_print == copy.pdu_print &&
            delay <= LAYER_DELAY)
            match = entry;
    }
    /* Two SIMs send equal Completes, so an unprotected record repeats only the very last message. */
    if (!match && newest && newest->forms & form && newest->body_print && newest->body_print == copy.body_print &&
        !glance->envelope.header && ABS(analysis->time - newest->event.time) <= REPEAT_DELAY)
        match = newest;
    return match;
}

/* The content from whichever copy can be read; the rest from the one nearest to the air. */
static void
combine(event_t *event, const event_t *copy, form_t form, unsigned forms_before)
{
    event_t merged = form == FORM_IN_RRC ? *copy : *event;
    const event_t *content = event->kind == EVENT_NAS ? event : copy;

    if (form == FORM_WITH_HEADER && forms_before == FORM_BARE) {
        merged.protection = copy->protection;
        merged.header = copy->header;
        merged.sequence = copy->sequence;
        merged.sequence_mask = copy->sequence_mask;
        merged.security = copy->security;
    }
    if (merged.security.unreadable != UNREADABLE_BAD_MAC) {
        merged.kind = content->kind;
        merged.name = content->name;
        merged.nas = content->nas;
        merged.security.unreadable = content->security.unreadable;
    }
    if (!merged.direction)
        merged.direction = content->direction;
    merged.doubts = event->doubts | copy->doubts;
    /* A request takes effect when it is sent; anything else, when it is first seen. */
    merged.time = event->provisional ? copy->time : event->time;
    merged.frame = content->frame;
    *event = merged;
}

/* Nothing but the journal's own entries may have changed the UE since. */
static bool
can_replay(journal_t *journal, size_t from)
{
    const ue_t *ue = entry_at(journal, from)->ue;
    uint32_t steps = entry_at(journal, from)->steps;

    for (size_t i = from; i < journal->count; i++) {
        if (entry_at(journal, i)->ue == ue && entry_at(journal, i)->steps != steps++)
            return false;
    }
    return steps == ue->steps;
}

static void
replay(analysis_t *analysis, journal_t *journal, size_t from, result_t *result)
{
    ue_t *ue = entry_at(journal, from)->ue;

    ue->context = entry_at(journal, from)->before;
    ue->steps = entry_at(journal, from)->steps;
    for (size_t i = from; i < journal->count; i++) {
        journal_entry_t *entry = entry_at(journal, i);

        if (entry->ue == ue) {
            entry->before = ue->context;
            step_run(analysis, ue, &entry->event, i == from ? result : NULL, &entry->memo);
        }
    }
}

void
journal_merge(analysis_t *analysis, journal_t *journal, journal_entry_t *entry, const event_t *copy,
              const glance_t *glance, form_t form)
{
    ue_t *ue = directory_resolve(entry->ue);
    result_t *first = entry->result;
    bool tells_more = !(entry->forms & form);
    size_t index = first_index(journal);

    while (entry_at(journal, index) != entry)
        index++;
    if (tells_more)
        combine(&entry->event, copy, form, entry->forms);
    entry->forms |= form;
    if (glance->envelope.header)
        entry->pdu_print = fingerprint(glance->pdu->octets);

    result_t *result = results_add(analysis, ue, &entry->event);
    bool resolves = first->unreadable && entry->event.kind == EVENT_NAS;

    first->copy_in = analysis->frame;
    result->mac = copy->security.mac;
    result->deciphered = copy->security.deciphered.data;
    result->deciphered_length = (uint16_t)copy->security.deciphered.length;
    if (resolves) {
        result->resolves = first->unreadable;
        first->is_resolved = true;
        entry->result = result;
    } else {
        result->copy_of = first->frame;
        result->unreadable = first->unreadable ? READABLE : result->unreadable;
    }
    if (tells_more && can_replay(journal, index)) {
        replay(analysis, journal, index, result);
    } else if (resolves) {
        memo_t memo = {0};

        step_run(analysis, ue, &entry->event, result, &memo);
    }
}
