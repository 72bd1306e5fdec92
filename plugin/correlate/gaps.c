/* Finds the gaps in the capture since a subscriber's last event.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "correlate/gaps.h"

size_t
gaps_find(const capture_t *capture, const subscriber_t *subscriber, const link_t *link, gap_t gaps[GAPS_MAX])
{
    const link_t *last_link = subscriber->link;
    uint32_t last_frame = subscriber_ue(subscriber)->trace.frame;
    uint32_t loss_frame = MAX(link ? link->loss_frame : 0, last_link ? last_link->loss_frame : 0);
    size_t count = 0;

    if (!last_frame)
        return 0;
    if (capture->clock_break_frame > last_frame)
        gaps[count++] = (gap_t){EVENT_CLOCK_BREAK, capture->clock_break_frame};
    if (loss_frame > last_frame || loss_frame == capture->frame)
        gaps[count++] = (gap_t){EVENT_CAPTURE_GAP, loss_frame};
    /* What the UE was told on a link without its downlink is unknown. */
    if (link && last_link && link != last_link && directions_only(&last_link->directions) == DIRECTION_UPLINK)
        gaps[count++] = (gap_t){EVENT_LOST_TRACK, capture->frame};
    if (last_link && last_link->reset_frame > last_frame)
        gaps[count++] = (gap_t){EVENT_RESET, last_link->reset_frame};
    return count;
}
