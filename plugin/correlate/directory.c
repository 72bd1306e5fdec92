/* Finds a subscriber by its identities.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "correlate/directory.h"

#define HOLDERS_MAX 64 /* UEs with one M-TMSI, in different pools */
#define T3412_DEFAULT MINUTES(54)

/* The UEs that have had one M-TMSI, newest first. Whether they still do is read from what they hold. */
typedef struct holder {
    struct holder *next;
    subscriber_t *subscriber;
} holder_t;

struct directory {
    capture_t *capture;
    sink_t *sink;
    wmem_map_t *by_imsi;
    GHashTable *by_m_tmsi;
    wmem_map_t *by_suci; /* a UE repeats its SUCI for a minute (TS 24.501 5.5.1.2.2) */
    uint32_t count;
    bool has_overflowed;
};

directory_t *
directory_new(capture_t *capture, sink_t *sink)
{
    wmem_allocator_t *memory = capture->memory;
    directory_t *directory = wmem_new(memory, directory_t);

    *directory = (directory_t){.capture = capture,
                               .sink = sink,
                               .by_imsi = wmem_map_new(memory, g_int64_hash, g_int64_equal),
                               .by_m_tmsi = g_hash_table_new(NULL, NULL),
                               .by_suci = wmem_map_new(memory, g_int64_hash, g_int64_equal)};
    return directory;
}

void
directory_free(directory_t *directory)
{
    g_hash_table_unref(directory->by_m_tmsi);
}

subscriber_t *
directory_add(directory_t *directory)
{
    subscriber_t *subscriber = directory->sink->new_subscriber(directory->sink);

    subscriber->number = ++directory->count;
    return subscriber;
}

uint32_t
directory_count(const directory_t *directory)
{
    return directory->count;
}

subscriber_t *
directory_by_imsi(const directory_t *directory, imsi_t imsi)
{
    return imsi ? wmem_map_lookup(directory->by_imsi, &imsi) : NULL;
}

static holder_t *
holders_of(const directory_t *directory, guti_t guti)
{
    return guti_is_set(guti) ? g_hash_table_lookup(directory->by_m_tmsi, GUINT_TO_POINTER(guti.m_tmsi)) : NULL;
}

static bool
holds(const subscriber_t *subscriber, guti_t guti)
{
    const ue_t *ue = subscriber_ue(subscriber);

    return guti_matches(guti, ue->identity.guti) || guti_matches(guti, ue->identity.old_guti) ||
           guti_matches(guti, subscriber->mapped_guti) || guti_matches(guti, ue->identity.other_guti) ||
           (ue->identity.deleted_by && guti_matches(guti, ue->identity.deleted_by->guti));
}

subscriber_t *
directory_by_guti(const directory_t *directory, guti_t guti, uint64_t mme)
{
    subscriber_t *found = NULL;
    bool several = false;

    for (const holder_t *holder = holders_of(directory, guti); holder; holder = holder->next) {
        subscriber_t *subscriber = subscriber_resolve(holder->subscriber);

        if (subscriber == found || !holds(subscriber, guti))
            continue;
        if (guti.plmn || (mme && subscriber->mme == mme))
            return subscriber;
        several |= found != NULL;
        found = subscriber;
    }
    return several ? NULL : found;
}

subscriber_t *
directory_by_gprs_id(const directory_t *directory, gprs_id_t id)
{
    subscriber_t *subscriber = directory_by_guti(directory, gprs_to_mapped_guti(id), 0);

    for (unsigned top_bits = 4; !subscriber && top_bits-- > 0;)
        subscriber = directory_by_guti(directory, gprs_to_native_guti(id, top_bits), 0);
    return subscriber;
}

/* The MME may have given a replaced GUTI to somebody else, unseen. The security context tells. */
static subscriber_t *
by_own_guti(const directory_t *directory, const nas_message_t *nas, guti_t guti)
{
    subscriber_t *subscriber = directory_by_guti(directory, guti, 0);
    const ue_t *ue = subscriber ? subscriber_ue(subscriber) : NULL;

    if (subscriber && ue->identity.old_is_replaced && !guti_matches(guti, ue->identity.guti) &&
        guti_matches(guti, ue->identity.old_guti) && ue->trace.has_ksi && ue->trace.ksi != nas->ksi)
        return NULL;
    return subscriber;
}

subscriber_t *
directory_by_message(const directory_t *directory, const nas_message_t *nas)
{
    subscriber_t *subscriber = directory_by_imsi(directory, nas->imsi);

    if (nas->n1.concealed)
        return subscriber_resolve(wmem_map_lookup(directory->by_suci, &nas->n1.concealed));
    if (!subscriber)
        subscriber = by_own_guti(directory, nas, nas->additional_guti);
    return subscriber ? subscriber : by_own_guti(directory, nas, nas->guti);
}

