/* Turns a NAS PDU into an event, and spots the copies that a network's taps and retransmissions make.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "correlate/nas_pdu.h"

#include <string.h>

/* A real resend has a new sequence number (4.4.3.1), or if unprotected comes after a timer of 6 s or more. Some MMEs
 * resend the very same octets, though, so the downlink gets no more time even when it is protected. */
#define COPY_DELAY_MS 5000u
#define PROTECTED_UPLINK_COPY_DELAY_MS 60000u
#define OTHER_CONNECTION_COPY_DELAY_MS 2000u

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
        .serving = event->connection.tai.plmn ? event->connection.tai.plmn : subscriber->ue->identity.guti.plmn,
        .direction = event->direction,
        .from_log = from_log,
        .link_ciphers = link->ciphertexts[from_log] == CIPHERTEXTS_TO_BE_SURE,
    };

    if (glance->pdu->truncated)
        event->security = (security_outcome_t){.unreadable = UNREADABLE_TRUNCATED, .direction = event->direction};
    else
        event->security = security_read(&subscriber->security, &input, envelope, &event->nas);
    event->direction = event->security.direction ? event->security.direction : glance->nas.direction;
    event->header = envelope->header;
    event->sequence = envelope->sequence;
    event->sequence_mask = envelope->sequence_mask;
    event->protection = envelope->header ? PROTECTION_INTEGRITY : from_log ? PROTECTION_UNKNOWN : PROTECTION_NONE;
    event->kind = event->security.unreadable ? EVENT_UNREADABLE : EVENT_NAS;
    event->name = event->security.unreadable ? "NAS Message" : event->nas.name;
    if (event->security.unreadable)
        event->nas = (nas_message_t){0};
    note_ciphering(&link->ciphertexts[from_log], event, from_log);

    subscriber = directory_claim_imsi(correlator->directory, subscriber, event->nas.imsi);
    return subscriber->imsi ? subscriber
                            : directory_claim_imsi(correlator->directory, subscriber, event->security.imsi);
}

static uint32_t
milliseconds(const capture_t *capture)
{
    return (uint32_t)(capture->time / 1000);
}

const recent_t *
nas_pdu_find_original(const capture_t *capture, const subscriber_t *subscriber, const glance_t *glance,
                      uint32_t connection)
{
    uint32_t print = (uint32_t)fingerprint(glance->pdu->octets);
    bool is_protected = glance->envelope.header != HEADER_NONE;
    bool is_uplink = glance->nas.direction == DIRECTION_UPLINK;

    for (size_t i = 0; i < RECENT_MAX; i++) {
        const recent_t *recent = &subscriber->recent[i];
        uint32_t delay = milliseconds(capture) - recent->milliseconds;

        delay = MIN(delay, 0u - delay); /* the other tap's clock may be behind */
        if (!recent->frame || recent->print != print)
            continue;
        /* An unprotected message that something else has followed is a real repeat, unless it comes at once. */
        if (!is_protected && i > 0 &&
            (connection != recent->connection || delay > OTHER_CONNECTION_COPY_DELAY_MS / 100))
            continue;
        if (delay <= (connection != recent->connection ? OTHER_CONNECTION_COPY_DELAY_MS
                      : is_protected && is_uplink      ? PROTECTED_UPLINK_COPY_DELAY_MS
                                                       : COPY_DELAY_MS))
            return recent;
    }
    return NULL;
}

subscriber_t *
nas_pdu_emit(const correlator_t *correlator, subscriber_t *subscriber, link_t *link, const glance_t *glance,
             event_t *event)
{
    const recent_t *original = nas_pdu_find_original(correlator->capture, subscriber, glance, event->connection.id);

    if (original) {
        event->kind = EVENT_OTHER;
        event->name = glance->readable ? glance->nas.name : "NAS Message";
        EMIT(correlator->sink, copy, subscriber, event, original->frame);
        return subscriber;
    }
    subscriber = nas_pdu_read(correlator, subscriber, link, glance, false, event);
    memmove(subscriber->recent + 1, subscriber->recent, sizeof subscriber->recent - sizeof *subscriber->recent);
    subscriber->recent[0] = (recent_t){(uint32_t)fingerprint(glance->pdu->octets), correlator->capture->frame,
                                       event->connection.id, milliseconds(correlator->capture)};
    EMIT(correlator->sink, message, subscriber, link, event);
    return subscriber;
}
