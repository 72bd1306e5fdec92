/* Puts together the copies of a message in a device's log.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "track/journal.h"

#include <string.h>

#include "track/directory.h"

#define LAYER_DELAY SECONDS(2)   /* between the NAS and the RRC record of one message */
#define ACCESS_DELAY SECONDS(15) /* the same, where RRC has to connect first */
#define REPEAT_DELAY SECONDS(1)  /* between two equal records */
#define PADDING_MAX 8
#define COPY_DISTANCE 6 /* events between two copies of a message */

static bool
is_blank(const glance_t *glance)
{
    return glance->envelope.header == HEADER_SERVICE_REQUEST && service_request_is_blank(glance->envelope.body);
}

form_t
journal_form(const glance_t *glance, bool in_rrc)
{
    return in_rrc ? FORM_IN_RRC : glance->envelope.header && !is_blank(glance) ? FORM_WITH_HEADER : FORM_BARE;
}

/* Only RRC gives a message's exact length. A NAS record may go on with zeros, or with what was left in a buffer. */
static likeness_t
likeness_of(const glance_t *glance, form_t form)
{
    octets_t body = glance->envelope.body;
    bool is_service_request = glance->envelope.header == HEADER_SERVICE_REQUEST;
    size_t padding = 0;
    likeness_t likeness = {
        .pdu_print = fingerprint(is_service_request ? body : glance->pdu->octets),
        .length = body.length,
        .is_plain = (glance->readable || !envelope_is_ciphered(&glance->envelope)) && !is_blank(glance),
    };

    while (padding < MIN(body.length, PADDING_MAX) && !body.data[body.length - 1 - padding])
        padding++;
    padding = MIN(MAX(padding, glance->nas.surplus), body.length);
    likeness.least_length = form == FORM_IN_RRC || is_service_request ? body.length : body.length - padding;
    if (body.length)
        memcpy(likeness.opening, body.data, MIN(body.length, OPENING_MAX));
    return likeness;
}

static bool
same_length(const likeness_t *a, const likeness_t *b)
{
    return a->least_length <= b->length && b->least_length <= a->length;
}

static bool
same_content(const likeness_t *a, const likeness_t *b)
{
    size_t common = MIN(a->length, b->length);

    if (a->is_plain && b->is_plain)
        return common >= 2 && memcmp(a->opening, b->opening, MIN(common, OPENING_MAX)) == 0;
    return same_length(a, b);
}

/* A view without what a copy that is still to come may contradict. */
static ue_view_t
certain_part(const journal_t *journal, const event_t *event, ue_view_t view)
{
    if (!event->connection.tai.plmn)
        view.tai = (tai_t){0};
    if (event->provisional) { /* in another TA or PLMN, the counter restarts and a back-off ends */
        view.attempts = view.timer_count = 0;
        view.timers = NULL;
        view.status = STATUS_UNKNOWN; /* its timing may show that the last reject went unheard */
    }
    if (event->frame == journal->ciphered_frame) /* it may assign another */
        view.guti = (guti_t){0};
    return view;
}

void
journal_show(analysis_t *analysis, const journal_t *journal, const journal_entry_t *entry, subscriber_t *ue)
{
    ue_view_t view = certain_part(journal, &entry->event, results_view(analysis, ue, entry->event.time));

    for (size_t i = 0; i < COPIES_MAX && entry->copies[i]; i++) {
        entry->copies[i]->ue = ue->number;
        results_set_view(analysis, ue, entry->copies[i], &view);
    }
}

void
journal_add(analysis_t *analysis, journal_t *journal, subscriber_t *ue, link_t *link, const event_t *event,
            const glance_t *glance, form_t form)
{
    overdue_catch_up(analysis, ue, link, event);
    if (journal->count < JOURNAL_MAX)
        journal->entries[journal->count] = wmem_new0(analysis->memory, journal_entry_t);

    journal_entry_t *entry = journal_at(journal, journal->count++);

    ue_clear(&entry->before, &analysis->arena);
    *entry = (journal_entry_t){.ue = ue, .steps = ue->steps, .event = *event, .forms = form};
    ue_copy(&entry->before, &ue->context, &analysis->arena);
    if (glance)
        entry->likeness = likeness_of(glance, form);
    journal->has_plain_copies |= form == FORM_BARE;
    if (event->kind == EVENT_UNREADABLE && event->direction != DIRECTION_UPLINK && journal->has_plain_copies)
        journal->ciphered_frame = event->frame;
    entry->result = entry->copies[0] = results_add(analysis, ue, event);
    step_run(analysis, ue, event, entry->result, &entry->memo);
    journal_show(analysis, journal, entry, ue);
}

