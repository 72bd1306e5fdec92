/* Ties S1 to S11 by the eNodeB's end of a bearer, which the MME passes on to the Serving GW.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "correlate/bearers.h"

/* The MME passes it on at once. Later, the eNodeB may have given the TEID to a UE that we didn't see. */
#define OFFER_LIFE SECONDS(3)
#define S1_U_ENODEB 0 /* an F-TEID's interface type (TS 29.274 8.22) */

#define BEARER_SLOTS 4096

/* The eNodeB's end of a bearer that has just been set up. */
typedef struct {
    uint64_t address;
    uint32_t teid;
    usec_t time;
    subscriber_t *subscriber; /* NULL if two have it */
} bearer_offer_t;

struct bearers {
    capture_t *capture;
    bearer_offer_t offers[BEARER_SLOTS]; /* the last, by a hash of their numbers */
};

bearers_t *
bearers_new(capture_t *capture)
{
    bearers_t *bearers = wmem_new0(capture->memory, bearers_t);

    bearers->capture = capture;
    return bearers;
}

static bearer_offer_t *
slot_of(bearers_t *bearers, const tunnel_t *tunnel)
{
    return &bearers->offers[(tunnel->address + tunnel->teid * UINT64_C(0x9e3779b1)) % BEARER_SLOTS];
}

static bool
is_offered(const bearers_t *bearers, const bearer_offer_t *offer, const tunnel_t *tunnel)
{
    return offer->address == tunnel->address && offer->teid == tunnel->teid && bearers->capture->time >= offer->time &&
           bearers->capture->time - offer->time <= OFFER_LIFE;
}

void
bearers_offer(bearers_t *bearers, subscriber_t *subscriber, const s1_pdu_t *pdu)
{
    for (const tunnel_t *tunnel = pdu->bearers; tunnel < pdu->bearers + pdu->bearer_count; tunnel++) {
        bearer_offer_t *offer = slot_of(bearers, tunnel);
        bool is_contested = is_offered(bearers, offer, tunnel) && subscriber_resolve(offer->subscriber) != subscriber;

        *offer =
            (bearer_offer_t){tunnel->address, tunnel->teid, bearers->capture->time, is_contested ? NULL : subscriber};
    }
}

subscriber_t *
bearers_take(bearers_t *bearers, const core_pdu_t *pdu)
{
    subscriber_t *subscriber = NULL;

    for (const tunnel_t *tunnel = pdu->tunnels; tunnel < pdu->tunnels + pdu->tunnel_count; tunnel++) {
        bearer_offer_t *offer = slot_of(bearers, tunnel);

        if (tunnel->type == S1_U_ENODEB && offer->subscriber && is_offered(bearers, offer, tunnel)) {
            subscriber = subscriber ? subscriber : subscriber_resolve(offer->subscriber);
            *offer = (bearer_offer_t){0};
        }
    }
    return subscriber;
}
