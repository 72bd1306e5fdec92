/* The ESM state of each bearer on the network's side, as far as the signalling shows it (TS 24.301 6.1.3.3).
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "model/procedures.h"

/* 9.8 */
enum {
    DEFAULT_BEARER_ACCEPT = 0xc2,
    DEFAULT_BEARER_REJECT = 0xc3,
    DEDICATED_BEARER_ACCEPT = 0xc6,
    DEDICATED_BEARER_REJECT = 0xc7,
    DEACTIVATE_BEARER_ACCEPT = 0xce
};

void
bearers_follow(context_t *context, const nas_message_t *nas)
{
    uint16_t bearer = (uint16_t)BIT(nas->esm.bearer);

    /* Once the network serves the UE, it may begin an ESM procedure. */
    if (nas->type == NAS_TAU_ACCEPT || nas->type == NAS_ATTACH_REQUEST || nas_is_service_request(nas->type))
        context->bearers_settled = false;
    if (nas->type == NAS_ATTACH_REQUEST)
        context->bearers_pending = 0;
    if (nas->type == NAS_TAU_ACCEPT && nas_has(nas, IE_BEARER_STATUS))
        context->bearers_pending &= nas->bearers;
    switch (nas->esm.type) {
    case NAS_ACTIVATE_DEFAULT_BEARER:
    case NAS_ACTIVATE_DEDICATED_BEARER:
    case NAS_DEACTIVATE_BEARER:
        context->bearers_pending |= bearer;
        break;
    case DEFAULT_BEARER_ACCEPT:
    case DEFAULT_BEARER_REJECT:
    case DEDICATED_BEARER_ACCEPT:
    case DEDICATED_BEARER_REJECT:
    case DEACTIVATE_BEARER_ACCEPT:
        context->bearers_pending &= (uint16_t)~bearer;
        break;
    default:
        break;
    }
}

/* Only a connection that is lost can cut an ESM procedure short unseen. */
void
bearers_settle(context_t *context, release_t release)
{
    context->bearers_settled =
        release == RELEASE_BY_MME || release == RELEASE_BY_RAN || release == RELEASE_LOAD_BALANCING;
}