journal_entry_t *
journal_find(const analysis_t *analysis, journal_t *journal, const glance_t *glance, direction_t direction, form_t form)
{
    likeness_t copy = likeness_of(glance, form);
    journal_entry_t *newest = NULL;
    journal_entry_t *match = NULL;

    if (!direction)
        direction = glance->nas.direction;
    for (size_t i = journal->count - MIN(journal->count, COPY_DISTANCE); i < journal->count; i++) {
        journal_entry_t *entry = journal_at(journal, i);
        usec_t delay = ABS(analysis->time - entry->event.time);

        if (!entry->forms)
            continue;
        newest = entry;
        if (direction && entry->event.direction && direction != entry->event.direction)
            continue;
        /* RRC sends the newest of several equal requests. Otherwise copies come in the order of their originals. */
        if (!(entry->forms & form) && same_content(&entry->likeness, &copy) &&
            delay <= (entry->event.provisional ? ACCESS_DELAY : LAYER_DELAY) && (!match || match->event.provisional))
            match = entry;
        if (!match && entry->forms & form && glance->envelope.header && entry->likeness.pdu_print == copy.pdu_print &&
            delay <= LAYER_DELAY)
            match = entry;
    }
    /* Two SIMs send equal Completes, so an unprotected record repeats only the very last message. */
    if (!match && newest && newest->forms & form && newest->likeness.is_plain && copy.is_plain &&
        same_length(&newest->likeness, &copy) && same_content(&newest->likeness, &copy) && !glance->envelope.header &&
        ABS(analysis->time - newest->event.time) <= REPEAT_DELAY)
        match = newest;
    return match;
}

/* The content from whichever copy can be read; the rest from the one nearest to the air. */
static void
combine(event_t *event, const event_t *copy, form_t form, unsigned forms_before)
{
    event_t merged = form == FORM_IN_RRC ? *copy : *event;
    bool is_truer = form > forms_before && event_is(copy, event->nas.type); /* not blank, and without surplus octets */
    const event_t *content = event->kind == EVENT_NAS && !is_truer ? event : copy;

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
    merged.frame = event->kind == EVENT_NAS ? event->frame : copy->frame;
    *event = merged;
}

/* Nothing but the journal's own entries may have changed the UE since. */
static bool
can_replay(journal_t *journal, size_t from)
{
    const subscriber_t *ue = journal_at(journal, from)->ue;
    uint32_t steps = journal_at(journal, from)->steps;

    for (size_t i = from; i < journal->count; i++) {
        if (journal_at(journal, i)->ue == ue && journal_at(journal, i)->steps != steps++)
            return false;
    }
    return steps == ue->steps;
}

static void
replay(analysis_t *analysis, journal_t *journal, size_t from, result_t *result)
{
    subscriber_t *ue = journal_at(journal, from)->ue;

    ue_copy(&ue->context, &journal_at(journal, from)->before, &analysis->arena);
    ue->steps = journal_at(journal, from)->steps;
    for (size_t i = from; i < journal->count; i++) {
        journal_entry_t *entry = journal_at(journal, i);

        if (entry->ue == ue) {
            ue_copy(&entry->before, &ue->context, &analysis->arena);
            step_run(analysis, ue, &entry->event, i == from ? result : NULL, &entry->memo);
            journal_show(analysis, journal, entry, ue);
        }
    }
}

/* Adds `latest` to the entry's copies, and gives the earlier ones what it has told about the message. */
static void
share(journal_entry_t *entry, result_t *latest)
{
    size_t count = 0;

    for (; count < COPIES_MAX && entry->copies[count]; count++) {
        result_t *earlier = entry->copies[count];

        earlier->name = latest->name;
        earlier->direction = latest->direction;
        earlier->protection = latest->protection;
        earlier->mac = earlier->mac ? earlier->mac : latest->mac;
    }
    entry->copies[MIN(count, COPIES_MAX - 1)] = latest;
}

void
journal_merge(analysis_t *analysis, journal_t *journal, journal_entry_t *entry, const event_t *copy,
              const glance_t *glance, form_t form)
{
    subscriber_t *ue = directory_resolve(entry->ue);
    result_t *first = entry->result;
    bool tells_more = !(entry->forms & form);
    size_t index = journal_start(journal);

    while (journal_at(journal, index) != entry)
        index++;
    if (tells_more)
        combine(&entry->event, copy, form, entry->forms);
    entry->forms |= form;
    journal->has_plain_copies |= form == FORM_BARE;
    if (form != FORM_BARE)
        entry->likeness.pdu_print = likeness_of(glance, form).pdu_print;

    result_t *result = results_add(analysis, ue, &entry->event);
    bool resolves = first->unreadable && entry->event.kind == EVENT_NAS;

    first->copy_in = analysis->frame;
    result->mac = copy->security.mac;
    result->deciphered = copy->security.deciphered.data;
    result->deciphered_length = (uint16_t)copy->security.deciphered.length;
    if (resolves) {
        result->resolves = first->unreadable;
        first->is_resolved = true;
        journal->ciphered_frame = 0;
        entry->result = result;
    } else {
        result->copy_of = first->frame;
        result->unreadable = first->unreadable ? READABLE : result->unreadable;
    }
    share(entry, result);
    if (tells_more && can_replay(journal, index)) {
        replay(analysis, journal, index, result);
        for (size_t i = 0; i < COPIES_MAX && entry->copies[i]; i++)
            entry->copies[i]->trigger = result->trigger;
    } else if (resolves) {
        memo_t memo = {0};

        step_run(analysis, ue, &entry->event, result, &memo);
        journal_show(analysis, journal, entry, ue);
    } else if (tells_more) {
        /* The UE can't be wound back, so the copies gain only the cell. */
        ue_view_t view = *first->view;

        view.tai = entry->event.connection.tai;
        for (size_t i = 0; i < COPIES_MAX && entry->copies[i]; i++)
            results_set_view(analysis, ue, entry->copies[i], &view);
    } else {
        result->view = first->view;
    }
}
