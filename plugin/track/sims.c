/* Tells apart the UEs of one device's log.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "track/sims.h"

#include "track/directory.h"
#include "track/step.h"

#define BURST SECONDS(2) /* messages this close together continue one exchange */
#define T3417_VALUE SECONDS(5)

void
sims_touch(sims_t *sims, subscriber_t *ue)
{
    subscriber_t *previous = directory_resolve(sims->ues[0]);

    if (previous != ue) {
        sims->ues[1] = previous;
    } else if (directory_resolve(sims->ues[1]) == ue) {
        sims->ues[1] = NULL;
    }
    sims->ues[0] = ue;
    sims->count = sims->ues[1] ? 2 : 1;
}

/* The only UE for which `test` holds, or NULL. */
static subscriber_t *
only(const analysis_t *analysis, const sims_t *sims, const nas_message_t *nas,
     bool (*test)(const analysis_t *, const subscriber_t *, const nas_message_t *))
{
    bool first = sims->count > 0 && test(analysis, sims->ues[0], nas);
    bool second = sims->count > 1 && test(analysis, sims->ues[1], nas);

    return first == second ? NULL : sims->ues[second];
}

static bool
awaits_answer(const analysis_t *analysis, const subscriber_t *ue, const nas_message_t *nas)
{
    const procedure_t *pending = ue_pending(&ue->context);
    const request_t *request = pending->request;
    usec_t longest = t3410_value(ue_mode(&ue->context, &analysis->settings)).earliest;

    (void)nas;
    return request && !pending->failed &&
           analysis->time - request->time <= (nas_is_service_request(request->type) ? T3417_VALUE : longest);
}

static bool
has_same_mme(const analysis_t *analysis, const subscriber_t *ue, const nas_message_t *nas)
{
    guti_t held = ue->context.identity.guti;

    (void)analysis;
    return nas->guti.plmn && held.plmn == nas->guti.plmn && held.mme_group == nas->guti.mme_group &&
           held.mme_code == nas->guti.mme_code;
}

static bool
has_same_plmn(const analysis_t *analysis, const subscriber_t *ue, const nas_message_t *nas)
{
    (void)analysis;
    return nas->guti.plmn && ue->context.identity.guti.plmn == nas->guti.plmn;
}

static bool
has_same_ksi(const analysis_t *analysis, const subscriber_t *ue, const nas_message_t *nas)
{
    (void)analysis;
    return !ue->context.trace.has_ksi || ue->context.trace.ksi == nas->ksi;
}

/* It may have been given a GUTI in a message that we couldn't read or didn't get. */
static bool
may_hold_unknown_guti(const analysis_t *analysis, const subscriber_t *ue, const nas_message_t *nas)
{
    const ue_t *context = &ue->context;
    const request_t *request = ue_pending(context)->request;

    if (nas->mapped_guti && ue->p_tmsi)
        return true;
    if (request && !nas_is_service_request(request->type))
        return ue_pending(context)->obscured || !awaits_answer(analysis, ue, nas);
    return !context->identity.is_certain && !context->identity.deleted_by;
}

static bool
may_be_unknown_imsi(const analysis_t *analysis, const subscriber_t *ue, const nas_message_t *nas)
{
    const ue_t *context = &ue->context;

    (void)analysis;
    (void)nas;
    return !ue->imsi && (!context->identity.is_certain || context->registration.state < STATE_REGISTERED_INITIATED);
}

/* An identity that no UE is known by: the other SIM's, or one that a known UE got unseen. */
static subscriber_t *
by_new_identity(analysis_t *analysis, const sims_t *sims, const nas_message_t *nas, doubt_set_t *doubts)
{
    subscriber_t *ue = only(analysis, sims, nas, nas->imsi ? may_be_unknown_imsi : may_hold_unknown_guti);

    if (ue && nas->imsi) {
        *doubts |= UNLESS(OTHER_USIM);
        return ue;
    }
    if (!ue && !nas->imsi && sims->count == SIMS_MAX) {
        ue = only(analysis, sims, nas, has_same_mme);
        ue = ue ? ue : only(analysis, sims, nas, awaits_answer);
        ue = ue ? ue : only(analysis, sims, nas, has_same_plmn);
        ue = ue ? ue : sims->ues[1];
    }
    if (!ue)
        return directory_add(analysis);
    if (guti_is_set(ue->context.identity.guti) || ue->imsi || !has_same_ksi(analysis, ue, nas))
        step_lose_track(analysis, ue);
    return ue;
}

