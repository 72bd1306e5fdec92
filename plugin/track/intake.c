/* Turns a NAS PDU into an event, and spots the copies that a network's taps and retransmissions make.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "track/intake.h"

#include <string.h>

#include "track/directory.h"
#include "track/step.h"

/* A real resend has a new sequence number (4.4.3.1), or if unprotected comes after a timer of 6 s or more. Some MMEs
 * resend the very same octets, though, so the downlink gets no more time even when it is protected. */
#define COPY_DELAY_MS 5000u
#define PROTECTED_UPLINK_COPY_DELAY_MS 60000u
#define OTHER_CONNECTION_COPY_DELAY_MS 2000u

glance_t
intake_glance(const nas_pdu_t *pdu, direction_t direction)
{
    glance_t glance = {.pdu = pdu, .envelope = envelope_open(pdu->octets)};
    nas_fit_t fit = nas_read(glance.envelope.body, direction, &glance.nas);
    bool ciphered = envelope_is_ciphered(&glance.envelope);

    glance.readable = !pdu->truncated && fit >= (ciphered ? NAS_WHOLE : NAS_TOLERATED);
    if (ciphered && !glance.readable)
        glance.nas = (nas_message_t){0};
    return glance;
}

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
intake_read(analysis_t *analysis, subscriber_t *ue, link_t *link, const glance_t *glance, bool from_log, event_t *event)
{
    const envelope_t *envelope = &glance->envelope;

    if (glance->readable)
        ue = directory_claim_imsi(analysis, ue, glance->nas.imsi);

    security_input_t input = {
        .memory = analysis->memory,
        .keyring = analysis->keyring,
        .imsi = ue->imsi,
        .serving = event->connection.tai.plmn ? event->connection.tai.plmn : ue->context.identity.guti.plmn,
        .direction = event->direction,
        .from_log = from_log,
        .link_ciphers = link->ciphertexts[from_log] == CIPHERTEXTS_TO_BE_SURE,
    };

    if (glance->pdu->truncated)
        event->security = (security_outcome_t){.unreadable = UNREADABLE_TRUNCATED, .direction = event->direction};
    else
        event->security = security_read(&ue->security, &input, envelope, &event->nas);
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

    ue = directory_claim_imsi(analysis, ue, event->nas.imsi);
    return ue->imsi ? ue : directory_claim_imsi(analysis, ue, event->security.imsi);
}

static uint32_t
milliseconds(const analysis_t *analysis)
{
    return (uint32_t)(analysis->time / 1000);
}

const recent_t *
intake_find_copy(const analysis_t *analysis, const subscriber_t *ue, const glance_t *glance, uint32_t connection)
{
    uint32_t print = (uint32_t)fingerprint(glance->pdu->octets);
    bool is_protected = glance->envelope.header != HEADER_NONE;
    bool is_uplink = glance->nas.direction == DIRECTION_UPLINK;

    for (size_t i = 0; i < RECENT_MAX; i++) {
        const recent_t *recent = &ue->recent[i];
        uint32_t delay = milliseconds(analysis) - recent->milliseconds;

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
intake(analysis_t *analysis, subscriber_t *ue, link_t *link, const glance_t *glance, event_t *event)
{
    const recent_t *original = intake_find_copy(analysis, ue, glance, event->connection.id);

    if (original) {
        event->kind = EVENT_OTHER;
        event->name = glance->readable ? glance->nas.name : "NAS Message";
        results_add(analysis, ue, event)->copy_of = original->frame;
        return ue;
    }
    ue = intake_read(analysis, ue, link, glance, false, event);
    memmove(ue->recent + 1, ue->recent, sizeof ue->recent - sizeof *ue->recent);
    ue->recent[0] = (recent_t){(uint32_t)fingerprint(glance->pdu->octets), analysis->frame, event->connection.id,
                               milliseconds(analysis)};
    step(analysis, ue, link, event);
    return ue;
}
