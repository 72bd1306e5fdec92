/* Where and how a UE may not register: its forbidden PLMNs and TAs, and an invalid USIM (TS 24.301 5.3.2, 5.3.3a,
 * 5.3.7b).
 *
 * A list of bans is never changed in place, so that the results of earlier frames can point to it.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_UE_RESTRICTIONS_H
#define EMM_TAU_UE_RESTRICTIONS_H

#include "arena.h"
#include "ue/records.h"

/* One entry of the four forbidden lists, or an invalid USIM. The place is that of `origin`. */
typedef struct {
    answer_t *origin;
    action_t action;
    usec_t lapses; /* with T3247, or 0 */
} ban_t;

typedef struct {
    size_t count;
    ban_t entries[];
} ban_list_t;

typedef struct {
    const ban_list_t *bans;
    answer_t *combined_barred_by;
    answer_t *eutra_disabled_by;
    interval_t unprotected_rejects; /* the first and the last of those that may have started T3247 */
    bool overflowed;                /* the last ban has pushed out the oldest */
} restrictions_t;

static inline bool
ban_is_on_ta(const ban_t *ban)
{
    return ban->action == ACTION_FORBID_TA_ROAMING || ban->action == ACTION_FORBID_TA_REGIONAL;
}

static inline bool
ban_is_on_plmn(const ban_t *ban)
{
    return ban->action == ACTION_FORBID_PLMN || ban->action == ACTION_FORBID_PLMN_GPRS;
}

/* `t3247_runs` is whether an earlier unprotected reject may have started that timer. */
void restrictions_ban(restrictions_t *restrictions, arena_t *arena, answer_t *origin, action_t action, bool t3247_runs);

/* 5.3.7b. In Release 13 any unprotected reject starts T3247, and one that runs is not restarted. */
void restrictions_note_unprotected(restrictions_t *restrictions, arena_t *arena, usec_t now);

/* `cause` is passed on to `is_lifted`. */
void restrictions_lift(restrictions_t *restrictions, arena_t *arena, bool (*is_lifted)(const ban_t *, const void *),
                       const void *cause);

bool restrictions_forbid_plmn(const restrictions_t *restrictions, plmn_t plmn);

#endif
