/* Finds a UE by its identities.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "track/directory.h"

#include "track/step.h"

#include "track/links.h"

#define HOLDERS_MAX 64 /* UEs with one M-TMSI, in different pools */
#define T3412_DEFAULT MINUTES(54)

/* The UEs that have had one M-TMSI, newest first. Whether they still do is read from their contexts. */
typedef struct holder {
    struct holder *next;
    subscriber_t *ue;
} holder_t;

subscriber_t *
directory_add(analysis_t *analysis)
{
    subscriber_t *ue = arena_new(&analysis->arena, subscriber_t);

    ue->number = ++analysis->ue_count;
    return ue;
}

subscriber_t *
directory_resolve(subscriber_t *ue)
{
    while (ue && ue->merged_into)
        ue = ue->merged_into;
    return ue;
}

subscriber_t *
directory_by_imsi(analysis_t *analysis, imsi_t imsi)
{
    return imsi ? wmem_map_lookup(analysis->ue_by_imsi, &imsi) : NULL;
}

static holder_t *
holders_of(analysis_t *analysis, guti_t guti)
{
    return guti_is_set(guti) ? wmem_map_lookup(analysis->ue_by_m_tmsi, GUINT_TO_POINTER(guti.m_tmsi)) : NULL;
}

static bool
holds(const subscriber_t *ue, guti_t guti)
{
    const ue_t *context = &ue->context;

    return guti_matches(guti, context->identity.guti) || guti_matches(guti, context->identity.old_guti) ||
           guti_matches(guti, ue->mapped_guti) ||
           (context->identity.deleted_by && guti_matches(guti, context->identity.deleted_by->guti));
}

subscriber_t *
directory_by_guti(analysis_t *analysis, guti_t guti, uint64_t mme)
{
    subscriber_t *found = NULL;
    bool several = false;

    for (const holder_t *holder = holders_of(analysis, guti); holder; holder = holder->next) {
        subscriber_t *ue = directory_resolve(holder->ue);

        if (ue == found || !holds(ue, guti))
            continue;
        if (guti.plmn || (mme && ue->mme == mme))
            return ue;
        several |= found != NULL;
        found = ue;
    }
    return several ? NULL : found;
}

/* The MME may have given a replaced GUTI to somebody else, unseen. The security context tells. */
static subscriber_t *
by_own_guti(analysis_t *analysis, const nas_message_t *nas, guti_t guti)
{
    subscriber_t *ue = directory_by_guti(analysis, guti, 0);
    const ue_t *context = ue ? &ue->context : NULL;

    if (ue && context->identity.old_is_replaced && !guti_matches(guti, context->identity.guti) &&
        guti_matches(guti, context->identity.old_guti) && context->trace.has_ksi && context->trace.ksi != nas->ksi)
        return NULL;
    return ue;
}

subscriber_t *
directory_by_message(analysis_t *analysis, const nas_message_t *nas)
{
    subscriber_t *ue = directory_by_imsi(analysis, nas->imsi);

    if (!ue)
        ue = by_own_guti(analysis, nas, nas->additional_guti);
    return ue ? ue : by_own_guti(analysis, nas, nas->guti);
}

void
directory_file(analysis_t *analysis, subscriber_t *ue, guti_t guti)
{
    holder_t *first = holders_of(analysis, guti);
    holder_t *holder = NULL;
    holder_t **place = &first;

    if (!guti_is_set(guti) || (first && first->ue == ue))
        return;
    /* Moves the UE's own entry to the front, or else the oldest of a full list. */
    for (size_t count = 1; *place && !holder; count++) {
        if ((*place)->ue == ue || count == HOLDERS_MAX) {
            holder = *place;
            *place = holder->next;
        } else {
            place = &(*place)->next;
        }
    }
    if (!holder)
        holder = arena_new(&analysis->arena, holder_t);
    *holder = (holder_t){first, ue};
    wmem_map_insert(analysis->ue_by_m_tmsi, GUINT_TO_POINTER(guti.m_tmsi), holder);
}

