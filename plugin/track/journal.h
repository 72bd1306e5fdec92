/* Puts together the copies of a message in a device's log.
 *
 * A modem logs a message in plain, and again inside RRC with its header and often ciphered. One copy gives the content,
 * the other the protection and the cell. The journal keeps the last few events with the UE's context before each, so
 * that when a copy tells more, the UE is wound back and taken through them again. The results of the earlier
 * copies are then brought up to date, which a second pass shows.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_TRACK_JOURNAL_H
#define EMM_TAU_TRACK_JOURNAL_H

#include "track/intake.h"
#include "track/step.h"

/* The ways in which a log can hold one message, from the farthest from the air to the nearest. */
typedef enum {
    FORM_BARE = 1,
    FORM_WITH_HEADER = 2,
    FORM_IN_RRC = 4
} form_t;

#define COPIES_MAX 6
#define OPENING_MAX 128

/* What a copy is recognised by. */
typedef struct {
    uint64_t pdu_print;
    size_t length;                /* of the body, with any padding */
    size_t least_length;          /* without */
    bool is_plain;                /* neither ciphered nor blank */
    uint8_t opening[OPENING_MAX]; /* the body's first octets */
} likeness_t;

typedef struct {
    subscriber_t *ue;
    uint32_t steps; /* the UE's, before it */
    ue_t before;
    event_t event;
    memo_t memo;
    result_t *result;             /* of the copy that counts */
    result_t *copies[COPIES_MAX]; /* the results of all its copies, up to the first NULL */
    unsigned forms;               /* 0 for an event that is no NAS message */
    likeness_t likeness;
    bool is_settled; /* `ue` was a guess, and its results have since been given to the right one */
} journal_entry_t;

#define JOURNAL_MAX 32

typedef struct {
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

/* Shows on every copy of the entry what `ue` holds, having just been taken through it. */
void journal_show(analysis_t *analysis, const journal_t *journal, const journal_entry_t *entry, subscriber_t *ue);

/* Takes the UE through a new event. `glance` is NULL for one that is no NAS message. */
void journal_add(analysis_t *analysis, journal_t *journal, subscriber_t *ue, link_t *link, const event_t *event,
                 const glance_t *glance, form_t form);

/* The entry that this PDU is a copy of, or NULL. */
journal_entry_t *journal_find(const analysis_t *analysis, journal_t *journal, const glance_t *glance,
                              direction_t direction, form_t form);

/* Adds what the copy tells to the entry, and gives it its result. */
void journal_merge(analysis_t *analysis, journal_t *journal, journal_entry_t *entry, const event_t *copy,
                   const glance_t *glance, form_t form);

#endif
