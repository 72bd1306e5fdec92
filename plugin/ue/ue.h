/* What one UE holds, as far as the capture shows it, in small parts. Only the procedures change it.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_UE_UE_H
#define EMM_TAU_UE_UE_H

#include "ue/connection.h"
#include "ue/history.h"
#include "ue/identity.h"
#include "ue/procedures.h"
#include "ue/registration.h"
#include "ue/restrictions.h"
#include "ue/security.h"
#include "ue/timers.h"
#include "ue/trace.h"

/* What the UE has said that it can do. */
typedef struct {
    uint32_t capability;
    uint32_t capability_print; /* 0 if no capability was seen */
    uint16_t drx;
    bool has_drx;
    uint8_t knows_release_10; /* tri_t: or a later one */
    uint8_t has_n26;          /* tri_t: its AMF, by what it last told the UE */
    bool registers_once;      /* it is known to be in single-registration mode */
} abilities_t;

/* Its bearers, each as BIT(EPS bearer identity), and its emergency session. */
typedef struct {
    const apn_list_t *apns;
    uint16_t bearers;
    uint16_t pending; /* the UE has yet to answer their activation or deactivation */
    bool settled;     /* the last connection ended in an orderly release, which cuts no ESM procedure short unseen */
    bool in_step;     /* so did all since the attach or TAU that last brought the UE and the MME into step */
    bool knows_bearers;
    bool emergency_call; /* the last connection was for an emergency */
    bool emergency_pdn;
    uint8_t emergency_transaction;
    uint8_t emergency_bearer;
} sessions_t;

/* Zeroed, it knows nothing. */
typedef struct {
    identity_t identity;
    registration_t registration;
    granted_t granted;
    restrictions_t restrictions;
    history_t history;
    trace_t trace;
    radio_state_t radio;
    signalling_t signalling;
    abilities_t abilities;
    sessions_t sessions;
    security_state_t security;
    ue_timer_t *timers;
    procedure_t *procedures;
} ue_t;

/* Makes `ue` a copy of `original`, with timers and procedures of its own. */
void ue_copy(ue_t *ue, const ue_t *original, arena_t *arena);

/* Frees its timers and procedures, and zeroes it. */
void ue_clear(ue_t *ue, arena_t *arena);

/* These three are never NULL: what isn't running reads as zero. */
const procedure_t *ue_pending(const ue_t *ue);
const procedure_t *ue_accepted(const ue_t *ue);

static inline const ue_timer_t *
ue_timer(const ue_t *ue, timer_id_t id)
{
    return timers_find(ue->timers, id);
}

static inline bool
ue_awaits(const ue_t *ue, timer_id_t wait)
{
    return ue_timer(ue, wait)->frame != 0;
}

/* The UE's own Detach Request while that runs, or NULL. */
request_t *ue_detach(const ue_t *ue);

/* When the first of its waits expires, or 0. */
usec_t ue_next_deadline(const ue_t *ue);

timer_mode_t ue_mode(const ue_t *ue, const settings_t *settings);

/* Whether the UE has all of these CAPABILITY_ bits. */
tri_t ue_supports(const ue_t *ue, uint32_t capabilities);

usec_t ue_t3402(const ue_t *ue, const settings_t *settings);

/* 0 if it is unknown or deactivated. */
usec_t ue_t3412(const ue_t *ue, const settings_t *settings);

/* A TAU is under way, as far as the UE knows. */
bool ue_in_tau(const ue_t *ue);

/* An attach starts afresh, so it says for itself whether it is for an emergency. */
static inline bool
ue_in_emergency(const ue_t *ue, const event_t *event)
{
    return event_is_emergency(event) ||
           (!event_is(event, NAS_ATTACH_REQUEST) && (ue->sessions.emergency_pdn || ue->sessions.emergency_call));
}

/* The event is on a connection that the UE has left for a newer one. */
static inline bool
ue_has_left(const ue_t *ue, const event_t *event)
{
    return event->connection.id && event->connection.id < ue->signalling.id;
}

static inline doubt_set_t
ue_doubts_since(const ue_t *ue, uint32_t frame)
{
    return trace_doubts_since(&ue->trace, frame);
}

#endif
