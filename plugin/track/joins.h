/* Joins the messages of the core network, of Gb and of Iu to their UE.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_TRACK_JOINS_H
#define EMM_TAU_TRACK_JOINS_H

#include "track/state.h"

/* What a number means at the node that chose it. */
typedef enum {
    JOIN_TEID,
    JOIN_TLLI,
    JOIN_SCCP_REFERENCE,
    JOIN_SGS_NODE /* no number: the node has been seen on SGs */
} join_kind_t;

typedef struct {
    uint64_t key;
    subscriber_t *ue;
    interface_t interface;
} join_t;

void joins_add(analysis_t *analysis, join_kind_t kind, uint64_t address, uint32_t number, subscriber_t *ue,
               interface_t interface);

/* Its UE is NULL if the number is unknown. */
join_t joins_find(analysis_t *analysis, join_kind_t kind, uint64_t address, uint32_t number);

/* By a P-TMSI that is the UE's own, or mapped from its GUTI. */
subscriber_t *joins_by_gprs_id(analysis_t *analysis, gprs_id_t id);

/* Makes the UE findable by an identity from outside the S1 interface, in the form of a GUTI. */
void joins_alias(analysis_t *analysis, subscriber_t *ue, guti_t guti);

#endif
