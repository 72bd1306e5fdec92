/* The links of a capture (associations and logs), and the deadlines that pass on them.
 *
 * Silence proves something only while the link is still being captured, so each link keeps its own deadlines.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_TRACK_LINKS_H
#define EMM_TAU_TRACK_LINKS_H

#include "track/state.h"

/* Both count the link as alive in this frame. link_find() returns NULL for one that link_get() never made. */
link_t *link_find(analysis_t *analysis, link_kind_t kind, const path_t *path);
link_t *link_get(analysis_t *analysis, link_kind_t kind, const path_t *path);

/* Lets another path lead to this link: a multi-homed association. */
void link_add_path(analysis_t *analysis, link_t *link, link_kind_t kind, const path_t *path);

/* A time of 0 clears the deadline. */
void link_set_deadline(link_t *link, deadline_t *deadline, usec_t time);

void link_expire_deadlines(analysis_t *analysis, link_t *link);

void links_free(analysis_t *analysis);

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
