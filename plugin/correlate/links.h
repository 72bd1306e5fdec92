/* The links of a capture: its SCTP associations, its pairs of core network nodes, and its logs.
 *
 * Silence proves something only while the link is still being captured, so each link has its own deadlines. They pass
 * on the link's first frame at or after their time.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_CORRELATE_LINKS_H
#define EMM_TAU_CORRELATE_LINKS_H

#include "correlate/capture.h"
#include "correlate/directions.h"
#include "correlate/pdu.h"
#include "correlate/schedule.h"

typedef struct link {
    uint64_t key;
    uint32_t loss_frame; /* the last that was damaged */
    uint32_t reset_frame;
    link_break_t reset_kind;
    unsigned ciphertexts[2]; /* in a row, on the wire and in a log's own NAS records */
    uint32_t frame;          /* the last */
    uint64_t senders[2];     /* the addresses that have been seen to send on it */
    directions_t directions;
    struct {
        usec_t delay;
        uint64_t sender;
        unsigned turns;
    } retransmissions; /* the last run with one delay: echoes.c */
    schedule_t ue_deadlines;
    schedule_t transaction_deadlines;
    struct link *older;
    struct link *next_in_frame;
    struct enodeb *enodeb; /* s1/enodebs.h */
    struct log *log;       /* log/device.h */
} link_t;

typedef struct links links_t;

links_t *links_new(const capture_t *capture);
void links_free(links_t *links);

/* Both count the link as alive in this frame. links_find() returns NULL for one that links_get() never made. */
link_t *links_find(links_t *links, link_kind_t kind, const path_t *path);
link_t *links_get(links_t *links, link_kind_t kind, const path_t *path);

/* Lets another path lead to this link: a multi-homed association. */
void links_add_path(links_t *links, link_t *link, link_kind_t kind, const path_t *path);

void links_begin_frame(links_t *links);

/* The links that are alive in this frame, chained by `next_in_frame`. */
link_t *links_in_frame(const links_t *links);

unsigned links_count_paths(const links_t *links);

/* How many links have been captured in this direction only, so far. */
unsigned links_count_one_way(const links_t *links, direction_t only);

static inline void
link_break(link_t *link, link_break_t kind, uint32_t frame)
{
    link->reset_kind = kind;
    link->reset_frame = frame;
}

static inline bool
link_has_carried(const link_t *link, uint64_t sender)
{
    return link->senders[0] == sender || link->senders[1] == sender;
}

static inline void
link_note_sender(link_t *link, uint64_t sender)
{
    if (!link_has_carried(link, sender))
        link->senders[link->senders[0] != 0] = sender;
}

static inline uint64_t
endpoint_print(endpoint_t endpoint)
{
    return endpoint.address + endpoint.port * UINT64_C(0x9e3779b97f4a7c15);
}

#endif
