/* Which APN the UE named for each of its PDN connections (TS 24.301 6.3.5).
 *
 * A list is never changed in place, so that copies of a UE can share it. A UE that names no APN has none.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_PLUGIN_UE_APNS_H
#define EMM_TAU_PLUGIN_UE_APNS_H

#include "arena.h"
#include "codec/nas/esm.h"

/* A hash of an APN's network identifier, or one of these. */
typedef uint32_t apn_key_t;

#define APN_UNKNOWN 0u
#define APN_NONE 1u      /* the UE left the choice to the network */
#define APN_EMERGENCY 2u /* no T3396 holds back such a connection, and none is stopped by it */

typedef struct apn_list apn_list_t;

apn_key_t apn_key(const char *apn);

/* APN_UNKNOWN unless this is a default bearer for which the UE named an APN. `list` may be NULL. */
apn_key_t apns_find(const apn_list_t *list, unsigned bearer);

const apn_list_t *apns_set(const apn_list_t *list, arena_t *arena, unsigned bearer, apn_key_t apn);

#endif
