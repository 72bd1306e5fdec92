/* Ties S1 to S11 by the eNodeB's end of a bearer, which the MME passes on to the Serving GW.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "correlate/bearers.h"

#include "correlate/retention.h"

/* The MME passes it on at once. Later, the eNodeB may have given the TEID to a UE that we didn't see. */
#define OFFER_LIFE SECONDS(3)
#define S1_U_ENODEB 0 /* an F-TEID's interface type (TS 29.274 8.22) */

/* The eNodeB's end of a bearer that has just been set up. */
typedef struct {
    uint64_t address;
    uint32_t teid;
    usec_t time;
    subscriber_t *subscriber; /* NULL if two have it */
} bearer_offer_t;

struct bearers {
    capture_t *capture;
    GHashTable *offers; /* the last for each end */
    retention_t by_age;
};

static guint
hash_offer(gconstpointer key)
{
    const bearer_offer_t *offer = key;

    return (guint)offer->address ^ offer->teid;
}

static gboolean
is_same_end(gconstpointer a, gconstpointer b)
{
    const bearer_offer_t *first = a;
    const bearer_offer_t *second = b;

    return first->address == second->address && first->teid == second->teid;
}

bearers_t *
bearers_new(capture_t *capture)
{
    bearers_t *bearers = wmem_new(capture->memory, bearers_t);

    *bearers = (bearers_t){.capture = capture, .offers = g_hash_table_new(hash_offer, is_same_end)};
    return bearers;
}

void
bearers_free(bearers_t *bearers)
{
    g_hash_table_unref(bearers->offers);
}

/* NULL if there is none, or if it has lapsed. */
static bearer_offer_t *
find_offer(const bearers_t *bearers, const tunnel_t *tunnel)
{
    bearer_offer_t *offer =
        g_hash_table_lookup(bearers->offers, &(bearer_offer_t){.address = tunnel->address, .teid = tunnel->teid});
    usec_t now = bearers->capture->time;

    return offer && now >= offer->time && now - offer->time <= OFFER_LIFE ? offer : NULL;
}

static void
free_lapsed(bearers_t *bearers)
{
    bearer_offer_t *offer = NULL;

    while ((offer = retention_take_old(&bearers->by_age, bearers->capture, OFFER_LIFE + CLOCK_STEP_BACK))) {
        if (g_hash_table_lookup(bearers->offers, offer) == offer)
            g_hash_table_remove(bearers->offers, offer);
        arena_give_back(&bearers->capture->arena, offer, sizeof *offer);
    }
}

void
bearers_offer(bearers_t *bearers, subscriber_t *subscriber, const s1_pdu_t *pdu)
{
    free_lapsed(bearers);
    for (const tunnel_t *tunnel = pdu->bearers; tunnel < pdu->bearers + pdu->bearer_count; tunnel++) {
        const bearer_offer_t *earlier = find_offer(bearers, tunnel);
        bool is_contested = earlier && subscriber_resolve(earlier->subscriber) != subscriber;
        bearer_offer_t *offer = arena_new(&bearers->capture->arena, bearer_offer_t);

        *offer =
            (bearer_offer_t){tunnel->address, tunnel->teid, bearers->capture->time, is_contested ? NULL : subscriber};
        g_hash_table_add(bearers->offers, offer);
        retention_add(&bearers->by_age, bearers->capture, offer);
    }
}

subscriber_t *
bearers_take(bearers_t *bearers, const core_pdu_t *pdu)
{
    subscriber_t *subscriber = NULL;

    for (const tunnel_t *tunnel = pdu->tunnels; tunnel < pdu->tunnels + pdu->tunnel_count; tunnel++) {
        bearer_offer_t *offer = tunnel->type == S1_U_ENODEB ? find_offer(bearers, tunnel) : NULL;

        if (offer && offer->subscriber) {
            subscriber = subscriber ? subscriber : subscriber_resolve(offer->subscriber);
            g_hash_table_remove(bearers->offers, offer);
        }
    }
    return subscriber;
}
