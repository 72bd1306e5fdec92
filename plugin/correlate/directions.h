/* Tells a link that was captured in one direction only from one whose other end is silent.
 *
 * A request without an answer proves nothing. A reply to a message that the capture lacks does.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_CORRELATE_DIRECTIONS_H
#define EMM_TAU_CORRELATE_DIRECTIONS_H

#include "ue/event.h"

/* What a link has shown so far. Zeroed, it has shown nothing. */
typedef struct {
    usec_t first_time;
    const char **caveat; /* on a result, to be withdrawn if the other direction turns up */
    bool has_uplink;
    bool has_downlink;
    bool has_reply; /* after its first message, since a capture may begin between a message and its reply */
} directions_t;

/* Notes a message that is no broadcast. */
void directions_note(directions_t *directions, direction_t direction, bool is_reply, usec_t time);

/* Notes the event's NAS message, if it has one. */
void directions_note_nas(directions_t *directions, const event_t *event);

/* The only direction that the link was captured in, as far as is known; else DIRECTION_UNKNOWN. It may be NULL. */
direction_t directions_only(const directions_t *directions);

/* Whether a finding that spans several messages could be the work of the direction that the link lacks. */
bool directions_may_mislead(const directions_t *directions);

/* Fills in a result's free caveat, once the link has been one-way for longer than any capture's first moment. */
void directions_warn(directions_t *directions, const char **caveat, usec_t time);

const char *directions_caveat(direction_t only);

#endif
