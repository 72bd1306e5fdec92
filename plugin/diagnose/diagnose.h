/* Finds what went wrong for a subscriber, and why. It reads the UE, and changes nothing in it.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_DIAGNOSE_DIAGNOSE_H
#define EMM_TAU_DIAGNOSE_DIAGNOSE_H

#include "diagnose/diagnosis.h"

/* For each event, after the rules and before the UE takes it. A log's later copy of a message may come again. */
void diagnose(const look_t *look);

/* For each message of the core network, after its flow has taken it, and again for a request that is overdue. */
void diagnose_core(const look_t *look, const core_message_t *message, bool is_overdue);

/* The event is the first at or past the diagnosis' deadline. */
void diagnose_deadline(const look_t *look);

/* When something is next due, or 0. */
usec_t diagnosis_deadline(const diagnosis_t *diagnosis);

/* Two UEs have turned out to be one. `heir` goes on from where `other` is now. */
void diagnosis_merge(diagnosis_t *heir, diagnosis_t *other, arena_t *arena);

#endif
