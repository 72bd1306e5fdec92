/* The problem "unanswered": a request got no answer, or was released without one.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_DIAGNOSE_UNANSWERED_H
#define EMM_TAU_DIAGNOSE_UNANSWERED_H

#include "diagnose/diagnosis.h"

/* The event is a request. It ends the wait for the last one, and begins a new exchange. */
void watch_request(const look_t *look);

/* The event is a NAS message inside the exchange. */
void follow_exchange(const look_t *look);

/* The event is S1AP's word that a message was not delivered, or not understood. */
void note_setback(const look_t *look);

/* The request has its answer, or may have had it. */
void settle_request(const look_t *look);

/* The event ends the wait for an answer: a release, a reset, a new request or the deadline. */
void give_up_request(const look_t *look);

/* The event is a release message. */
void watch_release(const look_t *look);

/* The event is at or past the deadline of the base station's release request. */
void give_up_release(const look_t *look);

#endif
