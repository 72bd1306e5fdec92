/* Puts together the copies of a message in a device's log.
 *
 * A modem logs a message in plain, and again inside RRC with its header and often ciphered. One copy gives the content,
 * the other the protection and the cell. The journal keeps the last few events with the UE's context before each, so
 * that when a copy tells more, the UE is wound back and taken through them again.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_TRACK_JOURNAL_H
#define EMM_TAU_TRACK_JOURNAL_H

#include "track/intake.h"
#include "track/step.h"

/* The ways in which a log can hold one message. */
typedef enum {
    FORM_BARE = 1,
    FORM_WITH_HEADER = 2,
    FORM_IN_RRC = 4
} form_t;

typedef struct {
    ue_t *ue;
    uint32_t steps; /* the UE's, before it */
    context_t before;
    event_t event;
    memo_t memo;
    result_t *result; /* of the copy that counts */
    unsigned forms;   /* 0 for an event that is no NAS message */
    uint64_t pdu_print;
    uint64_t body_print; /* without trailing zeros, which may be padding; 0 if it is ciphered */
    size_t least_length;
    size_t length;
} journal_entry_t;

#define JOURNAL_MAX 6

typedef struct {
    size_t count; /* ever added */
    journal_entry_t entries[JOURNAL_MAX];
} journal_t;

/* Takes the UE through a new event. `glance` is NULL for one that is no NAS message. */
void journal_add(analysis_t *analysis, journal_t *journal, ue_t *ue, link_t *link, const event_t *event,
                 const glance_t *glance, form_t form);

/* The entry that this PDU is a copy of, or NULL. */
journal_entry_t *journal_find(const analysis_t *analysis, journal_t *journal, const glance_t *glance,
                              direction_t direction, form_t form);

/* Adds what the copy tells to the entry, and gives it its result. */
void journal_merge(analysis_t *analysis, journal_t *journal, journal_entry_t *entry, const event_t *copy,
                   const glance_t *glance, form_t form);

#endif
