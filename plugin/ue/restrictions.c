/* A UE's forbidden PLMNs and TAs, and an invalid USIM.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "ue/restrictions.h"

#include <string.h>

#include "ue/settings.h"

static ban_list_t *
new_list(arena_t *arena, size_t room)
{
    return arena_take(arena, sizeof(ban_list_t) + room * sizeof(ban_t));
}

static usec_t
earliest_t3247_expiry(const restrictions_t *restrictions)
{
    return restrictions->unprotected_rejects.earliest + T3247_RANGE.earliest;
}

void
restrictions_note_unprotected(restrictions_t *restrictions, arena_t *arena, usec_t now)
{
    interval_t *rejects = &restrictions->unprotected_rejects;
    const ban_list_t *old = restrictions->bans;
    ban_list_t *list = NULL;

    if (!rejects->latest || now - rejects->latest >= T3247_RANGE.latest)
        rejects->earliest = now;
    rejects->latest = now;

    /* The expiry of T3247 may empty both lists of TAs, as older releases have it, whatever put a TA there. */
    for (size_t i = 0; old && i < old->count; i++) {
        if (old->entries[i].lapses || !ban_is_on_ta(&old->entries[i]))
            continue;
        if (!list)
            list = memcpy(new_list(arena, old->count), old, sizeof *old + old->count * sizeof(ban_t));
        list->entries[i].lapses = earliest_t3247_expiry(restrictions);
        restrictions->bans = list;
    }
}

void
restrictions_ban(restrictions_t *restrictions, arena_t *arena, answer_t *origin, action_t action, bool t3247_runs)
{
    const ban_list_t *old = restrictions->bans;
    size_t count = old ? old->count : 0;
    ban_t ban = {.origin = origin, .action = action};

    if (!origin->tai.plmn && action != ACTION_USIM_INVALID)
        return; /* we could never tell that the UE is back */
    if (origin->protection != PROTECTION_INTEGRITY || (ban_is_on_ta(&ban) && t3247_runs))
        ban.lapses = earliest_t3247_expiry(restrictions);

    ban_list_t *list = new_list(arena, MIN(count + 1, BANS_MAX));

    /* Newest first, so that the oldest drops out. */
    list->entries[list->count++] = ban;
    for (size_t i = 0; i < count; i++) {
        if (old->entries[i].action == action && tai_equal(old->entries[i].origin->tai, origin->tai))
            continue;
        if (list->count < BANS_MAX)
            list->entries[list->count++] = old->entries[i];
        else
            restrictions->overflowed = true;
    }
    restrictions->bans = list;
}

void
restrictions_lift(restrictions_t *restrictions, arena_t *arena, bool (*is_lifted)(const ban_t *, const void *),
                  const void *cause)
{
    const ban_list_t *old = restrictions->bans;
    size_t kept = 0;

    for (size_t i = 0; old && i < old->count; i++)
        kept += !is_lifted(&old->entries[i], cause);
    if (!old || kept == old->count)
        return;

    ban_list_t *list = kept ? new_list(arena, kept) : NULL;

    for (size_t i = 0; list && i < old->count; i++) {
        if (!is_lifted(&old->entries[i], cause))
            list->entries[list->count++] = old->entries[i];
    }
    restrictions->bans = list;
}

bool
restrictions_forbid_plmn(const restrictions_t *restrictions, plmn_t plmn)
{
    const ban_list_t *bans = restrictions->bans;

    for (size_t i = 0; bans && i < bans->count; i++) {
        if (ban_is_on_plmn(&bans->entries[i]) && bans->entries[i].origin->tai.plmn == plmn)
            return true;
    }
    return false;
}
