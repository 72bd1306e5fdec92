/* The UE's forbidden PLMNs and TAs, and an invalid USIM (TS 24.301 5.3.2, 5.3.3a, 5.3.7b).
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "model/procedures.h"

#include <string.h>

static ban_list_t *
new_list(const step_t *step, size_t room)
{
    return arena_take(step->arena, sizeof(ban_list_t) + room * sizeof(ban_t));
}

static bool
same_entry(const ban_t *a, const ban_t *b)
{
    return a->action == b->action && tai_equal(a->origin->tai, b->origin->tai);
}

static bool
is_on_a_ta(const ban_t *ban)
{
    return ban->action == ACTION_FORBID_TA_ROAMING || ban->action == ACTION_FORBID_TA_REGIONAL;
}

static usec_t
earliest_t3247_expiry(const context_t *context)
{
    return context->unprotected_rejects.earliest + T3247_RANGE.earliest;
}

/* The expiry of T3247 may empty both lists of TAs, as older releases have it, whatever put a TA there. */
void
bans_expose_to_t3247(step_t *step)
{
    const ban_list_t *old = step->context->bans;
    ban_list_t *list = NULL;

    for (size_t i = 0; old && i < old->count; i++) {
        if (old->entries[i].lapses || !is_on_a_ta(&old->entries[i]))
            continue;
        if (!list)
            list = memcpy(new_list(step, old->count), old, sizeof *old + old->count * sizeof(ban_t));
        list->entries[i].lapses = earliest_t3247_expiry(step->context);
        step->context->bans = list;
    }
}

void
bans_add(step_t *step, action_t action)
{
    context_t *context = step->context;
    const ban_list_t *old = context->bans;
    size_t count = old ? old->count : 0;

    ban_t ban = {.origin = step->answer, .action = action};

    if (!step->answer->tai.plmn && action != ACTION_USIM_INVALID)
        return; /* we could never tell that the UE is back */
    if (step->answer->protection != PROTECTION_INTEGRITY ||
        (is_on_a_ta(&ban) && timer_may_run(&context->timers[T3247], step->event->time)))
        ban.lapses = earliest_t3247_expiry(context);

    ban_list_t *list = new_list(step, MIN(count + 1, BANS_MAX));

    /* Newest first, so that the oldest drops out. */
    list->entries[list->count++] = ban;
    for (size_t i = 0; i < count; i++) {
        if (same_entry(&old->entries[i], &ban))
            continue;
        if (list->count < BANS_MAX)
            list->entries[list->count++] = old->entries[i];
        else
            context->bans_overflowed = true;
    }
    context->bans = list;
}

bool
bans_hold_plmn(const context_t *context, plmn_t plmn)
{
    for (size_t i = 0; context->bans && i < context->bans->count; i++) {
        const ban_t *ban = &context->bans->entries[i];

        if ((ban->action == ACTION_FORBID_PLMN || ban->action == ACTION_FORBID_PLMN_GPRS) &&
            ban->origin->tai.plmn == plmn)
            return true;
    }
    return false;
}

void
bans_remove(step_t *step, bool (*is_lifted)(const step_t *, const ban_t *))
{
    const ban_list_t *old = step->context->bans;
    size_t kept = 0;

    for (size_t i = 0; old && i < old->count; i++)
        kept += !is_lifted(step, &old->entries[i]);
    if (!old || kept == old->count)
        return;

    ban_list_t *list = kept ? new_list(step, kept) : NULL;

    for (size_t i = 0; list && i < old->count; i++) {
        if (!is_lifted(step, &old->entries[i]))
            list->entries[list->count++] = old->entries[i];
    }
    step->context->bans = list;
}
