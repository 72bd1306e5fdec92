/* The NAS COUNTs that one side has used in its current security context.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "ue/counts.h"

unsigned
counts_distance(const count_window_t *window, const event_t *event)
{
    unsigned mask = window->mask & event->sequence_mask;
    unsigned distance = (window->highest - (unsigned)event->sequence) & mask;

    /* The five bits of a SERVICE REQUEST wrap too soon to tell a step back from a few dozen unseen messages. */
    return mask && distance < (mask == UINT8_MAX ? COUNT_WINDOW : 1) ? distance : COUNT_WINDOW;
}

bool
counts_hold(const count_window_t *window, const event_t *event)
{
    return (window->seen & BIT(counts_distance(window, event))) != 0;
}

bool
counts_go_on(const count_window_t *window, const event_t *event)
{
    return ((event->sequence - (unsigned)window->last) & window->mask & event->sequence_mask) == 1;
}

void
counts_add(count_window_t *window, const event_t *event)
{
    unsigned distance = counts_distance(window, event);
    unsigned rise = (event->sequence - (unsigned)window->highest) & window->mask & event->sequence_mask;

    window->fell_back = distance < COUNT_WINDOW;
    if (window->fell_back) {
        window->seen |= (uint16_t)BIT(distance);
        window->last = (uint8_t)(window->highest - distance);
        return;
    }

    /* Five bits that are close above a whole sequence number tell the other three. */
    bool is_whole = window->mask == UINT8_MAX && rise == 1;

    window->seen = (uint16_t)(rise && rise < COUNT_WINDOW ? (unsigned)window->seen << rise | 1 : 1);
    window->highest = window->last = is_whole ? (uint8_t)(window->highest + 1) : event->sequence;
    window->mask = is_whole ? UINT8_MAX : event->sequence_mask;
    window->may_be_old = false;
    window->frame = event->frame;
    window->type = (uint16_t)event->nas.type;
}
