/* Puts together the copies of a message in a device's log.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "correlate/log/journal.h"

#include <string.h>

#define LAYER_DELAY SECONDS(2)       /* between the NAS and the RRC record of one message */
#define ACCESS_DELAY SECONDS(15)     /* the same, where RRC has to connect first */
#define REPEAT_DELAY SECONDS(1)      /* between two equal records */
#define CELL_DELAY (SECONDS(1) / 25) /* between a request after a handover and the record of the new cell */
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
    if (glance->readable && glance->nas.system == SYSTEM_5GS && nas_is_request(glance->nas.type))
        likeness.cleartext = n1_cleartext_length(body);
    if (body.length)
        memcpy(likeness.opening, body.data, MIN(body.length, OPENING_MAX));
    return likeness;
}

static bool
same_length(const likeness_t *a, const likeness_t *b)
{
    return (a->cleartext && b->cleartext) || (a->least_length <= b->length && b->least_length <= a->length);
}

static bool
same_content(const likeness_t *a, const likeness_t *b)
{
    size_t common = a->cleartext && b->cleartext ? MIN(a->cleartext, b->cleartext) : MIN(a->length, b->length);

    if (a->is_plain && b->is_plain)
        return common >= 2 && memcmp(a->opening, b->opening, MIN(common, OPENING_MAX)) == 0;
    return same_length(a, b);
}

void
journal_add(const correlator_t *correlator, journal_t *journal, subscriber_t *subscriber, link_t *link,
            const event_t *event, const glance_t *glance, form_t form)
{
    if (journal->count < JOURNAL_MAX)
        journal->entries[journal->count] = wmem_new0(correlator->capture->memory, journal_entry_t);

    journal_entry_t *entry = journal_at(journal, journal->count++);

    *entry = (journal_entry_t){.subscriber = subscriber, .event = *event, .forms = form, .replay = entry->replay};
    if (glance)
        entry->likeness = likeness_of(glance, form);
    journal->has_plain_copies |= form == FORM_BARE;
    if (event->kind == EVENT_UNREADABLE && event->direction != DIRECTION_UPLINK && journal->has_plain_copies)
        journal->ciphered_frame = event->frame;
    EMIT(correlator->sink, log_entry, journal, entry, link);
}

/* RRC sends the newest of several equal requests. Otherwise copies come in the order of their originals, unless the
 * earlier message only begins alike, and its own copy is lost. */
static bool
fits_better(const journal_entry_t *later, const journal_entry_t *earlier, const likeness_t *copy)
{
    return !earlier || earlier->event.provisional ||
           (!same_length(&earlier->likeness, copy) && same_length(&later->likeness, copy));
}

journal_entry_t *
journal_find(const capture_t *capture, const journal_t *journal, const glance_t *glance, direction_t direction,
             form_t form)
{
    likeness_t copy = likeness_of(glance, form);
    journal_entry_t *newest = NULL;
    journal_entry_t *request = NULL;
    journal_entry_t *match = NULL;

    if (!direction)
        direction = glance->nas.direction;
    for (size_t i = journal->count - MIN(journal->count, COPY_DISTANCE); i < journal->count; i++) {
        journal_entry_t *entry = journal_at(journal, i);
        usec_t delay = ABS(capture->time - entry->event.time);

        if (!entry->forms)
            continue;
        newest = entry;
        if (copy.cleartext && entry->likeness.cleartext && same_content(&entry->likeness, &copy))
            request = entry;
        if (direction && entry->event.direction && direction != entry->event.direction)
            continue;
        if (!(entry->forms & form) && same_content(&entry->likeness, &copy) &&
            delay <= (entry->event.provisional ? ACCESS_DELAY : LAYER_DELAY) && fits_better(entry, match, &copy))
            match = entry;
        if (!match && entry->forms & form && glance->envelope.header && entry->likeness.pdu_print == copy.pdu_print &&
            delay <= LAYER_DELAY)
            match = entry;
    }
    /* A modem may log a request again when it repeats it inside the Security Mode Complete (TS 24.501 5.4.2.3). */
    if (!match && request && form == FORM_BARE && event_is(&newest->event, NAS_SECURITY_MODE_COMMAND) &&
        ABS(capture->time - newest->event.time) <= REPEAT_DELAY)
        match = request;
    /* Two SIMs send equal Completes, so an unprotected record repeats only the very last message. */
    if (!match && newest && newest->forms & form && newest->likeness.is_plain && copy.is_plain &&
        same_length(&newest->likeness, &copy) && same_content(&newest->likeness, &copy) && !glance->envelope.header &&
        ABS(capture->time - newest->event.time) <= REPEAT_DELAY)
        match = newest;
    return match;
}

const journal_entry_t *
journal_find_container(const capture_t *capture, const journal_t *journal, const glance_t *glance)
{
    const nas_message_t *nas = &glance->nas;

    if (!glance->readable || glance->envelope.header || !nas->esm.type || nas->type != nas->esm.type)
        return NULL;
    for (size_t i = journal->count - MIN(journal->count, COPY_DISTANCE); i < journal->count; i++) {
        const journal_entry_t *entry = journal_at(journal, i);
        const esm_message_t *carried = &entry->event.nas.esm;

        if (entry->event.nas.type != nas->type && carried->type == nas->esm.type &&
            carried->bearer == nas->esm.bearer && carried->transaction == nas->esm.transaction &&
            ABS(capture->time - entry->event.time) <= REPEAT_DELAY)
            return entry;
    }
    return NULL;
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

void
journal_merge(sink_t *sink, journal_t *journal, journal_entry_t *entry, const event_t *copy, const glance_t *glance,
              form_t form)
{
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
    EMIT(sink, log_copy, journal, index, copy, tells_more);
}

void
journal_relocate(const correlator_t *correlator, journal_t *journal, tai_t tai, uint32_t cell)
{
    event_t *event = journal->count ? &journal_at(journal, journal->count - 1)->event : NULL;

    if (!event || !event_is(event, NAS_TAU_REQUEST) || event->vantage != VANTAGE_NAS ||
        event->nas.system != SYSTEM_EPS || tai_equal(event->connection.tai, tai) ||
        ABS(correlator->capture->time - event->time) > CELL_DELAY)
        return;
    event->connection.tai = tai;
    event->connection.cell = cell;
    EMIT(correlator->sink, log_copy, journal, journal->count - 1, &(event_t){0}, true);
}
