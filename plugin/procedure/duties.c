/* Did the UE do it?
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "procedure/duties.h"

#define DUTIES_MAX 4

void
duties_open(answer_t *answer, arena_t *arena)
{
    action_set_t visible = answer->reaction.actions & ACTIONS_VISIBLE;
    duty_t duties[DUTIES_MAX];
    uint8_t count = 0;

    for (action_t action = 0; visible && count < DUTIES_MAX; action++, visible >>= 1) {
        if (visible & 1)
            duties[count++] = (duty_t){.action = action};
    }
    answer->duty_count = count;
    answer->duties = count ? memcpy(arena_take(arena, count * sizeof(duty_t)), duties, count * sizeof(duty_t)) : NULL;
}

const duty_t *
duties_find(const answer_t *answer, action_t action)
{
    for (size_t i = 0; i < answer->duty_count; i++) {
        if (answer->duties[i].action == action)
            return &answer->duties[i];
    }
    return NULL;
}

static void
settle(answer_t *answer, action_set_t actions, duty_outcome_t outcome, uint32_t frame)
{
    for (size_t i = 0; i < answer->duty_count; i++) {
        duty_t *duty = &answer->duties[i];

        if (actions & BIT(duty->action) && duty->outcome < outcome) {
            duty->outcome = outcome;
            duty->frame = frame;
        }
    }
}

void
duties_break(answer_t *answer, action_set_t actions, bool is_proven, uint32_t frame)
{
    settle(answer, actions, is_proven ? DUTY_BROKEN : DUTY_SEEMS_BROKEN, frame);
}

static action_set_t
waits_kept(const step_t *step, const answer_t *answer)
{
    const struct {
        timer_id_t timer;
        action_set_t actions;
    } waits[] = {{T3346, DO(START_T3346)},
                 {T3402, DO(START_T3402) | DO(RETRY)},
                 {T3411, DO(RETRY)},
                 {T3442, DO(START_T3442)},
                 {T3448, DO(START_T3448)}};
    action_set_t kept = 0;

    for (size_t i = 0; i < G_N_ELEMENTS(waits); i++) {
        const ue_timer_t *timer = ue_timer(step->ue, waits[i].timer);

        if (timer->origin == answer && !timer_surely_runs(timer, step->event->time, step->settings))
            kept |= waits[i].actions;
    }
    return kept;
}

static action_set_t
kept_by_request(const step_t *step, const answer_t *answer)
{
    const nas_message_t *nas = &step->event->nas;
    tai_t tai = step->event->connection.tai;
    action_set_t kept = waits_kept(step, answer);

    if (nas->type == NAS_ATTACH_REQUEST)
        kept |= DO(ATTACH);
    if (nas->type == NAS_TAU_REQUEST &&
        !timer_surely_runs(ue_timer(step->ue, T3346), step->event->time, step->settings))
        kept |= DO(TAU) | (nas->subtype == UPDATE_COMBINED_IMSI_ATTACH ? DO(TAU_IMSI_ATTACH) : 0);
    if (nas_has(nas, IE_IDENTITY) && !guti_matches(nas->guti, answer->guti))
        kept |= DO(DELETE_IDENTITIES);
    if (nas_has(nas, IE_IDENTITY) && !nas_is_combined(nas) && nas->subtype != UPDATE_PERIODIC)
        kept |= DO(NO_COMBINED);
    if (tai_same(tai, answer->tai) == TRI_NO)
        kept |= DO(FORBID_TA_ROAMING) | DO(FORBID_TA_REGIONAL);
    if (tai.plmn && answer->tai.plmn && tai.plmn != answer->tai.plmn)
        kept |= DO(FORBID_PLMN) | DO(FORBID_PLMN_GPRS);
    return kept;
}

void
duties_fulfil(const step_t *step)
{
    answer_t *answer = step->ue->history.last_answer;
    const event_t *event = step->event;
    action_set_t kept = 0;

    if (!answer || event->kind != EVENT_NAS || event->provisional || event->doubts & UNLESS(OTHER_UE))
        return;
    if (nas_is_request(event->nas.type))
        kept = kept_by_request(step, answer);
    else if (event->nas.type == NAS_TAU_COMPLETE || event->nas.type == NAS_ATTACH_COMPLETE)
        kept = DO(SEND_COMPLETE);
    else if (event->nas.type == NAS_DETACH_ACCEPT)
        kept = DO(SEND_DETACH_ACCEPT);
    settle(answer, kept, DUTY_DONE, event->frame);
}