/* What the core did for the IMSI belongs to the UE's request only if it began after that request. */
static void
adopt_flow(const subscriber_t *ue)
{
    if (ue->flow && !ue->flow->request && ue->last_request && ue->flow->frame > ue->last_request->frame) {
        ue->flow->request = ue->last_request;
        ue->flow->frame = ue->last_request->frame;
    }
}

/* `heir` goes on from where `ue` is now. */
static void
hand_over(analysis_t *analysis, subscriber_t *ue, subscriber_t *heir)
{
    ue_copy(&heir->context, &ue->context, &analysis->arena);
    heir->security = ue->security;
    heir->mapped_guti = ue->mapped_guti;
    heir->p_tmsi = ue->p_tmsi;
    heir->last_request = ue->last_request;
    heir->flow = ue->flow ? ue->flow : heir->flow;
    ue->flow = NULL;
    adopt_flow(heir);
    heir->link = ue->link;
    heir->vantage = ue->vantage;
    heir->mme = ue->mme;
    heir->steps++;
    directory_file(analysis, heir, heir->context.identity.guti);
    directory_file(analysis, heir, heir->mapped_guti);
    ue_clear(&ue->context, &analysis->arena);
    ue->mapped_guti = (guti_t){0};
    ue->steps++;
    link_set_deadline(NULL, &ue->deadline, 0);
}

subscriber_t *
directory_claim_imsi(analysis_t *analysis, subscriber_t *ue, imsi_t imsi)
{
    if (!imsi || ue->imsi == imsi)
        return ue;

    subscriber_t *owner = directory_by_imsi(analysis, imsi);

    if (!owner) {
        owner = ue->imsi ? directory_add(analysis) : ue;
        owner->imsi = imsi;
        wmem_map_insert(analysis->ue_by_imsi, &owner->imsi, owner);
    }
    if (owner == ue)
        return ue;
    if (!ue->imsi && (!ue->context.trace.frame || !owner->context.trace.frame)) {
        /* One of them is known only from the core network, so the other's context and number live on. */
        subscriber_t *heir = ue->context.trace.frame ? ue : owner;
        subscriber_t *other = heir == ue ? owner : ue;

        heir->imsi = imsi;
        if (other->flow && (!heir->flow || other->flow->last_time > heir->flow->last_time))
            heir->flow = other->flow;
        other->flow = NULL;
        adopt_flow(heir);
        heir->merged_from = other->number;
        other->merged_into = heir;
        wmem_map_insert(analysis->ue_by_imsi, &heir->imsi, heir);
        return heir;
    }
    hand_over(analysis, ue, owner);
    if (ue->imsi) {
        /* The GUTI led to the wrong subscriber, whose history doesn't bind this one. */
        step_lose_track(analysis, owner);

        procedure_t *pending = procedures_pending(owner->context.procedures);

        if (pending)
            pending->obscured = false;
    } else {
        ue->merged_into = owner;
        owner->merged_from = ue->number;
    }
    return owner;
}

subscriber_t *
directory_other_holder(analysis_t *analysis, const subscriber_t *ue, guti_t guti)
{
    for (const holder_t *holder = ue->imsi ? holders_of(analysis, guti) : NULL; holder; holder = holder->next) {
        const ue_t *other = &holder->ue->context;
        usec_t t3412 = ue_t3412(other, &analysis->settings);

        /* Without both IMSIs, the other could be this UE itself, under a number from before we lost track of it. */
        if (holder->ue != ue && holder->ue->imsi && other->identity.is_certain &&
            guti_matches(guti, other->identity.guti) && other->registration.state >= STATE_REGISTERED_NORMAL_SERVICE &&
            other->registration.state != STATE_DEREGISTERED_INITIATED &&
            other->trace.frame >= analysis->clock_break_frame &&
            analysis->time - other->trace.uplink_time < (t3412 ? t3412 : T3412_DEFAULT))
            return holder->ue;
    }
    return NULL;
}
