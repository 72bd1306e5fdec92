/* The journal keeps the last events of a device's log, to put together the copies of each message.
 *
 * A modem logs a message in plain, and again inside RRC with its header and often ciphered. One copy gives the content,
 * the other the protection and the cell. When a copy tells more, the engine winds the UE back and runs the journal's
 * events again (engine/replay.h).
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_CORRELATE_LOG_JOURNAL_H
#define EMM_TAU_CORRELATE_LOG_JOURNAL_H

#include "correlate/correlator.h"
#include "correlate/glance.h"

/* The ways in which a log can hold one message, from the farthest from the air to the nearest. */
typedef enum {
    FORM_BARE = 1,
    FORM_WITH_HEADER = 2,
    FORM_IN_RRC = 4
} form_t;

#define OPENING_MAX 128

/* What a copy is recognised by. */
typedef struct {
    uint64_t pdu_print;
    size_t length;                /* of the body, with any padding */
    size_t least_length;          /* without */
    size_t cleartext;             /* of a 5GS initial message: how much is the same with and without its container */
    bool is_plain;                /* neither ciphered nor blank */
    uint8_t opening[OPENING_MAX]; /* the body's first octets */
} likeness_t;

typedef struct journal_entry {
    subscriber_t *subscriber;
    event_t event;
    unsigned forms; /* 0 for an event that is no NAS message */
    likeness_t likeness;
    bool is_settled; /* its subscriber was a guess, and its results have since been given to the right one */

    /* The sink sets these. A new entry inherits `replay` from the one whose place it takes. */
    const ue_t *before;
    struct replay *replay;
} journal_entry_t;

#define JOURNAL_MAX 32

typedef struct journal {
    size_t count;            /* ever added */
    bool has_plain_copies;   /* so a ciphered message is likely to be read in a moment */
    uint32_t ciphered_frame; /* of such a message from the network, until then */
    journal_entry_t *entries[JOURNAL_MAX];
} journal_t;

/* The entries are those from this index up to `count`. */
static inline size_t
journal_start(const journal_t *journal)
{
    return journal->count > JOURNAL_MAX ? journal->count - JOURNAL_MAX : 0;
}

static inline journal_entry_t *
journal_at(const journal_t *journal, size_t index)
{
    return journal->entries[index % JOURNAL_MAX];
}

form_t journal_form(const glance_t *glance, bool in_rrc);

/* Adds a new event, and emits it. `glance` is NULL for one that is no NAS message. */
void journal_add(const correlator_t *correlator, journal_t *journal, subscriber_t *subscriber, link_t *link,
                 const event_t *event, const glance_t *glance, form_t form);

/* The entry that this PDU is a copy of, or NULL. */
journal_entry_t *journal_find(const capture_t *capture, const journal_t *journal, const glance_t *glance,
                              direction_t direction, form_t form);

/* The EMM message that has just carried this ESM message, which a modem logs once more by itself; or NULL. */
const journal_entry_t *journal_find_container(const capture_t *capture, const journal_t *journal,
                                              const glance_t *glance);

/* Adds what the copy tells to the entry, and emits it. */
void journal_merge(sink_t *sink, journal_t *journal, journal_entry_t *entry, const event_t *copy,
                   const glance_t *glance, form_t form);

/* After a handover a modem may log its TAU Request before the new cell. With no RRC to tell, this mends the request. */
void journal_relocate(const correlator_t *correlator, journal_t *journal, tai_t tai, uint32_t cell);

#endif
