/* Finds a subscriber by a number that one node has given it: a TEID, a TLLI or an SCCP reference.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_CORRELATE_CORE_NODE_IDS_H
#define EMM_TAU_CORRELATE_CORE_NODE_IDS_H

#include "correlate/capture.h"
#include "correlate/subscriber.h"
#include "spec/core.h"

/* What a number means at the node that chose it. */
typedef enum {
    NODE_TEID,
    NODE_TLLI,
    NODE_SCCP_REFERENCE,
    NODE_ON_SGS /* no number: the node has been seen on SGs */
} node_id_kind_t;

typedef struct {
    subscriber_t *subscriber;
    interface_t interface;
} node_id_t;

typedef struct node_ids node_ids_t;

node_ids_t *node_ids_new(capture_t *capture);

void node_ids_add(node_ids_t *ids, node_id_kind_t kind, uint64_t address, uint32_t number, subscriber_t *subscriber,
                  interface_t interface);

/* Its subscriber is NULL if the number is unknown. */
node_id_t node_ids_find(const node_ids_t *ids, node_id_kind_t kind, uint64_t address, uint32_t number);

/* Whether the capture holds SGs traffic of the node with this address. */
static inline bool
node_ids_show_sgs(const node_ids_t *ids, uint64_t address)
{
    return node_ids_find(ids, NODE_ON_SGS, address, 0).interface != INTERFACE_UNKNOWN;
}

#endif
