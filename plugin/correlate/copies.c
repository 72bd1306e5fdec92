/* Spots the copies of a subscriber's last few messages.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "correlate/copies.h"

#include <string.h>

#define RECENT_MAX 4

/* A real resend has a new sequence number (4.4.3.1), or if unprotected comes after a timer of 6 s or more. Some MMEs
 * resend the very same octets, though, so the downlink gets no more time even when it is protected. */
#define COPY_DELAY_MS 5000u
#define PROTECTED_UPLINK_COPY_DELAY_MS 60000u
#define OTHER_CONNECTION_COPY_DELAY_MS 2000u
#define GPRS_COPY_DELAY_MS 1000u

static uint32_t
milliseconds(const capture_t *capture)
{
    return (uint32_t)(capture->time / 1000);
}

const recent_t *
copies_find_original(const capture_t *capture, const subscriber_t *subscriber, const glance_t *glance,
                     uint32_t connection)
{
    uint32_t print = (uint32_t)glance->print;
    bool is_protected = glance->envelope.header != HEADER_NONE;
    bool is_uplink = glance->nas.direction == DIRECTION_UPLINK;

    for (size_t i = 0; subscriber->recent && i < RECENT_MAX; i++) {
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

static recent_t *
recent_of(capture_t *capture, subscriber_t *subscriber)
{
    if (!subscriber->recent)
        subscriber->recent = arena_take(&capture->arena, RECENT_MAX * sizeof(recent_t));
    return subscriber->recent;
}

void
copies_note(capture_t *capture, subscriber_t *subscriber, const glance_t *glance, uint32_t connection)
{
    recent_t *recent = recent_of(capture, subscriber);

    memmove(recent + 1, recent, (RECENT_MAX - 1) * sizeof *recent);
    *recent = (recent_t){(uint32_t)glance->print, capture->frame, connection, milliseconds(capture)};
}

uint32_t
copies_check_gprs(capture_t *capture, subscriber_t *subscriber, octets_t message)
{
    recent_t *last = recent_of(capture, subscriber);
    uint32_t print = (uint32_t)fingerprint(message);

    if (last->frame && last->print == print && milliseconds(capture) - last->milliseconds <= GPRS_COPY_DELAY_MS)
        return last->frame;
    *last = (recent_t){print, capture->frame, 0, milliseconds(capture)};
    return 0;
}

void
copies_forget(capture_t *capture, subscriber_t *subscriber)
{
    if (subscriber->recent)
        arena_give_back(&capture->arena, subscriber->recent, RECENT_MAX * sizeof(recent_t));
    subscriber->recent = NULL;
}

void
copies_forget_if_old(capture_t *capture, subscriber_t *subscriber)
{
    if (subscriber->recent &&
        (int32_t)(milliseconds(capture) - subscriber->recent->milliseconds) > (int32_t)PROTECTED_UPLINK_COPY_DELAY_MS)
        copies_forget(capture, subscriber);
}
