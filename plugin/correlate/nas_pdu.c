/* Turns a NAS PDU into an event, with its subscriber's keys.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "correlate/nas_pdu.h"

#include "correlate/copies.h"

/* One odd message may just be damaged. */
#define CIPHERTEXTS_TO_BE_SURE 2u

static void
note_ciphering(unsigned *ciphertexts, const event_t *event, bool from_log)
{
    if (event_is(event, NAS_SECURITY_MODE_COMMAND) && !from_log)
        *ciphertexts = event->nas.eea ? CIPHERTEXTS_TO_BE_SURE : 0;
    else if ((event->security.unreadable == UNREADABLE_CIPHERED && !event->security.may_be_plain) ||
             event->security.deciphered.length)
        *ciphertexts = MIN(*ciphertexts + 1, CIPHERTEXTS_TO_BE_SURE);
    else if (event->header == HEADER_CIPHERED && event->kind == EVENT_NAS)
        *ciphertexts = 0;
}

/* Only the request tells which kind of registration a 5GS Accept, Reject or Complete belongs to. */
static bool
follows_initial_registration(const ue_t *ue, const nas_message_t *nas)
{
    const request_t *pending = ue_pending(ue)->request;
    const answer_t *last = ue->history.last_answer;

    if (pending)
        return pending->in_5gs && pending->type == NAS_ATTACH_REQUEST;
    return last && answer_system(last) == SYSTEM_5GS && ue->history.is_fresh &&
           (last->type == NAS_ATTACH_ACCEPT || (last->type == NAS_ATTACH_REJECT && nas->type == NAS_TAU_REJECT));
}

subscriber_t *
nas_pdu_read(const correlator_t *correlator, subscriber_t *subscriber, link_t *link, const glance_t *glance,
             bool from_log, event_t *event)
{
    const envelope_t *envelope = &glance->envelope;

    if (glance->readable)
        subscriber = directory_claim_imsi(correlator->directory, subscriber, glance->nas.imsi);

    security_input_t input = {
        .memory = correlator->capture->memory,
        .keyring = correlator->keyring,
        .imsi = subscriber->imsi,
        .serving =
            event->connection.tai.plmn ? event->connection.tai.plmn : subscriber_ue(subscriber)->identity.guti.plmn,
        .direction = event->direction,
        .from_log = from_log,
        .link_ciphers = link->ciphertexts[from_log] == CIPHERTEXTS_TO_BE_SURE,
    };

    if (glance->pdu->truncated)
        event->security = (security_outcome_t){.unreadable = UNREADABLE_TRUNCATED, .direction = event->direction};
    else
        event->security = security_read(&subscriber->security, &input, envelope, &event->nas);
    event->direction = event->security.direction ? event->security.direction : glance->nas.direction;
    event->system = glance->pdu->system;
    if (event->system == SYSTEM_5GS && follows_initial_registration(subscriber_ue(subscriber), &event->nas))
        n1_answers_initial_registration(&event->nas);
    event->header = envelope->header;
    event->sequence = envelope->sequence;
    event->sequence_mask = envelope->sequence_mask;
    event->protection = envelope->header ? PROTECTION_INTEGRITY : from_log ? PROTECTION_UNKNOWN : PROTECTION_NONE;
    event->kind = event->security.unreadable ? EVENT_UNREADABLE : EVENT_NAS;
    event->name = event->security.unreadable ? "NAS Message" : event->nas.name;
    if (event->security.unreadable)
        event->nas = (nas_message_t){0};
    note_ciphering(&link->ciphertexts[from_log], event, from_log);

    if (event->nas.n1.concealed)
        directory_file_suci(correlator->directory, subscriber, event->nas.n1.concealed);
    subscriber = directory_claim_imsi(correlator->directory, subscriber, event->nas.imsi);
    return subscriber->imsi ? subscriber
                            : directory_claim_imsi(correlator->directory, subscriber, event->security.imsi);
}

subscriber_t *
nas_pdu_emit(const correlator_t *correlator, subscriber_t *subscriber, link_t *link, const glance_t *glance,
             event_t *event)
{
    const recent_t *original = copies_find_original(correlator->capture, subscriber, glance, event->connection.id);

    if (original) {
        event->kind = EVENT_OTHER;
        event->name = glance->readable ? glance->nas.name : "NAS Message";
        EMIT(correlator->sink, copy, subscriber, event, original->frame);
        return subscriber;
    }
    subscriber = nas_pdu_read(correlator, subscriber, link, glance, false, event);
    copies_note(correlator->capture, subscriber, glance, event->connection.id);
    EMIT(correlator->sink, message, subscriber, link, event);
    return subscriber;
}