void
directory_file(directory_t *directory, subscriber_t *subscriber, guti_t guti)
{
    holder_t *first = holders_of(directory, guti);
    holder_t *holder = NULL;
    holder_t **place = &first;

    if (!guti_is_set(guti) || (first && first->subscriber == subscriber))
        return;
    /* Moves the UE's own entry to the front, or else the oldest of a full list. */
    for (size_t count = 1; *place && !holder; count++) {
        if ((*place)->subscriber == subscriber || count == HOLDERS_MAX) {
            holder = *place;
            *place = holder->next;
        } else {
            place = &(*place)->next;
        }
    }
    if (holder && holder->subscriber != subscriber &&
        subscriber_ue(holder->subscriber)->identity.guti.m_tmsi == guti.m_tmsi && !directory->has_overflowed) {
        directory->has_overflowed = true;
        EMIT(directory->sink, caveat,
             "more than 64 UEs have one M-TMSI, so the oldest count as new UEs when they return");
    }
    if (!holder)
        holder = arena_new(&directory->capture->arena, holder_t);
    *holder = (holder_t){first, subscriber};
    g_hash_table_insert(directory->by_m_tmsi, GUINT_TO_POINTER(guti.m_tmsi), holder);
}

void
directory_file_mapped(directory_t *directory, subscriber_t *subscriber, guti_t guti)
{
    if (!guti.plmn || directory_by_guti(directory, guti, 0) == subscriber)
        return;
    subscriber->mapped_guti = guti;
    directory_file(directory, subscriber, guti);
}

void
directory_file_suci(directory_t *directory, subscriber_t *subscriber, uint64_t print)
{
    if (!wmem_map_contains(directory->by_suci, &print))
        wmem_map_insert(directory->by_suci, wmem_memdup(directory->capture->memory, &print, sizeof print), subscriber);
}

/* `heir` goes on from where `subscriber` is now. */
static void
hand_over(directory_t *directory, subscriber_t *subscriber, subscriber_t *heir)
{
    EMIT(directory->sink, hand_over, subscriber, heir);
    heir->security = subscriber->security;
    heir->mapped_guti = subscriber->mapped_guti;
    heir->p_tmsi = subscriber->p_tmsi;
    heir->link = subscriber->link;
    heir->mme = subscriber->mme;
    directory_file(directory, heir, subscriber_ue(heir)->identity.guti);
    directory_file(directory, heir, subscriber_ue(heir)->identity.other_guti);
    directory_file(directory, heir, heir->mapped_guti);
    subscriber->mapped_guti = (guti_t){0};
}

subscriber_t *
directory_claim_imsi(directory_t *directory, subscriber_t *subscriber, imsi_t imsi)
{
    if (!imsi || subscriber->imsi == imsi)
        return subscriber;

    subscriber_t *owner = directory_by_imsi(directory, imsi);

    if (!owner) {
        owner = subscriber->imsi ? directory_add(directory) : subscriber;
        owner->imsi = imsi;
        wmem_map_insert(directory->by_imsi, &owner->imsi, owner);
    }
    if (owner == subscriber)
        return subscriber;
    if (!subscriber->imsi && (!subscriber_ue(subscriber)->trace.frame || !subscriber_ue(owner)->trace.frame)) {
        /* One of them is known only from the core network, so the other's UE and number live on. */
        subscriber_t *heir = subscriber_ue(subscriber)->trace.frame ? subscriber : owner;
        subscriber_t *other = heir == subscriber ? owner : subscriber;

        heir->imsi = imsi;
        EMIT(directory->sink, merge, other, heir);
        heir->merged_from = other->number;
        other->merged_into = heir;
        wmem_map_insert(directory->by_imsi, &heir->imsi, heir);
        return heir;
    }
    hand_over(directory, subscriber, owner);
    if (subscriber->imsi) {
        /* The GUTI led to the wrong subscriber, whose history doesn't bind this one. */
        event_t event = capture_event(directory->capture, EVENT_OTHER_SUBSCRIBER, NULL, VANTAGE_S1);

        EMIT(directory->sink, aside, owner, &event);
    } else {
        subscriber->merged_into = owner;
        owner->merged_from = subscriber->number;
    }
    return owner;
}

const subscriber_t *
directory_other_holder(const directory_t *directory, const subscriber_t *subscriber, guti_t guti)
{
    for (const holder_t *holder = subscriber->imsi ? holders_of(directory, guti) : NULL; holder;
         holder = holder->next) {
        const ue_t *other = subscriber_ue(holder->subscriber);
        usec_t t3412 = ue_t3412(other, &directory->capture->settings);

        /* Without both IMSIs, the other could be this UE itself, under a number from before we lost track of it. */
        if (holder->subscriber != subscriber && holder->subscriber->imsi && other->identity.is_certain &&
            guti.system == other->identity.guti.system && guti_matches(guti, other->identity.guti) &&
            other->registration.state >= STATE_REGISTERED_NORMAL_SERVICE &&
            other->registration.state != STATE_DEREGISTERED_INITIATED &&
            other->trace.frame >= directory->capture->clock_break_frame &&
            directory->capture->time - other->trace.uplink_time < (t3412 ? t3412 : T3412_DEFAULT))
            return holder->subscriber;
    }
    return NULL;
}
