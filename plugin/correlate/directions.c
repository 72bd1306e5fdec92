/* Tells a link that was captured in one direction only from one whose other end is silent.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "correlate/directions.h"

#include "spec/caveats.h"

#define FIRST_MOMENT SECONDS(1)

void
directions_note(directions_t *directions, direction_t direction, bool is_reply, usec_t time)
{
    if (!direction)
        return;
    if (!directions->has_uplink && !directions->has_downlink)
        directions->first_time = time;
    directions->has_reply |= is_reply && time != directions->first_time;
    directions->has_uplink |= direction == DIRECTION_UPLINK;
    directions->has_downlink |= direction == DIRECTION_DOWNLINK;
    if (directions->caveat && !directions_only(directions)) {
        *directions->caveat = NULL;
        directions->caveat = NULL;
    }
}

static bool
answers_the_network(nas_type_t type)
{
    switch (type) {
    case NAS_ATTACH_COMPLETE:
    case NAS_TAU_COMPLETE:
    case NAS_GUTI_REALLOCATION_COMPLETE:
    case NAS_AUTHENTICATION_RESPONSE:
    case NAS_AUTHENTICATION_FAILURE:
    case NAS_IDENTITY_RESPONSE:
    case NAS_SECURITY_MODE_COMPLETE:
    case NAS_SECURITY_MODE_REJECT:
    case NAS_DETACH_ACCEPT:
        return true;
    default:
        return false;
    }
}

void
directions_note_nas(directions_t *directions, const event_t *event)
{
    /* Any downlink needs a connection, which only the UE can open. */
    if ((event->kind == EVENT_NAS || event->kind == EVENT_UNREADABLE) && !event->misdirected)
        directions_note(directions, event->direction,
                        event->direction == DIRECTION_DOWNLINK || answers_the_network(event->nas.type), event->time);
}

direction_t
directions_only(const directions_t *directions)
{
    if (!directions || !directions->has_reply || (directions->has_uplink && directions->has_downlink))
        return DIRECTION_UNKNOWN;
    return directions->has_uplink ? DIRECTION_UPLINK : DIRECTION_DOWNLINK;
}

bool
directions_may_mislead(const directions_t *directions)
{
    return directions_only(directions) || (directions && directions->has_downlink && !directions->has_uplink);
}

void
directions_warn(directions_t *directions, const char **caveat, usec_t time)
{
    if (!directions_only(directions) || directions->caveat || *caveat || time - directions->first_time < FIRST_MOMENT)
        return;
    *caveat = directions_caveat(directions_only(directions));
    directions->caveat = caveat;
}

const char *
directions_caveat(direction_t only)
{
    return only == DIRECTION_UPLINK
               ? CAVEAT_ONE_DIRECTION ": a link shows the uplink but no downlink, so its outcomes are unknown"
               : CAVEAT_ONE_DIRECTION ": a link shows the downlink but no uplink, so its UEs are not checked";
}