/* The message could be either's: the other UE's state is unknown from here on, and so is this one's. With `likely`
 * as this UE there is enough to pair it with a request, though not to accuse. */
static subscriber_t *
guess(analysis_t *analysis, const sims_t *sims, subscriber_t *ue, const subscriber_t *likely, doubt_set_t *doubts)
{
    for (size_t i = 0; i < sims->count; i++) {
        if (sims->ues[i] != ue) {
            procedure_t *pending = procedures_pending(sims->ues[i]->context.procedures);

            step_lose_track(analysis, sims->ues[i]);
            if (pending)
                pending->ambiguous = true;
            sims->ues[i]->steps++;
        }
    }
    *doubts |= UNLESS(OTHER_UE) | (ue == likely ? 0 : UNLESS(PAIRING));
    return ue;
}

static subscriber_t *
of_two(analysis_t *analysis, const sims_t *sims, const nas_message_t *nas, subscriber_t *connected, doubt_set_t *doubts)
{
    subscriber_t *last = sims->ues[0];
    bool is_complete = nas->type == NAS_TAU_COMPLETE || nas->type == NAS_ATTACH_COMPLETE;
    subscriber_t *waiting = only(analysis, sims, nas, awaits_answer);
    /* An MME assigns GUTIs of its own PLMN, and mostly with the same MME code as before. */
    subscriber_t *sure = only(analysis, sims, nas, has_same_plmn);
    subscriber_t *likely = only(analysis, sims, nas, has_same_mme);

    if (is_complete && answer_demands(last->context.history.last_answer, DO(SEND_COMPLETE)) &&
        analysis->time - last->context.history.last_answer->time <= BURST)
        return last;
    if (is_complete)
        return guess(analysis, sims, last, NULL, doubts);
    if (waiting)
        return ue_pending(&waiting->context)->ambiguous ? guess(analysis, sims, waiting, likely, doubts) : waiting;
    if (!awaits_answer(analysis, last, nas))
        return connected ? connected : guess(analysis, sims, last, NULL, doubts);

    return sure ? sure : guess(analysis, sims, likely ? likely : last, likely, doubts);
}

subscriber_t *
sims_owner(analysis_t *analysis, sims_t *sims, const glance_t *glance, subscriber_t *connected, guti_t s_tmsi,
           doubt_set_t *doubts)
{
    const nas_message_t *nas = &glance->nas;
    bool names_itself =
        nas->direction == DIRECTION_UPLINK && nas->type != NAS_IDENTITY_RESPONSE && (nas->imsi || nas->guti.plmn);
    subscriber_t *ue = names_itself ? directory_by_message(analysis, nas) : directory_by_guti(analysis, s_tmsi, 0);

    for (size_t i = 0; i < sims->count; i++)
        sims->ues[i] = directory_resolve(sims->ues[i]);
    if (ue)
        return ue;
    if (sims->count == 0)
        return directory_add(analysis);
    if (names_itself)
        return by_new_identity(analysis, sims, nas, doubts);
    if (nas_is_service_request(nas->type)) {
        ue = only(analysis, sims, nas, has_same_ksi);
        return ue && !(guti_is_set(s_tmsi) && ue->context.identity.is_certain)
                   ? ue
                   : guess(analysis, sims, sims->ues[0], NULL, doubts);
    }
    return sims->count == 1 ? sims->ues[0] : of_two(analysis, sims, nas, connected, doubts);
}
