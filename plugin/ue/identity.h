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
    guti_t other_guti;    /* its last in the other system */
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

/* The UE moves to this system. `is_deleted` is whether `deleted_by` holds there too. */
void identity_change_system(identity_t *identity, system_t system, bool is_deleted);

/* A GUTI was credited to the wrong one of two UEs. */
void identity_gain(identity_t *identity, guti_t guti);
void identity_lose(identity_t *identity, guti_t guti);

#endif
