/* The GUTI reallocation (TS 24.301 5.4.1).
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "procedure/accept.h"
#include "procedure/advance.h"
#include "procedure/answer.h"
#include "procedure/handlers.h"
#include "procedure/obey.h"
#include "procedure/timing.h"

static void
explain_command(step_t *step)
{
    answer_new(step)->reaction.clause = "TS 24.301 5.4.1.3";
    answer_add_assignments(step);
}

/* TS 24.501 5.4.4.3: the command also carries other settings, and may call for a registration. */
static void
apply_configuration(const step_t *step)
{
    ue_t *ue = step->ue;
    const nas_message_t *nas = &step->event->nas;

    if (nas_has(nas, IE_T3447)) {
        ue->granted.t3447 = 0; /* until the next Accept says what it is */
        timing_stop(step, T3447);
    }
    if (nas->n1.wants_registration) {
        ue->registration.tau_owed = true;
        timing_stop(step, T3411);
        timing_stop(step, T3402);
    }
    obey_assignments(step);
}

static void
apply_command(step_t *step)
{
    ue_t *ue = step->ue;

    if (step->event->system == SYSTEM_5GS) {
        apply_configuration(step);
        return;
    }
    if (ue_in_tau(ue)) { /* 5.5.3.2.6 g */
        history_ignore(&ue->history, IGNORE_GUTI_REALLOCATION, step->event->frame);
        ue->identity.is_certain = false;
        return;
    }
    ue->history.ignore = IGNORE_NOTHING;
    obey_assignments(step);
}

static void
apply_complete(step_t *step)
{
    const answer_t *origin = step->ue->identity.origin;

    if (origin && origin->type == NAS_GUTI_REALLOCATION_COMMAND)
        confirmation_apply(step, origin);
    else if (step->event->system != SYSTEM_5GS ||
             !procedures_find(step->ue->procedures, PROCEDURE_GUTI_REALLOCATION, 0))
        lose_track(step); /* it answers a command that we didn't see */
}

const handlers_t guti_reallocation_handlers = {
    [OCCASION_START] = {explain_command, apply_command},
    [OCCASION_ACCEPT] = {.apply = apply_complete},
};
