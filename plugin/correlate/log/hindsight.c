/* Settles whose Accept it was, in a log of two SIMs, from the requests that follow it.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "correlate/log/hindsight.h"

#include "correlate/log/sims.h"

/* An Accept that was given to a SIM by a guess, with the last request of each SIM before it. All are in the journal. */
typedef struct {
    size_t accept;
    size_t requests[SIMS_MAX];
} riddle_t;

static const nas_message_t *
message_at(const journal_t *journal, size_t index)
{
    return &journal_at(journal, index)->event.nas;
}

static subscriber_t *
subscriber_at(const journal_t *journal, size_t index)
{
    return subscriber_resolve(journal_at(journal, index)->subscriber);
}

static bool
find_riddle(const journal_t *journal, size_t index, riddle_t *riddle)
{
    const journal_entry_t *entry = journal_at(journal, index);
    size_t found = 0;

    if (!(event_is(&entry->event, NAS_TAU_ACCEPT) || event_is(&entry->event, NAS_ATTACH_ACCEPT)) ||
        !(entry->event.doubts & DOUBTS_OF_A_GUESS) || !entry->event.nas.guti.plmn || entry->is_settled)
        return false;
    riddle->accept = index;
    while (found < SIMS_MAX && index-- > journal_start(journal)) {
        if (event_is_request(&journal_at(journal, index)->event) &&
            (found == 0 || subscriber_at(journal, index) != subscriber_at(journal, riddle->requests[0])))
            riddle->requests[found++] = index;
    }
    return found == SIMS_MAX;
}

/* The first Complete after the Accept, unless another message comes between them; or else 0. */
static size_t
find_complete(const journal_t *journal, size_t accept)
{
    size_t next = accept + 1;

    while (next < journal->count &&
           (!journal_at(journal, next)->forms || message_at(journal, next)->type >= NAS_ACTIVATE_DEFAULT_BEARER))
        next++;
    if (next == journal->count)
        return 0;

    nas_type_t due = message_at(journal, accept)->type == NAS_TAU_ACCEPT ? NAS_TAU_COMPLETE : NAS_ATTACH_COMPLETE;

    return message_at(journal, next)->type == due ? next : 0;
}

static bool
changes_keys(const journal_t *journal, size_t from)
{
    for (size_t i = from; i < journal->count; i++) {
        if (message_at(journal, i)->type == NAS_SECURITY_MODE_COMMAND)
            return true;
    }
    return false;
}

/* How much a later message looks like one from the sender of this request. Each trait outweighs all that follow. */
static unsigned
resemblance(const nas_message_t *request, const nas_message_t *later, bool keeps_keys)
{
    bool same_keys = keeps_keys && request->ksi == later->ksi;
    bool same_capability = later->capability_print && request->capability_print == later->capability_print;
    bool same_mme = request->guti.plmn == later->guti.plmn && request->guti.mme_group == later->guti.mme_group &&
                    request->guti.mme_code == later->guti.mme_code;

    return 4u * same_keys + 2u * same_capability + same_mme;
}

/* Which of the riddle's requests the Accept answered, as far as `uplink` tells; or else -1. */
static int
solve(const journal_t *journal, const riddle_t *riddle, const nas_message_t *uplink)
{
    const nas_message_t *newer = message_at(journal, riddle->requests[0]);
    const nas_message_t *older = message_at(journal, riddle->requests[1]);

    if (guti_matches(uplink->guti, message_at(journal, riddle->accept)->guti)) {
        bool keeps_keys = !changes_keys(journal, riddle->requests[1]);
        unsigned like_newer = resemblance(newer, uplink, keeps_keys);
        unsigned like_older = resemblance(older, uplink, keeps_keys);

        return like_newer == like_older ? -1 : like_older > like_newer;
    }
    /* A SIM that still goes by its old GUTI is not the one that acknowledged a new one. */
    if (!find_complete(journal, riddle->accept) ||
        guti_matches(uplink->guti, newer->guti) == guti_matches(uplink->guti, older->guti))
        return -1;
    return guti_matches(uplink->guti, newer->guti);
}

static void
move_guti(const correlator_t *correlator, guti_t guti, subscriber_t *from, subscriber_t *to)
{
    event_t event = capture_event(correlator->capture, EVENT_GUTI_LOST, NULL, VANTAGE_UE);

    event.guti = guti;
    EMIT(correlator->sink, aside, from, &event);
    event.kind = EVENT_GUTI_GAINED;
    EMIT(correlator->sink, aside, to, &event);
    directory_file(correlator->directory, to, guti);
}

static void
settle(const correlator_t *correlator, const journal_t *journal, const riddle_t *riddle, int side)
{
    journal_entry_t *accept = journal_at(journal, riddle->accept);
    subscriber_t *owner = subscriber_at(journal, riddle->requests[side]);
    size_t complete = find_complete(journal, riddle->accept);
    correction_t correction = {journal_at(journal, riddle->requests[side]), accept,
                               complete ? journal_at(journal, complete) : NULL, NULL};

    if (correction.request->event.nas.type !=
        (accept->event.nas.type == NAS_TAU_ACCEPT ? NAS_TAU_REQUEST : NAS_ATTACH_REQUEST))
        return;
    if (subscriber_at(journal, riddle->accept) != owner) {
        correction.mistaken = journal_at(journal, riddle->requests[!side]);
        move_guti(correlator, accept->event.nas.guti, subscriber_at(journal, riddle->requests[!side]), owner);
    }
    EMIT(correlator->sink, log_correction, journal, &correction);
    accept->is_settled = true;
    if (complete)
        journal_at(journal, complete)->is_settled = true;
}

/* Two requests, and two Accepts with different GUTIs: whose one was tells whose the other was. */
static void
settle_rival(const correlator_t *correlator, const journal_t *journal, const riddle_t *solved, int side)
{
    riddle_t rival;

    for (size_t i = solved->requests[0] + 1; i < journal->count; i++) {
        if (find_riddle(journal, i, &rival) && rival.requests[0] == solved->requests[0] &&
            !guti_matches(message_at(journal, i)->guti, message_at(journal, solved->accept)->guti)) {
            settle(correlator, journal, &rival, !side);
            return;
        }
    }
}

void
hindsight_review(const correlator_t *correlator, journal_t *journal, const nas_message_t *uplink)
{
    riddle_t riddle;

    if (uplink->direction != DIRECTION_UPLINK || !uplink->guti.plmn)
        return;
    for (size_t i = journal_start(journal); i < journal->count; i++) {
        int side = find_riddle(journal, i, &riddle) ? solve(journal, &riddle, uplink) : -1;

        if (side >= 0) {
            settle(correlator, journal, &riddle, side);
            settle_rival(correlator, journal, &riddle, side);
        }
    }
}
