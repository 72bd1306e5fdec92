/* Makes the record of a network's message, with what it obliges this UE to do.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "procedure/answer.h"

#include <string.h>

#include "procedure/circumstances.h"

answer_t *
answer_new(step_t *step)
{
    const event_t *event = step->event;
    const ue_t *ue = step->ue;
    answer_t *answer = step->answer ? step->answer : arena_new(step->arena, answer_t);

    *answer = (answer_t){
        .name = event->name,
        .request = step->request,
        .doubts = event->doubts | step->binding.doubts,
        .may_be_stray = step->binding.may_be_stray,
        .left_tai_list = tai_list_holds(ue->registration.tai_list, event->connection.tai) == TRI_NO,
        .time = answer->frame ? answer->time : event->time,
        .frame = answer->frame ? answer->frame : event->frame,
        .connection = event->connection.id,
        .tai = event->connection.tai,
        .guti = ue->identity.guti,
        .t3402 = ue->granted.knows_t3402 ? ue->granted.t3402 : -1,
        .type = event->nas.type,
        .cause_number = event->nas.cause,
        .protection = event->protection,
        .unciphered = event->header == HEADER_PROTECTED && event->vantage != VANTAGE_NAS,
        /* A modem logs a message before it checks the MAC. */
        .surely_heard =
            vantage_is_log(event->vantage) &&
            (event->kind != EVENT_NAS || event->security.mac == MAC_GOOD || event->protection == PROTECTION_NONE),
    };
    if (event->system == SYSTEM_5GS)
        answer->tai.system = SYSTEM_5GS; /* even if the area is unknown */
    step->answer = answer;
    return answer;
}

void
answer_react(const step_t *step, refusal_t refusal, const cause_t *cause)
{
    answer_t *answer = step->answer;
    circumstances_t circumstances = circumstances_of(step, refusal, cause);

    answer->condition_met = circumstances.condition_met;
    answer->reaction = reaction_to(cause, &circumstances);
    if (circumstances.condition_met == TRI_UNKNOWN)
        answer->doubts |= UNLESS(CONTEXT);
    if (step->event->protection != PROTECTION_INTEGRITY &&
        (cause->number == CAUSE_REDIRECTION_TO_5GCN || answer_demands(answer, DO(AVOID_SLICES))))
        answer->doubts |= UNLESS(NOT_HEARD);
    /* The cause may be newer than the UE, which then takes it as an abnormal case. */
    if (cause->number > CAUSE_CSG_NOT_AUTHORIZED && cause->rel8 && !answer_demands(answer, DO(ATTACH)))
        answer->doubts |= UNLESS(OTHER_RELEASE);
}

void
answer_add_assignments(const step_t *step)
{
    const nas_message_t *nas = &step->event->nas;
    answer_t *answer = step->answer;

    if (nas_has(nas, IE_IDENTITY)) {
        answer->guti = nas->guti;
        answer->reaction.actions |= DO(STORE_GUTI);
    }
    if (nas_has(nas, IE_TAI_LIST)) {
        size_t size = sizeof(tai_list_t) + nas->tai_count * sizeof(tai_t);
        tai_list_t *list = arena_take(step->arena, size);

        list->count = nas->tai_count;
        memcpy(list->tais, nas->tai_list, nas->tai_count * sizeof(tai_t));
        answer->tai_list = arena_share(step->arena, list, size);
        answer->reaction.actions |= DO(STORE_TAI_LIST);
    }
    if (nas_has(nas, IE_EQUIVALENT_PLMNS)) {
        size_t size = sizeof(plmn_list_t) + (nas->plmn_count + 1u) * sizeof(plmn_t);
        plmn_list_t *list = arena_take(step->arena, size);

        /* 5.5.3.2.4: the UE adds the PLMN that sent the list. */
        memcpy(list->plmns, nas->equivalent_plmns, nas->plmn_count * sizeof(plmn_t));
        list->plmns[nas->plmn_count] = answer->tai.plmn ? answer->tai.plmn : answer->guti.plmn;
        list->count = nas->plmn_count + 1u;
        answer->eplmns = arena_share(step->arena, list, size);
        answer->reaction.actions |= DO(STORE_EPLMNS);
    }
}

void
answer_add_cp_backoff(const step_t *step)
{
    answer_t *answer = step->answer;

    answer->cp_backoff = nas_timer(&step->event->nas, IE_T3448);
    if (answer->cp_backoff > 0 && ue_supports(step->ue, CAPABILITY_CP_BACKOFF) != TRI_NO)
        answer->reaction.actions |= DO(START_T3448);
}
