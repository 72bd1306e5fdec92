/* The temporary identities that a UE holds (TS 24.301 5.4.1).
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_UE_IDENTITY_H
#define EMM_TAU_UE_IDENTITY_H

#include "ue/records.h"

typedef struct {
    answer_t *origin;     /* assigned `guti` */
    answer_t *deleted_by; /* made the UE delete the GUTI that it names */
    guti_t guti;
    guti_t old_guti;
    bool is_certain;      /* the network assigned it, and nothing since can have changed it */
    bool old_is_replaced; /* the UE has acknowledged the new one */
    bool is_shared;       /* another UE holds it too, so its messages could be either's */
} identity_t;

/* The network assigns the GUTI that its answer holds. */
void identity_assign(identity_t *identity, answer_t *answer);

/* The UE names itself in a request. */
void identity_learn(identity_t *identity, const event_t *request);

/* `origin` is NULL if no frame shows why. */
void identity_delete(identity_t *identity, answer_t *origin);

/* The answer turns out not to have bound the UE, which still holds what it held before. */
void identity_take_back(identity_t *identity, const answer_t *answer);

/* A GUTI was credited to the wrong one of two UEs. */
void identity_gain(identity_t *identity, guti_t guti);
void identity_lose(identity_t *identity, guti_t guti);

#endif
