/* The problems of PDN connections and bearers: refused, unanswered, or given with another IP version.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_DIAGNOSE_SESSIONS_H
#define EMM_TAU_DIAGNOSE_SESSIONS_H

#include "diagnose/diagnosis.h"

/* For every message that is, or carries, an ESM message. */
void diagnose_session(const look_t *look);

/* The event is at or past the deadline of a PDN request. */
void diagnose_session_deadlines(const look_t *look);

/* The PDN requests may have their answers, or need none any more. */
void drop_session_deadlines(const look_t *look);

/* The event is the base station's word that it could not set up a bearer. */
void diagnose_refused_bearer(const look_t *look);

/* The APN that the event's ESM message is about, or NULL. */
const char *session_apn(const look_t *look);

/* What the event's ESM cause says. */
reason_t session_reason(const look_t *look);

/* "IPv4v6 was asked for, and IPv4 given", or NULL if the event gives the PDN type that was asked for. */
const char *session_shortfall(const look_t *look);
const char *session_missing_version(const look_t *look);
const char *session_shortfall_check(const look_t *look);

/* After ESM cause #52 the UE may ask for the missing IP version apart. If it gets that, `problem` is withdrawn. */
void session_await_other_version(const look_t *look, problem_t *problem);

#define CHECK_SLICES "The SST and SD in the UE, the gNB, the AMF and the subscription"

/* "Slice 2 is not available in the current PLMN or SNPN" for each that the event rejects, or NULL. */
const char *rejected_slices_text(const look_t *look);

#endif
