/* Tells apart the UEs of one device's log.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "correlate/log/sims.h"

#define BURST SECONDS(2) /* messages this close together continue one exchange */
#define T3417_VALUE SECONDS(5)

void
sims_touch(sims_t *sims, subscriber_t *subscriber)
{
    subscriber_t *previous = subscriber_resolve(sims->subscribers[0]);

    if (previous != subscriber) {
        sims->subscribers[1] = sims->is_one ? NULL : previous;
    } else if (subscriber_resolve(sims->subscribers[1]) == subscriber) {
        sims->subscribers[1] = NULL;
    }
    sims->subscribers[0] = subscriber;
    sims->count = sims->subscribers[1] ? 2 : 1;
}

/* The only UE for which `test` holds, or NULL. */
static subscriber_t *
only(const correlator_t *correlator, const sims_t *sims, const nas_message_t *nas,
     bool (*test)(const correlator_t *, const subscriber_t *, const nas_message_t *))
{
    bool first = sims->count > 0 && test(correlator, sims->subscribers[0], nas);
    bool second = sims->count > 1 && test(correlator, sims->subscribers[1], nas);

    return first == second ? NULL : sims->subscribers[second];
}

static bool
awaits_answer(const correlator_t *correlator, const subscriber_t *subscriber, const nas_message_t *nas)
{
    const procedure_t *pending = ue_pending(subscriber_ue(subscriber));
    const request_t *request = pending->request;
    usec_t longest = t3410_value(ue_mode(subscriber_ue(subscriber), &correlator->capture->settings)).earliest;

    (void)nas;
    return request && !pending->failed &&
           correlator->capture->time - request->time <= (nas_is_service_request(request->type) ? T3417_VALUE : longest);
}

static bool
has_same_mme(const correlator_t *correlator, const subscriber_t *subscriber, const nas_message_t *nas)
{
    guti_t held = subscriber_ue(subscriber)->identity.guti;

    (void)correlator;
    return nas->guti.plmn && held.plmn == nas->guti.plmn && held.mme_group == nas->guti.mme_group &&
           held.mme_code == nas->guti.mme_code;
}

static bool
has_same_plmn(const correlator_t *correlator, const subscriber_t *subscriber, const nas_message_t *nas)
{
    (void)correlator;
    return nas->guti.plmn && subscriber_ue(subscriber)->identity.guti.plmn == nas->guti.plmn;
}

static bool
has_same_ksi(const correlator_t *correlator, const subscriber_t *subscriber, const nas_message_t *nas)
{
    (void)correlator;
    return !nas_has(nas, IE_KSI) || !subscriber_ue(subscriber)->trace.has_ksi ||
           subscriber_ue(subscriber)->trace.ksi == nas->ksi;
}

/* It may have been given a GUTI in a message that we couldn't read or didn't get. */
static bool
may_hold_unknown_guti(const correlator_t *correlator, const subscriber_t *subscriber, const nas_message_t *nas)
{
    const ue_t *ue = subscriber_ue(subscriber);
    const request_t *request = ue_pending(ue)->request;

    if (nas->mapped_guti && subscriber->p_tmsi)
        return true;
    /* Its native GUTI in the system that it has moved to, where we haven't seen it */
    if (nas->system != ue->registration.system && !nas->from_5g && !nas->n1.from_eps &&
        !guti_is_set(ue->identity.other_guti))
        return true;
    if (request && !nas_is_service_request(request->type))
        return ue_pending(ue)->obscured || !awaits_answer(correlator, subscriber, nas);
    return !ue->identity.is_certain && !ue->identity.deleted_by;
}

static bool
may_be_unknown_imsi(const correlator_t *correlator, const subscriber_t *subscriber, const nas_message_t *nas)
{
    const ue_t *ue = subscriber_ue(subscriber);

    (void)correlator;
    (void)nas;
    return !subscriber->imsi && (!ue->identity.is_certain || ue->registration.state < STATE_REGISTERED_INITIATED);
}

/* A new SUCI tells nothing about its sender, except that it has no 5G-GUTI. */
static bool
may_lack_guti(const correlator_t *correlator G_GNUC_UNUSED, const subscriber_t *subscriber,
              const nas_message_t *nas G_GNUC_UNUSED)
{
    const ue_t *ue = subscriber_ue(subscriber);

    return !ue->identity.is_certain || ue->registration.system != SYSTEM_5GS ||
           ue->registration.state < STATE_REGISTERED_INITIATED;
}

