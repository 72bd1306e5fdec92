/* Which APN the UE named for each of its PDN connections.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "ue/apns.h"

#define BEARER_IDS 16

struct apn_list {
    apn_key_t by_bearer[BEARER_IDS];
};

/* TS 23.003 9.1: case makes no difference. */
apn_key_t
apn_key(const char *apn)
{
    uint8_t lower[APN_TEXT_MAX];
    size_t length = apn_network_length(apn);

    for (size_t i = 0; i < length; i++)
        lower[i] = (uint8_t)g_ascii_tolower(apn[i]);
    return length ? MAX((apn_key_t)fingerprint((octets_t){lower, length}), APN_EMERGENCY + 1) : APN_NONE;
}

apn_key_t
apns_find(const apn_list_t *list, unsigned bearer)
{
    return list ? list->by_bearer[bearer % BEARER_IDS] : APN_UNKNOWN;
}

const apn_list_t *
apns_set(const apn_list_t *list, arena_t *arena, unsigned bearer, apn_key_t apn)
{
    apn = apn == APN_NONE ? APN_UNKNOWN : apn;
    if (apns_find(list, bearer) == apn)
        return list;

    apn_list_t *changed = arena_new(arena, apn_list_t);

    if (list)
        *changed = *list;
    changed->by_bearer[bearer % BEARER_IDS] = apn;
    return arena_share(arena, changed, sizeof *changed);
}
