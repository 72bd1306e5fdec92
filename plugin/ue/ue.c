/* The questions about a UE that span its parts.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "ue/ue.h"

void
ue_clear(ue_t *ue, arena_t *arena)
{
    while (ue->timers)
        timers_stop(&ue->timers, arena, ue->timers->id);
    while (ue->procedures)
        procedures_end(&ue->procedures, arena, ue->procedures);
    *ue = (ue_t){0};
}

void
ue_copy(ue_t *ue, const ue_t *original, arena_t *arena)
{
    procedure_t **last = &ue->procedures;

    ue_clear(ue, arena);
    *ue = *original;
    ue->timers = NULL;
    ue->procedures = NULL;
    for (const ue_timer_t *timer = original->timers; timer; timer = timer->next)
        timers_start(&ue->timers, arena, *timer);
    for (const procedure_t *procedure = original->procedures; procedure; procedure = procedure->next)
        last = &procedures_add(last, arena, *procedure)->next;
}

static const procedure_t *
or_none(const procedure_t *procedure)
{
    static const procedure_t none;

    return procedure ? procedure : &none;
}

const procedure_t *
ue_pending(const ue_t *ue)
{
    return or_none(procedures_pending(ue->procedures));
}

const procedure_t *
ue_accepted(const ue_t *ue)
{
    return or_none(procedures_accepted(ue->procedures));
}

request_t *
ue_detach(const ue_t *ue)
{
    return or_none(procedures_find(ue->procedures, PROCEDURE_DETACH, 0))->request;
}

usec_t
ue_next_deadline(const ue_t *ue)
{
    usec_t next = 0;

    for (const ue_timer_t *timer = ue->timers; timer; timer = timer->next) {
        if (timer->id >= TIMER_COUNT && (!next || timer_latest_end(timer) < next))
            next = timer_latest_end(timer);
    }
    return next;
}

tri_t
ue_supports(const ue_t *ue, uint32_t capabilities)
{
    const abilities_t *abilities = &ue->abilities;

    return abilities->capability_print ? tri((abilities->capability & capabilities) == capabilities) : TRI_UNKNOWN;
}

timer_mode_t
ue_mode(const ue_t *ue, const settings_t *settings)
{
    /* 5.5.3.2.2: every UE in NB-S1 mode announces control plane CIoT. */
    bool is_wideband = ue->radio.mode == MODE_UNKNOWN && ue_supports(ue, CAPABILITY_CP_CIOT) == TRI_NO;

    if (settings->mode != MODE_UNKNOWN)
        return settings->mode;
    if (is_wideband && ue->radio.on_satellite) /* 4.8.2 */
        return MODE_CE;
    if (is_wideband || ue->radio.mode == MODE_NORMAL)
        return ue_supports(ue, CAPABILITY_RESTRICT_EC) == TRI_YES ? MODE_CE : MODE_NORMAL;
    return ue->radio.mode;
}

usec_t
ue_t3402(const ue_t *ue, const settings_t *settings)
{
    usec_t given = SECONDS(ue->granted.t3402);

    if (ue->granted.knows_t3402)
        return given;
    return given > 0 ? MIN(given, settings->t3402) : settings->t3402;
}

usec_t
ue_t3412(const ue_t *ue, const settings_t *settings)
{
    if (ue->granted.knows_t3412)
        return SECONDS(ue->granted.t3412);
    return ue->registration.system == SYSTEM_5GS ? 0 : settings->t3412; /* the setting is that of the MME */
}

bool
ue_in_tau(const ue_t *ue)
{
    const procedure_t *pending = ue_pending(ue);

    return pending->request && pending->id == PROCEDURE_TAU && !pending->failed && !pending->obscured;
}
