/* Joins S1 to S11 by the eNodeB's end of a bearer, which the MME passes on to the Serving GW.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "track/bearers.h"

#include "track/directory.h"

/* The MME passes it on at once. Later, the eNodeB may have given the TEID to a UE that we didn't see. */
#define OFFER_LIFE SECONDS(3)
#define S1_U_ENODEB 0 /* an F-TEID's interface type (TS 29.274 8.22) */

static bearer_offer_t *
slot_of(analysis_t *analysis, const tunnel_t *tunnel)
{
    return &analysis->bearer_offers[(tunnel->address + tunnel->teid * UINT64_C(0x9e3779b1)) % BEARER_SLOTS];
}

static bool
is_offered(const analysis_t *analysis, const bearer_offer_t *offer, const tunnel_t *tunnel)
{
    return offer->address == tunnel->address && offer->teid == tunnel->teid && analysis->time >= offer->time &&
           analysis->time - offer->time <= OFFER_LIFE;
}

void
bearers_offer(analysis_t *analysis, subscriber_t *ue, const s1_pdu_t *pdu)
{
    for (const tunnel_t *tunnel = pdu->bearers; tunnel < pdu->bearers + pdu->bearer_count; tunnel++) {
        bearer_offer_t *offer = slot_of(analysis, tunnel);
        bool is_contested = is_offered(analysis, offer, tunnel) && directory_resolve(offer->ue) != ue;

        *offer = (bearer_offer_t){tunnel->address, tunnel->teid, analysis->time, is_contested ? NULL : ue};
    }
}

subscriber_t *
bearers_take(analysis_t *analysis, const core_pdu_t *pdu)
{
    subscriber_t *ue = NULL;

    for (const tunnel_t *tunnel = pdu->tunnels; tunnel < pdu->tunnels + pdu->tunnel_count; tunnel++) {
        bearer_offer_t *offer = slot_of(analysis, tunnel);

        if (tunnel->type == S1_U_ENODEB && offer->ue && is_offered(analysis, offer, tunnel)) {
            ue = ue ? ue : directory_resolve(offer->ue);
            *offer = (bearer_offer_t){0};
        }
    }
    return ue;
}