/* An identity that no UE is known by: the other SIM's, or one that a known UE got unseen. */
static subscriber_t *
by_new_identity(const correlator_t *correlator, const sims_t *sims, const nas_message_t *nas, doubt_set_t *doubts)
{
    subscriber_t *subscriber = only(correlator, sims, nas,
                                    nas->n1.concealed ? may_lack_guti
                                    : nas->imsi       ? may_be_unknown_imsi
                                                      : may_hold_unknown_guti);

    if (!subscriber && sims->is_one && !(nas->imsi && sims->subscribers[0]->imsi))
        subscriber = sims->subscribers[0];
    if (subscriber && (nas->imsi || nas->n1.concealed)) {
        *doubts |= UNLESS(OTHER_USIM);
        return subscriber;
    }
    if (!subscriber && !nas->imsi && sims->count == SIMS_MAX) {
        subscriber = only(correlator, sims, nas, has_same_mme);
        subscriber = subscriber ? subscriber : only(correlator, sims, nas, awaits_answer);
        subscriber = subscriber ? subscriber : only(correlator, sims, nas, has_same_plmn);
        subscriber = subscriber ? subscriber : sims->subscribers[1];
    }
    if (!subscriber)
        return directory_add(correlator->directory);
    if (guti_is_set(subscriber_ue(subscriber)->identity.guti) || subscriber->imsi ||
        !has_same_ksi(correlator, subscriber, nas))
        correlator_conclude(correlator, subscriber, EVENT_LOST_TRACK);
    return subscriber;
}

/* The message could be either's: the other UE's state is unknown from here on, and so is this one's. With `likely`
 * as this UE there is enough to pair it with a request, though not to accuse. */
static subscriber_t *
guess(const correlator_t *correlator, const sims_t *sims, subscriber_t *subscriber, const subscriber_t *likely,
      doubt_set_t *doubts)
{
    for (size_t i = 0; i < sims->count; i++) {
        if (sims->subscribers[i] != subscriber)
            correlator_conclude(correlator, sims->subscribers[i], EVENT_MAYBE_ITS_OWN);
    }
    *doubts |= UNLESS(OTHER_UE) | (subscriber == likely ? 0 : UNLESS(PAIRING));
    return subscriber;
}

static subscriber_t *
of_two(const correlator_t *correlator, const sims_t *sims, const nas_message_t *nas, subscriber_t *connected,
       doubt_set_t *doubts)
{
    subscriber_t *last = sims->subscribers[0];
    bool is_complete = nas->type == NAS_TAU_COMPLETE || nas->type == NAS_ATTACH_COMPLETE;
    subscriber_t *waiting = only(correlator, sims, nas, awaits_answer);
    /* An MME assigns GUTIs of its own PLMN, and mostly with the same MME code as before. */
    subscriber_t *sure = only(correlator, sims, nas, has_same_plmn);
    subscriber_t *likely = only(correlator, sims, nas, has_same_mme);

    if (is_complete && answer_demands(subscriber_ue(last)->history.last_answer, DO(SEND_COMPLETE)) &&
        correlator->capture->time - subscriber_ue(last)->history.last_answer->time <= BURST)
        return last;
    if (is_complete)
        return guess(correlator, sims, last, NULL, doubts);
    /* The network's detach answers no request, and both SIMs may be connected. */
    if (nas->type == NAS_DETACH_REQUEST && subscriber_ue(last)->signalling.open &&
        subscriber_ue(sims->subscribers[1])->signalling.open)
        return guess(correlator, sims, waiting ? waiting : last, NULL, doubts);
    if (waiting)
        return ue_pending(subscriber_ue(waiting))->ambiguous ? guess(correlator, sims, waiting, likely, doubts)
                                                             : waiting;
    if (!awaits_answer(correlator, last, nas))
        return connected ? connected : guess(correlator, sims, last, NULL, doubts);

    return sure ? sure : guess(correlator, sims, likely ? likely : last, likely, doubts);
}

subscriber_t *
sims_owner(const correlator_t *correlator, sims_t *sims, const glance_t *glance, subscriber_t *connected, guti_t s_tmsi,
           doubt_set_t *doubts)
{
    const nas_message_t *nas = &glance->nas;
    bool names_itself = nas->direction == DIRECTION_UPLINK && nas->type != NAS_IDENTITY_RESPONSE &&
                        (nas->imsi || nas->guti.plmn || nas->n1.concealed);
    subscriber_t *subscriber =
        names_itself
            ? directory_by_message(correlator->directory, nas)
            : directory_by_guti(correlator->directory,
                                nas->direction == DIRECTION_UPLINK && guti_is_set(nas->guti) ? nas->guti : s_tmsi, 0);

    for (size_t i = 0; i < sims->count; i++)
        sims->subscribers[i] = subscriber_resolve(sims->subscribers[i]);
    if (subscriber)
        return subscriber;
    if (sims->count == 0)
        return directory_add(correlator->directory);
    if (names_itself)
        return by_new_identity(correlator, sims, nas, doubts);
    if (nas_is_service_request(nas->type) && !sims->is_one) {
        subscriber = only(correlator, sims, nas, has_same_ksi);
        return subscriber && !(guti_is_set(s_tmsi) && subscriber_ue(subscriber)->identity.is_certain)
                   ? subscriber
                   : guess(correlator, sims, sims->subscribers[0], NULL, doubts);
    }
    return sims->count == 1 ? sims->subscribers[0] : of_two(correlator, sims, nas, connected, doubts);
}
